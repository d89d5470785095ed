'use strict'
// The platforms that get a binary, and what every build of the crate has in common.
const fs = require('node:fs')
const path = require('node:path')
const { ROOT } = require('./shell')

/** Rust's name for each folder of npm/. @type {Record<string, string>} */
const TRIPLES = {
  'linux-x64-gnu': 'x86_64-unknown-linux-gnu',
  'linux-arm64-gnu': 'aarch64-unknown-linux-gnu',
  'linux-x64-musl': 'x86_64-unknown-linux-musl',
  'linux-arm64-musl': 'aarch64-unknown-linux-musl',
  'darwin-x64': 'x86_64-apple-darwin',
  'darwin-arm64': 'aarch64-apple-darwin',
  // `msvc` names the Node that loads it. Node-API is plain C, so the addon needs no Microsoft linker.
  'win32-x64-msvc': 'x86_64-pc-windows-gnullvm',
  'win32-arm64-msvc': 'aarch64-pc-windows-gnullvm',
}

/** Only the shared library, since cargo skips link-time optimisation when it also makes the crate's rlib. */
const CARGO_BUILD = ['rustc', '--release', '--lib', '--crate-type=cdylib']

/** Where the binaries of a release are gathered. */
const ARTIFACTS = path.join(ROOT, 'artifacts')

/** @param {string} platform */
const artifactOf = (platform) => path.join(ARTIFACTS, `mailsift.${platform}.node`)

/**
 * @param {string} targetDir
 * @param {string} triple
 * @param {string} destination
 */
function copyLibrary(targetDir, triple, destination) {
  const name = triple.includes('windows')
    ? 'mailsift.dll'
    : triple.includes('apple')
      ? 'libmailsift.dylib'
      : 'libmailsift.so'
  fs.mkdirSync(path.dirname(destination), { recursive: true })
  // Writing over the old file would crash a process that has it loaded.
  fs.rmSync(destination, { force: true })
  fs.copyFileSync(path.join(targetDir, triple, 'release', name), destination)
}

module.exports = { ARTIFACTS, CARGO_BUILD, TRIPLES, artifactOf, copyLibrary }
