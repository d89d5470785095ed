'use strict'
// The name that napi-rs gives this platform, as in mailsift.linux-x64-gnu.node and the package @mailsift/linux-x64-gnu.
const fs = require('node:fs')

/** The platforms that have a prebuilt binary, each with a folder in npm/. */
const PREBUILT = [
  'darwin-arm64',
  'darwin-x64',
  'linux-arm64-gnu',
  'linux-arm64-musl',
  'linux-x64-gnu',
  'linux-x64-musl',
  'win32-arm64-msvc',
  'win32-x64-msvc',
]

function memoryMaps() {
  try {
    return fs.readFileSync('/proc/self/maps', 'latin1')
  } catch {
    return ''
  }
}

/** Asks about this process and not the system, which may have both C libraries. */
function isMusl() {
  // Deno would ask the user for permission to look.
  if (process.versions.deno) return /** @type {any} */ (globalThis).Deno.build.env === 'musl'
  const maps = memoryMaps()
  if (/\/libc(\.so\.6|-2\.[\d.]+so)/.test(maps)) return false
  if (/\/(ld-musl-[^/]+|libc\.so)$/m.test(maps)) return true
  // Much slower, but works where the maps are hidden, or cut short by an emulator.
  return !(/** @type {any} */ (process.report?.getReport())?.header?.glibcVersionRuntime)
}

function platformName() {
  const { platform, arch } = process
  if (platform === 'linux') return `linux-${arch}-${isMusl() ? 'musl' : 'gnu'}${arch === 'arm' ? 'eabihf' : ''}`
  return `${platform}-${arch}${platform === 'win32' ? '-msvc' : ''}`
}

module.exports = { PREBUILT, platformName }
