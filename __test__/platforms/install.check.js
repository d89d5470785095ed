'use strict'
// `npm run check:install`: each way to install mailsift from a checkout runs the main job in an empty folder.
// It needs `npm run build`, and compiles the crate once more for the install from git.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { bin } = require('../../package.json')
const { CACHE, capture } = require('../../scripts/support/shell')
const { copyOfCheckout, install, mainJob, pack, withoutRust } = require('../support/installs')
const { BINARY } = require('../support/platform')
const { OLDEST_NODE, node } = require('../support/tools')

const tarball = pack()

test('the tarball installs and runs with no Rust on the PATH', () => {
  assert.equal(mainJob(install([tarball]), { env: withoutRust() }), BINARY)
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
