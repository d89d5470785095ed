'use strict'
// `npm run check:install`: each way to install mailsift from a checkout runs the main job in an empty folder.
// It needs `npm run build`, and compiles the crate once more for the install from git.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { bin } = require('../../package.json')
const { packDropIn } = require('../../scripts/support/packages')
const { CACHE, ROOT, capture } = require('../../scripts/support/shell')
const { writeFiles } = require('../support/folders')
const { copyOfCheckout, emptyFolder, install, mainJob, pack, project, withoutRust } = require('../support/installs')
const { BINARY } = require('../support/platform')
const { OLDEST_NODE, node } = require('../support/tools')

const tarball = pack()

test('the tarball installs with no warning, and runs with no Rust on the PATH', () => {
  const [cwd, env] = [project(), withoutRust()]
  const { stderr } = capture('npm', ['install', '--no-audit', '--no-fund', '--loglevel=warn', tarball], { cwd, env })
  assert.doesNotMatch(stderr, /mailsift/)
  // Only a recent npm warns of it.
  assert.equal(require(path.join(cwd, 'node_modules/mailsift/package.json')).scripts.prepare, undefined)
  assert.equal(mainJob(cwd, { env }), BINARY)
})

test('the tarball puts the commands on the PATH', () => {
  const folder = install([tarball])
  for (const command of Object.keys(bin)) {
    const { stdout } = capture(path.join(folder, 'node_modules/.bin', command), ['--help'], {
      cwd: folder,
      env: withoutRust(),
    })
    assert.ok(stdout.includes(command))
  }
})

for (const name of ['email-attachment-extractor', 'eml-format', 'mime_message_composer']) {
  test(`the tarball runs under the alias ${name}`, () => {
    assert.equal(mainJob(install([`${name}@file:${tarball}`]), { name }), BINARY)
  })
}

/** Runs a program of fixtures/ in `folder`. It fails if an assertion of its own does. */
function runFixture(folder, name) {
  fs.copyFileSync(path.join(__dirname, 'fixtures', name), path.join(folder, name))
  assert.equal(capture(process.execPath, [name], { cwd: folder }).stdout, 'done\n')
}

test('every path that mailparser and eml-format offer resolves, and `default` is the module', () => {
  runFixture(install(['mailparser', 'eml-format'].map((name) => `${name}@file:${tarball}`)), 'paths.mjs')
})

test("the README's `overrides` reaches a dependency that brings its own mailparser", () => {
  const [cwd, destination] = [emptyFolder(), project()]
  writeFiles(cwd, {
    'package.json': JSON.stringify({ name: 'inbox', version: '1.0.0', dependencies: { mailparser: '^3.0.0' } }),
    'index.js': "module.exports = require('mailparser')",
  })
  capture('npm', ['pack', '--pack-destination', destination], { cwd })
  const name = path.basename(tarball)
  fs.copyFileSync(tarball, path.join(destination, name))
  install([`mailparser@file:${name}`, 'inbox-1.0.0.tgz'], undefined, destination)
  const inboxUses = () => capture(process.execPath, ['-p', "'sift' in require('inbox')"], { cwd: destination }).stdout
  assert.equal(inboxUses(), 'false\n')

  const [, commands] = fs.readFileSync(path.join(ROOT, 'README.md'), 'utf8').match(/```sh\n([^`]*overrides[^`]*)```/)
  const script = commands.replace('uninstall maildev', 'uninstall inbox').replace('maildev', 'inbox-1.0.0.tgz')
  capture('sh', ['-ec', script], { cwd: destination, env: { npm_config_audit: 'false' } })
  assert.equal(inboxUses(), 'true\n')
})

test('eml-format-goon gives strings with no change of code, and its typings say so', () => {
  const folder = install([tarball, `eml-format-goon@file:${packDropIn('eml-format-goon', emptyFolder())}`])
  runFixture(folder, 'goon.mjs')
  fs.copyFileSync(path.join(__dirname, 'fixtures/goon.ts'), path.join(folder, 'goon.ts'))
  const types = ['--types', 'node', '--typeRoots', path.join(ROOT, 'node_modules/@types')]
  const tsc = [require.resolve('typescript/bin/tsc'), '--strict', '--noEmit', '--module', 'node16', ...types]
  capture(process.execPath, [...tsc, 'goon.ts'], { cwd: folder })
})

// A target folder that lasts, or each install would compile every dependency again.
const cargo = { CARGO_TARGET_DIR: path.join(CACHE, 'target-host') }

function repository() {
  const cwd = copyOfCheckout()
  const author = ['-c', 'user.name=check', '-c', 'user.email=check@example.com', '-c', 'commit.gpgsign=false']
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Check']]) capture('git', args, { cwd })
  return cwd
}

test('an install from git builds the addon', () => {
  const folder = install([`git+file://${repository()}`], cargo)
  assert.equal(mainJob(folder), BINARY)
  // npm packed a clone that had never built WebAssembly.
  assert.equal(fs.existsSync(path.join(folder, 'node_modules/mailsift/dist')), false)
})

test(`an install from git builds the addon on Node ${OLDEST_NODE}`, () => {
  const { program, env } = node(OLDEST_NODE)
  assert.equal(mainJob(install([`git+file://${repository()}`], { ...env, ...cargo }), { command: [program] }), BINARY)
})
