'use strict'
// The loader: which build it picks, and what it says when none loads. `npm run check:*` tries real installs.
const assert = require('node:assert/strict')
const { once } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { Worker } = require('node:worker_threads')
const manifest = require('../package.json')
const { PREBUILT, platformName } = require('../lib/platform')
const { DROP_INS } = require('../scripts/support/packages')
const { ROOT } = require('../scripts/support/shell')
const { TRIPLES } = require('../scripts/support/targets')
const { runNode } = require('./support/commands')
const { temporaryFolder, writeFiles } = require('./support/folders')
const { BINARY, lacks } = require('./support/platform')

/** Loads a copy of the package that has only these built files, and tells which build loaded, or the error. */
function load(t, { built = [], written = {}, flags = [], before = '' }) {
  const scratch = temporaryFolder(t)
  for (const name of ['package.json', 'lib', ...built])
    fs.cpSync(path.join(ROOT, name), path.join(scratch, name), { recursive: true })
  writeFiles(scratch, written)
  const script = `${before}
    try { console.log(require('./lib/native').isWasm ? 'wasm' : 'addon') } catch (error) { console.log(error.code, error.message) }`
  const env = { NODE_OPTIONS: process.env.NODE_OPTIONS?.replace('--no-addons', '') }
  const { stdout, stderr } = runNode([...flags, '-e', script], { cwd: scratch, env })
  assert.equal(stderr, '')
  return stdout.trim()
}

test('the binary is preferred to WebAssembly', { skip: lacks(BINARY) || lacks('dist') }, (t) => {
  assert.equal(load(t, { built: [BINARY, 'dist'] }), 'addon')
  assert.equal(load(t, { built: [BINARY, 'dist'], flags: ['--no-addons'] }), 'wasm')
})

test('the binary is found though the memory maps name no C library', { skip: lacks(BINARY) }, (t) => {
  const before = `const fs = require('node:fs'), { readFileSync } = fs
    fs.readFileSync = (name, ...rest) => (name === '/proc/self/maps' ? '' : readFileSync(name, ...rest))`
  assert.equal(load(t, { built: [BINARY], before }), 'addon')
})

test('a binary that is missing or damaged falls back to WebAssembly, silently', { skip: lacks('dist') }, (t) => {
  assert.equal(load(t, { built: ['dist'] }), 'wasm')
  assert.equal(load(t, { built: ['dist'], written: { [BINARY]: 'not a library' } }), 'wasm')
})

test('with nothing to load, the error names the platform, each cause and the package to install', (t) => {
  const lines = load(t, {}).split('\n')
  assert.deepEqual(lines.slice(0, 4), [
    `ERR_MAILSIFT_LOAD mailsift cannot load on ${platformName()} (Node ${process.version}):`,
    `  ${BINARY}: not found`,
    `  @mailsift/${platformName()}: not found`,
    '  WebAssembly: this copy was packed without it (npm run build:wasm)',
  ])
  if (PREBUILT.includes(platformName())) assert.ok(lines[4].includes(`@mailsift/${platformName()}@${manifest.version}`))
})

test('on a platform with no binary, the error says to build it', (t) => {
  const before = "Object.defineProperty(process, 'arch', { value: 's390x' })"
  assert.match(load(t, { before }), /cannot load on \w+-s390x.*No binary is prebuilt for this platform: install Rust/s)
})

test('the error tells of --no-addons, and of a binary of another version', { skip: lacks(BINARY) }, (t) => {
  assert.match(load(t, { built: [BINARY], flags: ['--no-addons'] }), /drop --no-addons/)
  const written = { 'package.json': '{ "version": "99.0.0" }' }
  assert.ok(
    load(t, { built: [BINARY], written }).includes(`it is of version ${manifest.version}, and mailsift is of 99.0.0`),
  )
})

test('the loader, the build scripts, npm/ and the workflow list the same platforms', () => {
  assert.deepEqual(Object.keys(TRIPLES).sort(), PREBUILT)
  assert.deepEqual(fs.readdirSync(path.join(ROOT, 'npm')).sort(), [...PREBUILT, ...DROP_INS].sort())
  const workflow = fs.readFileSync(path.join(ROOT, '.github/workflows/release.yml'), 'utf8')
  for (const platform of PREBUILT) {
    const { name, main, os, cpu, libc } = require(`../npm/${platform}/package.json`)
    const abi = { glibc: '-gnu', musl: '-musl' }[libc] ?? (os[0] === 'win32' ? '-msvc' : '')
    assert.deepEqual(
      [name, main, `${os}-${cpu}${abi}`],
      [`@mailsift/${platform}`, `mailsift.${platform}.node`, platform],
    )
    assert.ok(workflow.includes(`{ platform: ${platform}, os:`))
  }
})

test('several worker threads load it and work at once', async () => {
  const script = `
    const { parentPort, workerData } = require('node:worker_threads')
    const { BodyCT, BranchableCT, extractAttachments } = require(${JSON.stringify(ROOT)})
    const message = BranchableCT.of('mixed', [BodyCT.file({ filename: 'a.pdf', content: Buffer.alloc(workerData, 200) })])
    extractAttachments(message.compile()).then(([file]) => parentPort.postMessage(file.content.length))`
  const sizes = [10, 2 << 20, 3 << 20]
  const answers = await Promise.all(
    sizes.map((workerData) => once(new Worker(script, { eval: true, workerData }), 'message')),
  )
  assert.deepEqual(answers.flat(), sizes)
})
