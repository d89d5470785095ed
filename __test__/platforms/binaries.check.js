'use strict'
// `npm run check:binaries`: inspects what `npm run build:cross` made, and runs the Node tests on each Linux binary and
// on that for Windows x64. It needs Debian on x64, with `wine` and `wine64`. arm64 runs under qemu-user, which takes long.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { ROOT, capture } = require('../../scripts/support/shell')
const { artifactOf } = require('../../scripts/support/targets')
const { crossRust } = require('../../scripts/support/toolchains')
const { copyOfCheckout, emptyFolder, mainJob, nodeTests } = require('../support/installs')
const { NEWEST_NODE, OLDEST_NODE, debianRoot, muslNode, node } = require('../support/tools')
const { wineNode } = require('../support/wine')

function objdump(platform, ...args) {
  const program = path.join(crossRust().RUSTC, '../../lib/rustlib/x86_64-unknown-linux-gnu/bin/llvm-objdump')
  return capture(program, [...args, artifactOf(platform)]).stdout
}

for (const platform of ['linux-x64-gnu', 'linux-arm64-gnu']) {
  test(`${platform} needs no glibc newer than 2.17`, (t) => {
    const minors = [...objdump(platform, '--dynamic-syms').matchAll(/GLIBC_2\.(\d+)/g)].map((match) => Number(match[1]))
    assert.ok(minors.length > 0 && Math.max(...minors) <= 17, `it needs 2.${Math.max(...minors)}`)
    t.diagnostic(`the newest symbol is of glibc 2.${Math.max(...minors)}`)
  })
}

for (const platform of ['linux-x64-musl', 'linux-arm64-musl']) {
  test(`${platform} needs no library but musl`, () => {
    assert.deepEqual(objdump(platform, '--private-headers').match(/(?<=NEEDED +)\S+/g), ['libc.so'])
  })
}

for (const [platform, cpu] of [
  ['darwin-x64', 'X86_64'],
  ['darwin-arm64', 'ARM64'],
]) {
  test(`${platform} is an addon for its processor that needs only the system's libraries`, () => {
    assert.match(objdump(platform, '--macho', '--private-header'), new RegExp(`${cpu} .* DYLIB`))
    assert.match(objdump(platform, '--macho', '--exports-trie'), /_napi_register_module_v1/)
    const loaded = objdump(platform, '--macho', '--private-headers').match(/(?<=LC_LOAD_DYLIB\n.*\n +name )\S+/g)
    assert.deepEqual(
      loaded.filter((name) => !name.startsWith('/usr/lib/')),
      [],
    )
  })
}

/** What every Windows since 10 has. `api-ms-win-` is the kernel and the Universal C Runtime. */
const WINDOWS_LIBRARY = /^(api-ms-win-[\w-]+|kernel32|ntdll|advapi32|bcryptprimitives|userenv|ws2_32)\.dll$/i

for (const [platform, format] of [
  ['win32-x64-msvc', 'coff-x86-64'],
  ['win32-arm64-msvc', 'coff-arm64'],
]) {
  test(`${platform} is an addon for its processor that needs only the system's libraries, and has one export`, () => {
    const headers = objdump(platform, '--private-headers')
    assert.match(headers, new RegExp(`file format ${format}\n`))
    const [imports, exports] = headers.split('Export Table:')
    assert.deepEqual(
      imports.match(/(?<=DLL Name: )\S+/g).filter((name) => !WINDOWS_LIBRARY.test(name)),
      [],
    )
    assert.deepEqual(exports.match(/(?<=^ +\d+ +0x\w+ +)\S+/gm), ['napi_register_module_v1'])
  })
}

/** A checkout with this binary and no other, and no WebAssembly that could stand in for it. */
function checkoutWith(platform) {
  const folder = copyOfCheckout()
  fs.symlinkSync(fs.realpathSync(path.join(ROOT, 'node_modules')), path.join(folder, 'node_modules'))
  fs.copyFileSync(artifactOf(platform), path.join(folder, `mailsift.${platform}.node`))
  return folder
}

/** A Node that only runs through another program. Tests start `process.execPath`, so that has to be the script too. */
function launched(...command) {
  const folder = emptyFolder()
  const [program, preload] = [path.join(folder, 'node'), path.join(folder, 'preload.js')]
  fs.writeFileSync(program, `#!/bin/sh\nexec ${command.map((word) => `'${word}'`).join(' ')} "$@"\n`, { mode: 0o755 })
  fs.writeFileSync(preload, `process.execPath = process.argv[0] = ${JSON.stringify(program)}\n`)
  return { program, env: { NODE_OPTIONS: `--require ${preload}`, PATH: `${folder}:${process.env.PATH}` } }
}

const qemu = () => path.join(debianRoot('bookworm', 'amd64', 'qemu-user-static'), 'usr/bin/qemu-aarch64-static')
/** The Node for musl needs 1.2.4 or later. */
const musl = (architecture, cpu) =>
  path.join(debianRoot('trixie', architecture, 'musl'), `usr/lib/${cpu}-linux-musl/libc.so`)

function arm64Node() {
  const root = debianRoot('bookworm', 'arm64', 'nodejs')
  return launched(qemu(), '-L', root, path.join(root, 'usr/bin/node'))
}

for (const [platform, how, runtime] of [
  ['linux-x64-gnu', `Node ${OLDEST_NODE}`, () => node(OLDEST_NODE)],
  ['linux-x64-gnu', `Node ${NEWEST_NODE}`, () => node(NEWEST_NODE)],
  ['linux-x64-musl', 'a Node for musl', () => launched(musl('amd64', 'x86_64'), muslNode('x86_64'))],
  ['linux-arm64-gnu', 'qemu', arm64Node],
  ['linux-arm64-musl', 'qemu', () => launched(qemu(), musl('arm64', 'aarch64'), muslNode('aarch64'))],
  ['win32-x64-msvc', 'Wine', () => wineNode(emptyFolder())],
]) {
  test(`the main job runs on ${platform} under ${how}`, () => {
    const { program, env } = runtime()
    assert.equal(mainJob(checkoutWith(platform), { command: [program], env }), `mailsift.${platform}.node`)
  })
  test(`the Node tests pass on ${platform} under ${how}`, (t) => {
    const { program, env } = runtime()
    t.diagnostic(`${capture(program, ['--version']).stdout.trim()}: ${nodeTests(checkoutWith(platform), program, env)}`)
  })
}
