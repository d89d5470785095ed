'use strict'
// `npm run check:release`: lints the workflows, and rehearses a release against a Verdaccio on loopback.
// It needs `npm run build:cross` and `npm run build:wasm`. The registry has no uplink, and nothing leaves the machine.
const assert = require('node:assert/strict')
const { spawn } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const net = require('node:net')
const path = require('node:path')
const { after, before, test } = require('node:test')
const { setTimeout: sleep } = require('node:timers/promises')
const esbuild = require('esbuild')
const { platformName } = require('../../lib/platform')
const { NOTICES } = require('../../scripts/support/notices')
const { capture, pathWith } = require('../../scripts/support/shell')
const { ARTIFACTS, TRIPLES } = require('../../scripts/support/targets')
const { emptyFolder, install, mainJob, project, runJob, withoutRust, writeMainJob } = require('../support/installs')
const { NEWEST_NODE, condaTool, node, npmProgram, npmTool } = require('../support/tools')

const OWN_PACKAGE = `@mailsift/${platformName()}`
let verdaccio, registry, npmFlags

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

async function startRegistry() {
  const address = `127.0.0.1:${await freePort()}`
  const config = {
    storage: emptyFolder(),
    max_body_size: '50mb',
    packages: { '**': { access: '$all', publish: '$all' } },
    web: { enable: false },
    log: { type: 'stdout', level: 'error' },
  }
  const cwd = project({ 'config.yaml': JSON.stringify(config), npmrc: `//${address}/:_authToken=rehearsal\n` })
  const args = [npmProgram('verdaccio'), '--config', path.join(cwd, 'config.yaml'), '--listen', address]
  verdaccio = spawn(node(NEWEST_NODE).program, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] })
  registry = `http://${address}/`
  npmFlags = [`--registry=${registry}`, `--userconfig=${path.join(cwd, 'npmrc')}`, `--cache=${emptyFolder()}`]
  while (!(await fetch(`${registry}-/ping`).catch(() => {}))) {
    assert.equal(verdaccio.exitCode, null, 'Verdaccio did not start')
    await sleep(200)
  }
}

before(async () => {
  await startRegistry()
  capture(process.execPath, ['scripts/pack-release.js'])
  assert.equal(fs.readdirSync(path.join(ARTIFACTS, 'platforms')).length, Object.keys(TRIPLES).length)
  // A release that stopped after its first package, and is then run twice.
  const [first] = fs.readdirSync(path.join(ARTIFACTS, 'platforms'))
  capture('npm', ['publish', path.join(ARTIFACTS, 'platforms', first), ...npmFlags], { cwd: project() })
  const release = () => capture(process.execPath, ['scripts/publish-release.js', ...npmFlags]).stdout
  assert.doesNotMatch(release(), /^mailsift@\S+ is published already/m)
  assert.match(release(), /^mailsift@\S+ is published already/m)
})

after(() => verdaccio?.kill())

function packagesIn(folder) {
  const scope = path.join(folder, '@mailsift')
  const scoped = fs.existsSync(scope) ? fs.readdirSync(scope).map((name) => `@mailsift/${name}`) : []
  return [...fs.readdirSync(folder).filter((name) => name === 'mailsift'), ...scoped]
}

test('actionlint passes the workflows', () => {
  const bin = condaTool('actionlint', 'actionlint', 'shellcheck')
  capture('actionlint', ['.github/workflows/ci.yml', '.github/workflows/release.yml'], { env: { PATH: pathWith(bin) } })
})

test("npm installs only this platform's binary, and the main job runs on it with no Rust", () => {
  const folder = install(['mailsift', ...npmFlags])
  assert.deepEqual(packagesIn(path.join(folder, 'node_modules')), ['mailsift', OWN_PACKAGE])
  assert.equal(mainJob(folder, { env: withoutRust() }), OWN_PACKAGE)
  capture('npm', ['ci', '--no-audit', ...npmFlags], { cwd: folder })
  assert.equal(mainJob(folder), OWN_PACKAGE)
})

test('it runs under the alias email-attachment-extractor', () => {
  const name = 'email-attachment-extractor'
  assert.equal(mainJob(install([`${name}@npm:mailsift`, ...npmFlags]), { name }), OWN_PACKAGE)
})

test('one install puts the drop-in in place of eml-format-goon', () => {
  const name = 'eml-format-goon'
  assert.equal(mainJob(install([`${name}@npm:@mailsift/${name}`, ...npmFlags]), { name }), OWN_PACKAGE)
})

test('each package with compiled code has the licence of every crate that is linked in', () => {
  const tree = ['tree', '--locked', '--target=all', '--edges=normal,no-proc-macro', '--prefix=none']
  const crates = [...capture('cargo', tree).stdout.matchAll(/^(?!mailsift )(\S+) v(\S+)/gm)]
  assert.ok(crates.some(([, name]) => name === 'napi'))
  for (const folder of ['main', 'platforms'].map((name) => path.join(ARTIFACTS, name))) {
    for (const tarball of fs.readdirSync(folder)) {
      const notices = capture('tar', ['-xOf', tarball, `package/${NOTICES}`], { cwd: folder }).stdout
      for (const [, name, version] of crates) assert.ok(notices.includes(`\n${name} ${version} (`), name)
      assert.match(notices, /Mozilla Public License Version 2.0/)
    }
  }
})

test('an install for Windows gets that binary', () => {
  const folder = install(['mailsift', '--os=win32', '--cpu=x64', ...npmFlags])
  assert.deepEqual(packagesIn(path.join(folder, 'node_modules')), ['mailsift', '@mailsift/win32-x64-msvc'])
})

test('an install for Alpine on arm64 gets that binary', () => {
  const folder = install(['mailsift', '--cpu=arm64', '--libc=musl', ...npmFlags])
  assert.deepEqual(packagesIn(path.join(folder, 'node_modules')), ['mailsift', '@mailsift/linux-arm64-musl'])
  assert.equal(mainJob(folder), 'WebAssembly')
})

test('with --omit=optional it runs on WebAssembly', () => {
  assert.equal(mainJob(install(['mailsift', '--omit=optional', ...npmFlags])), 'WebAssembly')
})

test("pnpm installs only this platform's binary, and the main job runs on it", () => {
  const cwd = project()
  const env = { XDG_CACHE_HOME: emptyFolder(), XDG_STATE_HOME: emptyFolder(), pnpm_config_update_notifier: 'false' }
  capture(npmProgram('pnpm'), ['add', 'mailsift', `--registry=${registry}`, `--store-dir=${emptyFolder()}`], {
    cwd,
    env,
  })
  const names = fs.readdirSync(path.join(cwd, 'node_modules/.pnpm')).filter((name) => name.includes('mailsift'))
  assert.deepEqual(names.map((name) => name.replace(/@[^@]*$/, '').replace('+', '/')).sort(), [OWN_PACKAGE, 'mailsift'])
  assert.equal(mainJob(cwd), OWN_PACKAGE)
})

test("a traced deployment has the platform's binary", async () => {
  const [source, deployed] = [install(['mailsift', ...npmFlags]), emptyFolder()]
  const job = writeMainJob(source)
  const { fileList } = await require(npmTool('@vercel/nft')).nodeFileTrace([path.join(source, job)], { base: source })
  for (const name of fileList) fs.cpSync(path.join(source, name), path.join(deployed, name))
  assert.equal(runJob(deployed, [process.execPath, job]), OWN_PACKAGE)
})

test("an esbuild bundle uses the binary where the platform's package is beside it", () => {
  const [source, deployed] = [install(['mailsift', ...npmFlags]), install([OWN_PACKAGE, ...npmFlags])]
  const outfile = path.join(deployed, 'app.js')
  esbuild.buildSync({ entryPoints: [path.join(source, writeMainJob(source))], outfile, bundle: true, platform: 'node' })
  assert.equal(runJob(deployed, [process.execPath, outfile]), OWN_PACKAGE)
})
