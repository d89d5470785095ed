'use strict'
// Under Jest's jsdom, the two classes are not globals.
const util = require('node:util')

const { TextDecoder, TextEncoder } = globalThis.TextEncoder ? globalThis : util

module.exports = { decoder: new TextDecoder('utf-8', { ignoreBOM: true }), encoder: new TextEncoder() }
