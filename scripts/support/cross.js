'use strict'
// Compiles the addon for Linux or macOS with Zig as the linker, as a release does for Linux.
const { run } = require('./shell')
const { CARGO_BUILD } = require('./targets')
const { crossRust } = require('./toolchains')

/** That of CentOS 7, and older than any that Node 18 runs on. */
const GLIBC = '2.17'

/**
 * @param {string} triple
 * @param {string} targetDir
 */
function crossCompile(triple, targetDir) {
  // conda-forge has no standard library for musl, so it is compiled from source.
  const [env, args] = triple.endsWith('musl')
    ? [{ ...crossRust(), RUSTC_BOOTSTRAP: '1' }, ['-Zbuild-std=std,panic_unwind']]
    : [crossRust(triple), []]
  const target = triple.endsWith('gnu') ? `${triple}.${GLIBC}` : triple
  run('cargo-zigbuild', [...CARGO_BUILD, '--target', target, ...args], {
    env: { ...env, CARGO_TARGET_DIR: targetDir, MACOSX_DEPLOYMENT_TARGET: '11.0' },
  })
}

module.exports = { crossCompile }
