'use strict'
// The WebAssembly build in Node, for when no binary loads.
const { randomFillSync } = require('node:crypto')
const { inflateRawSync } = require('node:zlib')
const { files } = require('./files')
const { loadModule } = require('./instance')

/** @param {string} packed what dist/wasm.js exports */
function load(packed) {
  const bytes = inflateRawSync(Buffer.from(packed, 'base64'))
  return { ...loadModule(new WebAssembly.Module(bytes), { fillRandom: randomFillSync, files }), isWasm: true }
}

module.exports = { load }
