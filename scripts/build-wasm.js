'use strict'
// `npm run build:wasm`: compiles the crate to WebAssembly, and writes dist/wasm.js for Node and dist/browser.mjs.
const fs = require('node:fs')
const path = require('node:path')
const zlib = require('node:zlib')
const { bundleForBrowsers } = require('./support/browser-bundle')
const { ROOT, isInstalled, main, run } = require('./support/shell')
const { CARGO_BUILD } = require('./support/targets')
const { CARGO_ENV, TARGET_DIR, crossRust, hasRustTarget, wasiLibc } = require('./support/toolchains')

const TARGET = 'wasm32-wasip1'
const DIST = path.join(ROOT, 'dist')
const MAX_GZIPPED_BYTES = 1_000_000
/** Compiled for size. The time goes to decoding and searching, which other crates do. */
const SMALL_CRATES = [
  'mailsift',
  'aho-corasick',
  'cfb',
  'imagesize',
  'indexmap',
  'infer',
  'linkify',
  'napi',
  'regex',
  'regex-automata',
  'regex-syntax',
  'sfv',
]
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

function compile() {
  const { env, args, flags } = toolchain()
  const small = SMALL_CRATES.map(
    (name) => `--config=profile.release.package.${name}.opt-level="${name === 'mailsift' ? 's' : 'z'}"`,
  )
  run('cargo', [...CARGO_BUILD, '--target', TARGET, ...args, ...small, '--', ...SMALL_LINK], {
    env: { ...env, CARGO_ENCODED_RUSTFLAGS: ['-Ctarget-feature=+simd128', ...flags].join('\x1f') },
  })
  return fs.readFileSync(path.join(TARGET_DIR, TARGET, 'release/mailsift.wasm'))
}

/** @param {number} bytes */
const kilobytes = (bytes) => `${Math.round(bytes / 1000)} kB`

main(async () => {
  const wasm = compile()
  fs.mkdirSync(DIST, { recursive: true })
  // Inside a script, so that every bundler takes it along with no setting, and it loads with no `await`.
  const packed = zlib.deflateRawSync(wasm, { level: 9 }).toString('base64')
  fs.writeFileSync(path.join(DIST, 'wasm.js'), `// WebAssembly, deflated, in base64.\nmodule.exports = '${packed}'\n`)
  // Throws if the Rust has come to need a function that lib/wasm/ does not have.
  require('../lib/wasm/node').load(packed)

  const browser = await bundleForBrowsers(path.join(DIST, 'browser.mjs'))
  const gzipped = zlib.gzipSync(browser).length
  console.log(
    `WebAssembly: ${kilobytes(wasm.length)}. dist/browser.mjs, which holds it: ${kilobytes(gzipped)} gzipped.`,
  )
  // A build without link-time optimisation is for trying things out, and is larger.
  if (gzipped > MAX_GZIPPED_BYTES && process.env.CARGO_PROFILE_RELEASE_LTO !== 'off') {
    throw new Error(`That is over the budget of ${kilobytes(MAX_GZIPPED_BYTES)}.`)
  }
})
