'use strict'
// What a test needs of the machine and the build: `test('…', posixOnly, …)`, or `test('…', { skip: isWasm }, …)`.
const fs = require('node:fs')
const path = require('node:path')
const { platformName } = require('../../lib/platform')
const { ROOT } = require('../../scripts/support/shell')

/** Whether this process runs on the WebAssembly build, as it does under `--no-addons`. */
exports.isWasm = require('../../lib/native').isWasm === true

exports.isWindows = process.platform === 'win32'

exports.posixOnly = { skip: exports.isWindows }
exports.linuxOnly = { skip: process.platform !== 'linux' }

/** Windows as `check:binaries` has it. */
exports.isWine = process.platform === 'win32' && 'WINEPREFIX' in process.env

/** The file name of this machine's addon. */
exports.BINARY = `mailsift.${platformName()}.node`

/** The reason to skip if the checkout has no such built file, or else false. */
exports.lacks = (name) => !fs.existsSync(path.join(ROOT, name)) && `${name} is not built`
