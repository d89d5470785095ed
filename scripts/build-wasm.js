'use strict'
// `npm run build:wasm`: compiles the crate to WebAssembly, twice. dist/wasm.js is the whole, for Node. dist/mailsift.wasm
// lacks what reads paths, and is for dist/browser.mjs and dist/workerd.mjs.
const fs = require('node:fs')
const path = require('node:path')
const zlib = require('node:zlib')
const { DIST, WEB_WASM, asScript, bundle } = require('./support/bundles')
const { isInstalled, main, run } = require('./support/shell')
const { CARGO_BUILD } = require('./support/targets')
const { CARGO_ENV, TARGET_DIR, crossRust, hasRustTarget, wasiLibc } = require('./support/toolchains')

const TARGET = 'wasm32-wasip1'
const MAX_GZIPPED_BYTES = 1_500_000
/** The time goes to these, most of it to decoding and searching. */
const HOT_CRATES = { encodify: '3', memchr: '3', crc32fast: '3', 'zlib-rs': '"s"', encoding_rs: '"s"' }
/** Nobody downloads Node's build with a page, so only the browser's is compiled for the least size. */
const BUILDS = {
  web: { features: 'node', optLevel: '"z"', exceptions: HOT_CRATES },
  whole: { features: 'node,paths', optLevel: '3', exceptions: {} },
}
const SMALL_LINK = ['-Cstrip=symbols', '-Clink-arg=--compress-relocations']

/** The user's own Rust if it has the target, or else one that compiles the standard library from source. */
function toolchain() {
  if (hasRustTarget(TARGET)) return { env: CARGO_ENV, args: [], flags: [] }
  if (process.platform !== 'linux' || process.arch !== 'x64' || !isInstalled('micromamba')) {
    throw new Error(`Rust cannot build for ${TARGET} here. Run: rustup target add ${TARGET}`)
  }
  return {
    env: { ...crossRust(), RUSTC_BOOTSTRAP: '1' },
    args: ['-Zbuild-std=std,panic_abort', '-Zbuild-std-features='],
    flags: ['-Clink-self-contained=no', '-Clinker=rust-lld', `-Lnative=${wasiLibc()}`, '-Clink-arg=-lzigc'],
  }
}

/** @param {{ features: string, optLevel: string, exceptions: Record<string, string> }} build */
function compile({ features, optLevel, exceptions }) {
  const { env, args, flags } = toolchain()
  const levels = [
    `--config=profile.release.opt-level=${optLevel}`,
    ...Object.entries(exceptions).map(([name, level]) => `--config=profile.release.package.${name}.opt-level=${level}`),
  ]
  run(
    'cargo',
    [
      ...CARGO_BUILD,
      '--target',
      TARGET,
      '--no-default-features',
      `--features=${features}`,
      ...args,
      ...levels,
      '--',
      ...SMALL_LINK,
    ],
    {
      env: { ...env, CARGO_ENCODED_RUSTFLAGS: ['-Ctarget-feature=+simd128', ...flags].join('\x1f') },
    },
  )
  return fs.readFileSync(path.join(TARGET_DIR, TARGET, 'release/mailsift.wasm'))
}

/** @param {number} bytes */
const kilobytes = (bytes) => `${Math.round(bytes / 1000)} kB`

main(async () => {
  const [web, whole] = [compile(BUILDS.web), compile(BUILDS.whole)]
  fs.mkdirSync(DIST, { recursive: true })
  fs.writeFileSync(path.join(DIST, 'wasm.js'), asScript(whole))
  fs.writeFileSync(WEB_WASM, web)
  // Throws if the Rust has come to need a function that lib/wasm/ does not have.
  require('../lib/wasm/node').load(require(path.join(DIST, 'wasm.js')))

  const browser = await bundle('browser')
  fs.writeFileSync(path.join(DIST, 'browser.mjs'), browser)
  fs.writeFileSync(path.join(DIST, 'workerd.mjs'), await bundle('workerd'))
  const gzipped = zlib.gzipSync(browser).length
  console.error(`WebAssembly: ${kilobytes(whole.length)}. dist/browser.mjs: ${kilobytes(gzipped)} gzipped.`)
  // A build without link-time optimisation is for trying things out, and is larger.
  if (gzipped > MAX_GZIPPED_BYTES && process.env.CARGO_PROFILE_RELEASE_LTO !== 'off') {
    throw new Error(`That is over the budget of ${kilobytes(MAX_GZIPPED_BYTES)}.`)
  }
})
