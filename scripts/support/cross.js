'use strict'
// Compiles the addon for any platform of a release, with Zig as the linker.
const fs = require('node:fs')
const path = require('node:path')
const { cached, run } = require('./shell')
const { CARGO_BUILD } = require('./targets')
const { crossRust } = require('./toolchains')

/** That of CentOS 7, and older than any that Node 18 runs on. */
const GLIBC = '2.17'

function forWindows() {
  const folder = cached('windows-link', (folder) => {
    // napi's build script insists on libnode, though `dyn-symbols` imports nothing from it.
    fs.writeFileSync(path.join(folder, 'libnode.dll'), '')
    fs.writeFileSync(path.join(folder, 'libnode.a'), '!<arch>\n')
    // cargo-zigbuild drops rustc's list of exports, and without one the linker exports every symbol.
    fs.writeFileSync(path.join(folder, 'exports.def'), 'EXPORTS\nnapi_register_module_v1\n')
  })
  return { env: { LIBNODE_PATH: folder }, flags: [`-Clink-arg=${path.join(folder, 'exports.def')}`] }
}

/**
 * @param {string} triple
 * @param {string} targetDir
 */
function crossCompile(triple, targetDir) {
  // conda-forge has no standard library for these, so it is compiled from source.
  const [rust, args] = /(musl|gnullvm)$/.test(triple)
    ? [{ ...crossRust(), RUSTC_BOOTSTRAP: '1' }, ['-Zbuild-std=std,panic_unwind']]
    : [crossRust(triple), []]
  const { env, flags } = triple.includes('windows') ? forWindows() : { env: {}, flags: [] }
  const target = triple.endsWith('gnu') ? `${triple}.${GLIBC}` : triple
  run('cargo-zigbuild', [...CARGO_BUILD, '--target', target, ...args, '--', ...flags], {
    env: { ...rust, ...env, CARGO_TARGET_DIR: targetDir, MACOSX_DEPLOYMENT_TARGET: '11.0' },
  })
}

module.exports = { crossCompile }
