'use strict'
// The messages that speed is measured on. They have the same bytes on every run.
const { builders, logoBytes, noise, pdfBytes } = require('./support/mime')

const CRLF = '\r\n'
const PROSE = 'We have checked the delivery against the order, and the amounts are right.'

const { base64Part, multipartWith, part } = builders(CRLF)

/** @type {(type: string, name: string, content: Buffer, ...headers: string[]) => string} */
const file = (type, name, content, ...headers) =>
  base64Part([`Content-Type: ${type}; name="${name}"`, ...headers], content)

/** @type {(subtype: string, parts: string[]) => string} */
const multipart = (subtype, parts) => multipartWith(subtype, `----=_Part_${subtype}_48151623`, parts)

/** @param {number} lines */
const text = (lines) => part(['Content-Type: text/plain; charset=utf-8'], (PROSE + CRLF).repeat(lines))

/** @type {(paragraphs: number, logos: number, logoLength: number) => string} */
function letter(paragraphs, logos, logoLength) {
  const numbers = [...Array(logos).keys()]
  const paragraph = `<p class=3D"text" style=3D"margin:0;font-size:11pt">=${CRLF}${PROSE}=${CRLF}</p>${CRLF}`
  const tags = numbers.map((number) => `<img width=3D"120" height=3D"40" src=3D"cid:logo${number}@example.com">${CRLF}`)
  const html = part(
    ['Content-Type: text/html; charset=utf-8', 'Content-Transfer-Encoding: quoted-printable'],
    `${paragraph.repeat(paragraphs)}<p>Kind regards,</p>${CRLF}${tags.join('')}`,
  )
  const images = numbers.map((number) => {
    const name = `image${100 + number}.png`
    const content = logoBytes(logoLength, name)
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

/** @type {(count: number, bytes: number) => string} */
function letterWithFiles(count, bytes) {
  const files = [...Array(count).keys()].map((number) => {
    const name = `scan-${number}.pdf`
    const content = pdfBytes(bytes, name)
    return file('application/pdf', name, content, `Content-Disposition: attachment; filename="${name}"`)
  })
  return multipart('mixed', [letter(160, 5, 8_000), ...files])
}

/** @param {string} body */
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
  return Buffer.from(headers.join(CRLF) + CRLF + body)
}

/** @type {Record<string, { kept: number, make: (scale?: number) => Buffer }>} `kept` files come back from each. */
module.exports = {
  small: { kept: 0, make: () => message(text(24)) },
  office: { kept: 1, make: () => message(letterWithFiles(1, 150_000)) },
  newsletter: { kept: 0, make: () => message(letter(800, 20, 30_000)) },
  large: { kept: 3, make: (scale = 1) => message(letterWithFiles(3, 6_000_000 * scale)) },
}
