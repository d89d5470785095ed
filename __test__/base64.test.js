'use strict'
// The native build and WebAssembly each have a SIMD kernel of their own for wrapped base64.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { siftSync } = require('..')
const { mail, part } = require('./support/mail')

const HEADERS = ['Content-Disposition: attachment; filename=a.bin', 'Content-Transfer-Encoding: base64']
const FILE = Buffer.from(Array.from({ length: 768 }, (_, index) => (index * 167 + (index >> 8)) % 256))

const decoded = (body) => siftSync(Buffer.from(mail(part(HEADERS, body)), 'latin1')).attachments[0].content
const wrapped = (width, lineEnd) => FILE.toString('base64').replace(new RegExp(`.{${width}}`, 'g'), `$&${lineEnd}`)

test('lines of any width decode alike', () => {
  for (let width = 4; width <= 132; width += 1) {
    for (const lineEnd of ['\r\n', '\n']) assert.deepEqual(decoded(wrapped(width, lineEnd)), FILE, `${width}`)
  }
})

test('a byte that is no symbol is skipped, wherever it stands in its line', () => {
  const body = wrapped(76, '\r\n')
  for (let byte = 0; byte < 256; byte += 1) {
    const foreign = String.fromCharCode(byte)
    if (/[A-Za-z0-9+/=]/.test(foreign)) continue
    // The line keeps its length, so only a test of each byte can notice.
    const at = 78 + (byte % 76)
    const damaged = body.slice(0, at) + foreign + body.slice(at, 153) + '\r\n' + body[153] + body.slice(156)
    assert.deepEqual(decoded(damaged), FILE, `${byte}`)
  }
})
