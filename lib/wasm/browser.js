'use strict'
// What lib/native.js is in dist/browser.mjs. It loads with no `await`, so a plain import can be used at once.
const { inflateSync } = require('fflate')
// @ts-ignore scripts/support/bundles.js provides it: the WebAssembly, deflated, in base64.
const packed = require('mailsift:packed')
const { loadModule } = require('./instance')

const binary = atob(packed)
const deflated = new Uint8Array(binary.length)
for (let index = 0; index < binary.length; index += 1) deflated[index] = binary.charCodeAt(index)

module.exports = loadModule(new WebAssembly.Module(/** @type {BufferSource} */ (inflateSync(deflated))), {
  fillRandom: (bytes) => crypto.getRandomValues(bytes),
})
