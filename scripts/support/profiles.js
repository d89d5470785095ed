'use strict'
// The profiles in profiles/, which tell the compiler what code is hot. docs/releasing.md says when to make them again.
//
// A profile knows functions by their symbols, and those change with the target, the compiler and Cargo.lock. So its name
// has all three. `cargo zigbuild` changes them too, so the cross build has a profile of its own. A function that has been
// edited since is compiled as if there were no profile.
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const zlib = require('node:zlib')
const { ROOT, capture } = require('./shell')
const { crossRust } = require('./toolchains')

const PROFILES = path.join(ROOT, 'profiles')

/** @typedef {'plain' | 'cross'} Build that of `npm run build`, or of `npm run build:cross` */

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
 * @param {Build} build
 * @returns {{ file: string, outdated: string[] }} where the profile belongs, and those for another Rust or Cargo.lock
 */
function profileFor(triple, build) {
  const prefix = `${triple}-${build}-rust-`
  const { release } = aboutRust(build === 'cross' ? crossRust() : undefined)
  const name = `${prefix}${release}-${shortHash(fs.readFileSync(path.join(ROOT, 'Cargo.lock')))}.profdata.gz`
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
 * @param {Build} build
 */
function profileArguments(triple, targetDir, build) {
  const { file, outdated } = profileFor(triple, build)
  if (!fs.existsSync(file)) {
    if (outdated.length === 0) return []
    const problem = `${path.relative(ROOT, outdated[0])} is for another version of Rust or of Cargo.lock.`
    // Releases are cross builds, and nobody would see a warning there.
    if (build === 'cross') throw new Error(`${problem} Run \`npm run build:profile -- --cross FOLDER…\`, or delete it.`)
    console.error(`${problem} The addon is a little slower until you run \`npm run build:profile -- FOLDER…\`.`)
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
