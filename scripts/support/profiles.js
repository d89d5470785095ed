'use strict'
// The profiles in profiles/, which tell the compiler what code is hot. docs/releasing.md says when to make them again.
//
// A profile knows functions by their symbols, and those change with the target, the compiler and Cargo.lock. So its name
// has all three. `cargo zigbuild` changes them too, so each compiler is trained as it is used. A function that has been
// edited since is compiled as if there were no profile.
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const zlib = require('node:zlib')
const { ROOT, capture } = require('./shell')

const PROFILES = path.join(ROOT, 'profiles')

/** @param {Buffer} bytes */
const shortHash = (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 8)

/**
 * @param {NodeJS.ProcessEnv} [env] that of a toolchain other than the machine's own
 * @returns {Record<string, string>} such as `host`, `release` and `LLVM version`
 */
function aboutRust(env) {
  const { stdout } = capture(env?.RUSTC ?? 'rustc', ['-vV'], { env })
  return Object.fromEntries(stdout.split(/\r?\n/).map((line) => line.split(': ')))
}

/**
 * @param {string} triple
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {{ file: string, outdated: string[] }} where the profile belongs, and those that are for another Cargo.lock
 */
function profileFor(triple, env) {
  const prefix = `${triple}-rust-${aboutRust(env).release}-`
  const name = `${prefix}${shortHash(fs.readFileSync(path.join(ROOT, 'Cargo.lock')))}.profdata.gz`
  const others = (fs.existsSync(PROFILES) ? fs.readdirSync(PROFILES) : []).filter((it) => it !== name)
  const outdated = others.filter((it) => it.startsWith(prefix)).map((it) => path.join(PROFILES, it))
  return { file: path.join(PROFILES, name), outdated }
}

/**
 * @param {string} triple
 * @param {string[]} flags
 * @returns {string} the argument that has cargo give them to every crate
 */
const withRustFlags = (triple, flags) => `--config=target.${triple}.rustflags=${JSON.stringify(flags)}`

/**
 * The arguments with which cargo uses the profile. None if there is no profile for this build.
 * @param {string} triple
 * @param {string} targetDir
 * @param {NodeJS.ProcessEnv} [env]
 */
function profileArguments(triple, targetDir, env) {
  const { file, outdated } = profileFor(triple, env)
  if (!fs.existsSync(file)) {
    if (outdated.length > 0)
      console.error('Cargo.lock has changed, so the addon is slower until you run `npm run build:profile`.')
    return []
  }
  const packed = fs.readFileSync(file)
  // Named by its content, so that cargo compiles again when that changes, and only then.
  const profile = path.join(targetDir, `${shortHash(packed)}.profdata`)
  fs.mkdirSync(targetDir, { recursive: true })
  if (!fs.existsSync(profile)) fs.writeFileSync(profile, zlib.gunzipSync(packed))
  // Code that the training seldom ran is not to be made small and slow for that.
  const llvm = ['-pgso=false', '-no-pgo-warn-mismatch'].map((flag) => `-Cllvm-args=${flag}`)
  return [withRustFlags(triple, [`-Cprofile-use=${profile}`, ...llvm])]
}

module.exports = { aboutRust, profileArguments, profileFor, withRustFlags }
