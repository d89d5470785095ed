'use strict'
// Compilers for other targets, from package registries: Rust from conda-forge, and Zig (linker and libc) from PyPI.
const fs = require('node:fs')
const path = require('node:path')
const { CACHE, ROOT, cached, capture, isInstalled, pathWith, run } = require('./shell')

/** The newest for which conda-forge has the standard library of every target. */
const RUST = '1.94.0'
const ZIG = '0.15.2'
const ZIGBUILD = '0.24.1'

const ZIG_CACHE = {
  ZIG_GLOBAL_CACHE_DIR: path.join(CACHE, 'zig-cache'),
  CARGO_ZIGBUILD_CACHE_DIR: path.join(CACHE, 'zig-cache'),
}
const TARGET_DIR = path.join(CACHE, 'target')
/** For every cargo command that builds into the cache. */
const CARGO_ENV = { CARGO_TARGET_DIR: TARGET_DIR, MAILSIFT_CHECKOUT: ROOT }

/**
 * @param {string} name
 * @param {string[]} packages
 * @param {{ withDependencies?: boolean, platform?: string }} options `platform` is this machine's by default
 */
function fromConda(name, packages, { withDependencies = false, platform } = {}) {
  return cached(name, (folder) => {
    if (!isInstalled('micromamba'))
      throw new Error(`Installing ${packages.join(', ')} from conda-forge needs micromamba on the PATH.`)
    fs.rmdirSync(folder)
    run('micromamba', [
      'create',
      '--yes',
      '--quiet',
      ...(withDependencies ? [] : ['--no-deps']),
      ...(platform ? ['--platform', platform] : []),
      '--prefix',
      folder,
      '--channel',
      'conda-forge',
      ...packages,
    ])
  })
}

/**
 * @param {string} name
 * @param {string[]} args
 */
const fromPyPI = (name, args) =>
  cached(name, (folder) => capture('python3', ['-m', 'pip', 'install', '--target', folder, ...args]))

const zig = () => fromPyPI(`zig-${ZIG}`, [`ziglang==${ZIG}`, `cargo-zigbuild==${ZIGBUILD}`])

/** @type {(args: string[], cwd: string) => { stderr: string }} */
const zigCc = (args, cwd) => capture(path.join(zig(), 'ziglang/zig'), ['cc', ...args], { cwd, env: ZIG_CACHE })

/**
 * The environment in which `cargo` is conda-forge's, with the source of the standard library and `cargo zigbuild`.
 * @param {string} [target] one whose compiled standard library is to be there too
 */
function crossRust(target) {
  if (process.platform !== 'linux' || process.arch !== 'x64') throw new Error('The cross toolchain is for Linux x64.')
  const rust = fromConda(
    `rust-${RUST}`,
    ['rust', 'rust-src', 'rust-std-x86_64-unknown-linux-gnu'].map((name) => `${name}=${RUST}`),
  )
  const library = target && path.join('lib/rustlib', target)
  if (library && !fs.existsSync(path.join(rust, library))) {
    const source = fromConda(`rust-std-${target}-${RUST}`, [`rust-std-${target}=${RUST}`])
    fs.rmSync(path.join(rust, library), { force: true })
    fs.symlinkSync(path.join(source, library), path.join(rust, library))
  }
  return {
    ...CARGO_ENV,
    ...ZIG_CACHE,
    PATH: pathWith(path.join(rust, 'bin'), path.join(zig(), 'bin'), path.join(zig(), 'ziglang')),
    RUSTC: path.join(rust, 'bin/rustc'),
    PYTHONPATH: zig(),
  }
}

/** A folder with WASI's libc. Zig compiles it on first use, and names the pieces in its linker's command line. */
function wasiLibc() {
  return cached(`wasi-libc-zig-${ZIG}`, (folder) => {
    fs.writeFileSync(path.join(folder, 'empty.c'), 'int nothing;\n')
    const args = ['-target', 'wasm32-wasi', '-mexec-model=reactor', '-O2', '-v', 'empty.c', '-o', 'empty.wasm']
    const { stderr } = zigCc(args, folder)
    for (const name of ['libc.a', 'libzigc.a']) {
      const built = stderr.match(new RegExp(`^wasm-ld .* (\\S+/${name})`, 'm'))?.[1]
      if (!built) throw new Error(`Zig did not build ${name}:\n${stderr}`)
      fs.copyFileSync(path.resolve(folder, built), path.join(folder, name))
    }
  })
}

/** @param {string} target */
function hasRustTarget(target) {
  return (
    isInstalled('rustc') &&
    fs.existsSync(capture('rustc', ['--print', 'target-libdir', '--target', target]).stdout.trim())
  )
}

module.exports = { CARGO_ENV, TARGET_DIR, crossRust, fromConda, fromPyPI, hasRustTarget, wasiLibc, zigCc }
