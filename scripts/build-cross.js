'use strict'
// `npm run build:cross [-- platform…]`: on Linux x64, builds the binaries for Linux and macOS into artifacts/.
// Windows needs Microsoft's linker, so only the release workflow builds for it.
const { profileArguments } = require('./support/profiles')
const { main, run } = require('./support/shell')
const { CARGO_BUILD, TRIPLES, artifactOf, copyLibrary } = require('./support/targets')
const { TARGET_DIR, crossRust } = require('./support/toolchains')

/** That of CentOS 7, and older than any that Node 18 runs on. */
const GLIBC = '2.17'
const PLATFORMS = Object.keys(TRIPLES).filter((platform) => !platform.startsWith('win32'))

/** @param {string} platform */
function build(platform) {
  const triple = TRIPLES[platform]
  // conda-forge has no standard library for musl, so it is compiled from source.
  const [env, args] = triple.endsWith('musl')
    ? [{ ...crossRust(), RUSTC_BOOTSTRAP: '1' }, ['-Zbuild-std=std,panic_unwind']]
    : [crossRust(triple), []]
  const target = triple.endsWith('gnu') ? `${triple}.${GLIBC}` : triple
  run('cargo-zigbuild', [...CARGO_BUILD, '--target', target, ...args, ...profileArguments(triple, TARGET_DIR, env)], {
    env: { ...env, MACOSX_DEPLOYMENT_TARGET: '11.0' },
  })
  copyLibrary(TARGET_DIR, triple, artifactOf(platform))
  console.log(`Built ${artifactOf(platform)}`)
}

main(() => {
  const asked = process.argv.slice(2)
  const unknown = asked.find((platform) => !PLATFORMS.includes(platform))
  if (unknown) throw new Error(`Cannot build ${unknown} here. The platforms are: ${PLATFORMS.join(', ')}`)
  for (const platform of asked.length > 0 ? asked : PLATFORMS) build(platform)
})
