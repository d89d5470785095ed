'use strict'
// `npm run check:runtimes`: other versions of Node, Bun, Deno and an esbuild bundle, on the addon and on WebAssembly.
// It needs `npm run build` and `npm run build:wasm`.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const esbuild = require('esbuild')
const { ROOT, capture } = require('../../scripts/support/shell')
const { emptyFolder, install, mainJob, nodeTests, pack, runJob, writeMainJob } = require('../support/installs')
const { BINARY } = require('../support/platform')
const { NEWEST_NODE, OLDEST_NODE, node, npmProgram } = require('../support/tools')

const tarball = pack()
const app = install([tarball])
const appWithoutBinary = install([tarball])
fs.rmSync(path.join(appWithoutBinary, 'node_modules/mailsift', BINARY))

const runtimes = {
  [`Node ${OLDEST_NODE}`]: () => [node(OLDEST_NODE).program],
  [`Node ${NEWEST_NODE}`]: () => [node(NEWEST_NODE).program],
  Bun: () => [npmProgram('bun')],
  Deno: () => [npmProgram('deno'), 'run', '--allow-read', '--allow-write', '--allow-env', '--allow-ffi'],
}
const quiet = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' }

for (const [name, command] of Object.entries(runtimes)) {
  test(`${name} runs the main job on the addon`, () => {
    assert.equal(mainJob(app, { command: command(), env: quiet }), BINARY)
  })
  test(`${name} runs the main job on WebAssembly`, () => {
    assert.equal(mainJob(appWithoutBinary, { command: command(), env: quiet }), 'WebAssembly')
  })
}

for (const version of [OLDEST_NODE, NEWEST_NODE]) {
  test(`the Node tests pass on WebAssembly under Node ${version}`, (t) => {
    const { program, env } = node(version)
    t.diagnostic(
      `${capture(program, ['--version']).stdout.trim()}: ${nodeTests(ROOT, program, { ...env, NODE_OPTIONS: '--no-addons' })}`,
    )
  })
}

function bundle(folder, name, options) {
  const outfile = path.join(folder, name)
  const entryPoints = [path.join(app, writeMainJob(app))]
  const { warnings } = esbuild.buildSync({
    entryPoints,
    outfile,
    bundle: true,
    platform: 'node',
    logLevel: 'silent',
    ...options,
  })
  assert.deepEqual(warnings, [])
  return [process.execPath, outfile]
}

test('an esbuild bundle that leaves mailsift external uses the addon', () => {
  assert.equal(runJob(app, bundle(app, 'external.js', { external: ['mailsift'] })), BINARY)
})

test('an esbuild bundle with no setting runs by itself, on WebAssembly', () => {
  const folder = emptyFolder()
  assert.equal(runJob(folder, bundle(folder, 'app.js')), 'WebAssembly')
})

test('an esbuild bundle in ES module form does too, given a `require`', () => {
  const folder = emptyFolder()
  const banner = { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" }
  assert.equal(runJob(folder, bundle(folder, 'app.mjs', { format: 'esm', banner })), 'WebAssembly')
})
