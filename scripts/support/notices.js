'use strict'
// The licence notices of what is linked into the binaries and the WebAssembly, gathered by cargo-bundle-licenses.
const fs = require('node:fs')
const path = require('node:path')
const { ROOT, cached, capture, run } = require('./shell')

const TOOL_VERSION = '5.0.0'
const NOTICES = 'THIRD-PARTY-NOTICES.txt'

const HEADING = `mailsift's binaries and WebAssembly hold code from the packages below, unchanged. The source of each crate is at
https://crates.io/crates/<name>. Not every build holds every one.

They also hold parts of Rust's standard library (MIT or Apache-2.0, The Rust Project Contributors), and by platform of
LLVM's libunwind (Apache-2.0 with the LLVM exception), the mingw-w64 runtime (ZPL-2.1) and wasi-libc (MIT or Apache-2.0).`

/** @param {string} name of an npm package */
const licenceOf = (name) => fs.readFileSync(path.join(ROOT, 'node_modules', name, 'LICENSE'), 'utf8')

/** @returns {{ package_name: string, package_version: string, license: string, licenses: { text: string }[] }[]} */
function crates() {
  const tool = cached(`cargo-bundle-licenses-${TOOL_VERSION}`, (root) =>
    run('cargo', ['install', '--debug', '--locked', '--root', root, `cargo-bundle-licenses@${TOOL_VERSION}`]),
  )
  const { stdout } = capture(path.join(tool, 'bin/cargo-bundle-licenses'), ['--format=json'])
  return JSON.parse(stdout).third_party_libraries
}

/**
 * The licence texts of a crate in which the tool missed one: it does not look in LICENSES/, or at LICENSE-WHATWG.
 * @param {{ name: string, manifest_path: string }} crate
 */
function ownLicences({ name, manifest_path }) {
  // The crates of napi-rs are published without the project's licence, which its npm package has.
  if (/^napi(-|$)/.test(name)) return [licenceOf('@napi-rs/cli')]
  const folder = path.dirname(manifest_path)
  const texts = fs
    .readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /^licen[cs]e/i.test(file) && fs.statSync(path.join(folder, file)).isFile())
    .sort()
    .map((file) => fs.readFileSync(path.join(folder, file), 'utf8'))
  if (texts.length === 0) throw new Error(`The crate ${name} has no licence text.`)
  return texts
}

/** Writes the notices into the checkout, and returns their path. */
function writeNotices() {
  /** @type {{ packages: { name: string, version: string, manifest_path: string }[] }} */
  const { packages } = JSON.parse(capture('cargo', ['metadata', '--locked', '--format-version=1']).stdout)
  /** Who uses each text, so that a text that many share is there once. @type {Map<string, string[]>} */
  const users = new Map([[licenceOf('fflate').trim(), ['fflate (MIT)']]])
  for (const { package_name: name, package_version: version, license, licenses } of crates()) {
    const found = licenses.map(({ text }) => text)
    const texts = found.includes('NOT FOUND')
      ? packages.filter((crate) => crate.name === name && crate.version === version).flatMap(ownLicences)
      : found
    for (const text of new Set(texts.map((text) => text.trim())))
      users.set(text, [...(users.get(text) ?? []), `${name} ${version} (${license})`])
  }
  const sections = [...users].map(([text, names]) => `${names.join('\n')}\n\n${text}`)
  fs.writeFileSync(path.join(ROOT, NOTICES), `${[HEADING, ...sections].join(`\n\n${'='.repeat(80)}\n`)}\n`)
  return path.join(ROOT, NOTICES)
}

module.exports = { NOTICES, writeNotices }
