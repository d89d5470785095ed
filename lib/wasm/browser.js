'use strict'
// What lib/native.js is in dist/browser.mjs. It loads with no `await`, so a plain import can be used at once.
const { inflateSync } = require('fflate')
// @ts-ignore It is there after `npm run build:wasm`.
const packed = require('../../dist/wasm.js')
const { loadModule } = require('./instance')

const binary = atob(packed)
const deflated = new Uint8Array(binary.length)
for (let index = 0; index < binary.length; index += 1) deflated[index] = binary.charCodeAt(index)

module.exports = loadModule(inflateSync(deflated), { fillRandom: (bytes) => crypto.getRandomValues(bytes) })
