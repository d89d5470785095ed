'use strict'
// The messages that speed is measured on. They have the same bytes on every run.
const { createHash } = require('node:crypto')

const CRLF = '\r\n'
const PROSE = 'We have checked the delivery against the order, and the amounts are right.'

/** @type {(length: number, seed: string) => Buffer} */
const noise = (length, seed) => createHash('shake128', { outputLength: length }).update(seed).digest()

/**
 * A piece of a message, kept as a list so that a large one is joined once.
 * @typedef {Array<string | Buffer>} Entity
 */

/** @type {(headers: string[], ...body: Entity) => Entity} */
const entity = (headers, ...body) => [headers.join(CRLF) + CRLF + CRLF, ...body]

/** @type {(type: string, name: string, content: Buffer, ...headers: string[]) => Entity} */
function file(type, name, content, ...headers) {
  const encoded = Buffer.from(content.toString('base64').replace(/.{76}(?!$)/g, `$&${CRLF}`), 'latin1')
  return entity([`Content-Type: ${type}; name="${name}"`, ...headers, 'Content-Transfer-Encoding: base64'], encoded)
}

/** @type {(subtype: string, parts: Entity[]) => Entity} */
function multipart(subtype, parts) {
  const boundary = `----=_Part_${subtype}_48151623`
  const body = parts.flatMap((part) => [`--${boundary}${CRLF}`, ...part, CRLF])
  return entity([`Content-Type: multipart/${subtype}; boundary="${boundary}"`], ...body, `--${boundary}--${CRLF}`)
}

/** @param {number} lines */
const text = (lines) => entity(['Content-Type: text/plain; charset=utf-8'], (PROSE + CRLF).repeat(lines))

/** @type {(paragraphs: number, logos: number, logoBytes: number) => Entity} */
function letter(paragraphs, logos, logoBytes) {
  const numbers = [...Array(logos).keys()]
  const paragraph = `<p class=3D"text" style=3D"margin:0;font-size:11pt">=${CRLF}${PROSE}=${CRLF}</p>${CRLF}`
  const tags = numbers.map((number) => `<img width=3D"120" height=3D"40" src=3D"cid:logo${number}@example.com">${CRLF}`)
  const html = entity(
    ['Content-Type: text/html; charset=utf-8', 'Content-Transfer-Encoding: quoted-printable'],
    `${paragraph.repeat(paragraphs)}<p>Kind regards,</p>${CRLF}${tags.join('')}`,
  )
  const pngHeader = Buffer.from('89504e470d0a1a0a0000000d494844520000007800000028', 'hex')
  const images = numbers.map((number) => {
    const name = `image${100 + number}.png`
    const content = Buffer.concat([pngHeader, noise(logoBytes, name)])
    return file(
      'image/png',
      name,
      content,
      `Content-Disposition: inline; filename="${name}"`,
      `Content-ID: <logo${number}@example.com>`,
    )
  })
  return multipart('related', [multipart('alternative', [text(paragraphs / 4), html]), ...images])
}

/** @type {(count: number, bytes: number) => Entity} */
function letterWithFiles(count, bytes) {
  const files = [...Array(count).keys()].map((number) => {
    const name = `scan-${number}.pdf`
    const content = Buffer.concat([Buffer.from('%PDF-1.7\n'), noise(bytes, name)])
    return file('application/pdf', name, content, `Content-Disposition: attachment; filename="${name}"`)
  })
  return multipart('mixed', [letter(160, 5, 8_000), ...files])
}

/** @param {Entity} body */
function message(body) {
  const hops = [1, 2, 3, 4, 5].map(
    (hop) =>
      `Received: from mail${hop}.example.com (mail${hop}.example.com [192.0.2.${hop}])${CRLF}\tby in.example.org with ESMTPS; Tue, 3 Mar 2026 09:15:0${hop} +0000`,
  )
  const headers = [
    ...hops,
    `DKIM-Signature: v=1; a=rsa-sha256; d=example.com; s=key; b=${noise(256, 'dkim').toString('base64').replace(/.{72}/g, `$&${CRLF} `)}`,
    'From: "Accounts" <accounts@example.com>',
    'To: inbox@example.org',
    'Subject: =?UTF-8?Q?Rechnung_f=C3=BCr_M=C3=A4rz?=',
    'Date: Tue, 3 Mar 2026 09:15:00 +0000',
    'Message-ID: <benchmark@example.com>',
    'MIME-Version: 1.0',
  ]
  return Buffer.concat([headers.join(CRLF) + CRLF, ...body].map((piece) => Buffer.from(piece)))
}

/** @type {Record<string, { kept: number, make: (scale?: number) => Buffer }>} `kept` files come back from each. */
module.exports = {
  small: { kept: 0, make: () => message(text(24)) },
  office: { kept: 1, make: () => message(letterWithFiles(1, 150_000)) },
  newsletter: { kept: 0, make: () => message(letter(800, 20, 30_000)) },
  large: { kept: 3, make: (scale = 1) => message(letterWithFiles(3, 6_000_000 * scale)) },
}
