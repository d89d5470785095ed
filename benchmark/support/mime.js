'use strict'
// The pieces of the generated messages. They have the same bytes on every run.
const { createHash } = require('node:crypto')

/** @type {(length: number, seed: string | number) => Buffer} */
const noise = (length, seed) => createHash('shake128', { outputLength: length }).update(String(seed)).digest()

/** As much of a PNG as says that it has 120 by 40 pixels. */
const LOGO_HEADER = Buffer.from('89504e470d0a1a0a0000000d494844520000007800000028', 'hex')

/** @type {(length: number, seed: string | number) => Buffer} */
const logoBytes = (length, seed) => Buffer.concat([LOGO_HEADER, noise(length, seed)])

/** @type {(length: number, seed: string | number) => Buffer} */
const pdfBytes = (length, seed) => Buffer.concat([Buffer.from('%PDF-1.7\n'), noise(length, seed)])

/** @param {string} eol the line end that the builders write */
function builders(eol) {
  /** @type {(bytes: Buffer) => string} */
  const base64 = (bytes) => bytes.toString('base64').replace(/.{76}(?!$)/g, `$&${eol}`)

  /** @type {(headers: string[], body: string) => string} */
  const part = (headers, body) => headers.join(eol) + eol + eol + body

  /** @type {(headers: string[], content: Buffer) => string} */
  const base64Part = (headers, content) => part([...headers, 'Content-Transfer-Encoding: base64'], base64(content))

  /** @type {(subtype: string, boundary: string, parts: string[]) => string} */
  function multipartWith(subtype, boundary, parts) {
    const body = `${parts.map((child) => `--${boundary}${eol}${child}${eol}`).join('')}--${boundary}--${eol}`
    return part([`Content-Type: multipart/${subtype}; boundary="${boundary}"`], body)
  }

  return { base64, base64Part, multipartWith, part }
}

module.exports = { builders, logoBytes, noise, pdfBytes }
