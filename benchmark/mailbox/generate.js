'use strict'
// An mbox of mixed mail, with the same bytes on every run.
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const { builders, logoBytes, noise, pdfBytes } = require('../support/mime')

const SENTENCE = 'The figures for the quarter are in, and the totals agree with the ledger.'
const JPEG_HEADER = Buffer.from('\xff\xd8\xff\xe0\0\x10JFIF\0', 'latin1')

const { base64, base64Part, multipartWith, part } = builders('\n')

/** @type {(lines: number) => string} */
const text = (lines) =>
  part(['Content-Type: text/plain; charset=utf-8'], `${`${SENTENCE}\n`.repeat(lines)}>From the ledger.\n`)

/** @type {(subtype: string, number: number, parts: string[]) => string} */
const multipart = (subtype, number, parts) => multipartWith(subtype, `=_${number}_${subtype}`, parts)

/**
 * Text and HTML, with small images that the HTML shows.
 * @type {(number: number, paragraphs: number, images: number) => string}
 */
function letter(number, paragraphs, images) {
  const ids = Array.from({ length: images }, (_, index) => `art${index}@example.com`)
  const html = `<p style=3D"margin:0">=\n${SENTENCE}=\n</p>\n`.repeat(paragraphs)
  const tags = ids.map((id) => `<img width=3D"120" height=3D"40" src=3D"cid:${id}">\n`).join('')
  const headers = ['Content-Type: text/html; charset=utf-8', 'Content-Transfer-Encoding: quoted-printable']
  const bodies = multipart('alternative', number, [text(paragraphs), part(headers, `${html}<p>Regards,</p>\n${tags}`)])
  const logos = ids.map((id, index) =>
    base64Part(
      [
        `Content-Type: image/png; name="logo-${number}-${index}.png"`,
        'Content-Disposition: inline',
        `Content-ID: <${id}>`,
      ],
      logoBytes(6000, index),
    ),
  )
  return images > 0 ? multipart('related', number, [bodies, ...logos]) : bodies
}

/**
 * In each 2,000 messages, which take about 100 MB: 1 of 20 MB with scans, 10 with a photo, 200 with a document, of
 * which 40 were sent before, 200 newsletters, and the rest short mail with no files.
 * @type {(number: number, digests: Set<string>) => string}
 */
function body(number, digests) {
  /** @type {(name: string, type: string, content: Buffer) => string} */
  const attached = (name, type, content) => {
    digests.add(createHash('sha256').update(content).digest('hex'))
    return base64Part([`Content-Type: ${type}`, `Content-Disposition: attachment; filename="${name}"`], content)
  }
  /** @type {(length: number, seed: number) => string} */
  const pdf = (length, seed) => attached(`document-${seed}.pdf`, 'application/pdf', pdfBytes(length, seed))
  /** @type {(...files: string[]) => string} */
  const sending = (...files) => multipart('mixed', number, [letter(number, 20, 2), ...files])

  if (number % 2000 === 1000) return sending(...[1, 2, 3].map((scan) => pdf(5_000_000, number + scan * 2)))
  if (number % 200 === 1) {
    return sending(
      attached(`photo-${number}.jpg`, 'image/jpeg', Buffer.concat([JPEG_HEADER, noise(1_500_000, number)])),
    )
  }
  if (number % 10 === 3) {
    const seed = number % 50 === 43 ? number - 30 : number
    return sending(pdf(20_000 + ((seed * 7919) % 200_000), seed))
  }
  if (number % 10 === 7) return letter(number, 250, 4)
  return number % 2 === 0 ? text(10 + (number % 40)) : letter(number, 10 + (number % 40), 0)
}

/** @param {number} number */
function headers(number) {
  const date = new Date(Date.UTC(2024, 0, 1) + number * 600_000).toUTCString()
  const hops = [1, 2, 3, 4].map(
    (hop) => `Received: from relay${hop}.example.com ([192.0.2.${hop}])\n\tby mx.example.org; ${date}\n`,
  )
  const signature = base64(noise(256, number)).replaceAll('\n', '\n\t')
  return `From sender${number % 97}@example.com Mon Jan  1 00:00:00 2024
${hops.join('')}DKIM-Signature: v=1; a=rsa-sha256; d=example.com; s=mail;\n\tb=${signature}
From: Sender ${number % 97} <sender${number % 97}@example.com>
To: inbox@example.org
Subject: =?UTF-8?Q?R=C3=A9sum=C3=A9_${number}?=
Date: ${date}
Message-ID: <${number}@example.com>
MIME-Version: 1.0
`
}

/**
 * @param {string} path
 * @param {number} atLeastBytes
 * @returns {{ bytes: number, messages: number, digests: Set<string> }} `digests` has the SHA-256 of each file sent
 */
function generate(path, atLeastBytes) {
  const file = fs.openSync(path, 'w')
  const made = { bytes: 0, messages: 0, digests: new Set() }
  for (; made.bytes < atLeastBytes; made.messages++) {
    const entry = `${headers(made.messages)}${body(made.messages, made.digests)}\n`
    fs.writeFileSync(file, entry, 'latin1')
    made.bytes += entry.length
  }
  fs.fsyncSync(file)
  fs.closeSync(file)
  return made
}

module.exports = { generate }
