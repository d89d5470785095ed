'use strict'
// An mbox of mixed mail, with the same bytes on every run.
const { createCipheriv, createHash } = require('node:crypto')
const fs = require('node:fs')

const SENTENCE = 'The figures for the quarter are in, and the totals agree with the ledger.'

/** @type {(length: number, seed: number) => Buffer} */
function noise(length, seed) {
  const key = Buffer.alloc(16)
  key.writeUInt32BE(seed)
  return createCipheriv('aes-128-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(length))
}

/** @type {(start: string, length: number, seed: number) => Buffer} */
const fileOf = (start, length, seed) => Buffer.concat([Buffer.from(start, 'latin1'), noise(length, seed)])
/** @type {(bytes: Buffer) => string} */
const base64 = (bytes) => bytes.toString('base64').replace(/.{76}(?=.)/g, '$&\n')
/** @type {(headers: string[], body: string) => string} */
const part = (headers, body) => `${headers.join('\n')}\n\n${body}`
/** @type {(lines: number) => string} */
const text = (lines) =>
  part(['Content-Type: text/plain; charset=utf-8'], `${`${SENTENCE}\n`.repeat(lines)}>From the ledger.\n`)

/** @type {(subtype: string, number: number, parts: string[]) => string} */
function multipart(subtype, number, parts) {
  const boundary = `=_${number}_${subtype}`
  const body = `${parts.map((one) => `--${boundary}\n${one}\n`).join('')}--${boundary}--\n`
  return part([`Content-Type: multipart/${subtype}; boundary="${boundary}"`], body)
}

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
    part(
      [
        `Content-Type: image/png; name="logo-${number}-${index}.png"`,
        'Content-Disposition: inline',
        `Content-ID: <${id}>`,
        BASE64,
      ],
      base64(fileOf('\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x78\0\0\0\x28', 6000, index)),
    ),
  )
  return images > 0 ? multipart('related', number, [bodies, ...logos]) : bodies
}

const BASE64 = 'Content-Transfer-Encoding: base64'

/**
 * In each 2,000 messages, which take about 100 MB: 1 of 20 MB with scans, 10 with a photo, 200 with a document, of
 * which 40 were sent before, 200 newsletters, and the rest short mail with no files.
 * @type {(number: number, digests: Set<string>) => string}
 */
function body(number, digests) {
  /** @type {(name: string, type: string, content: Buffer) => string} */
  const attached = (name, type, content) => {
    digests.add(createHash('sha256').update(content).digest('hex'))
    return part(
      [`Content-Type: ${type}`, `Content-Disposition: attachment; filename="${name}"`, BASE64],
      base64(content),
    )
  }
  /** @type {(length: number, seed: number) => string} */
  const pdf = (length, seed) => attached(`document-${seed}.pdf`, 'application/pdf', fileOf('%PDF-1.7\n', length, seed))
  /** @type {(...files: string[]) => string} */
  const sending = (...files) => multipart('mixed', number, [letter(number, 20, 2), ...files])

  if (number % 2000 === 1000) return sending(...[1, 2, 3].map((scan) => pdf(5_000_000, number + scan * 2)))
  if (number % 200 === 1) {
    return sending(
      attached(`photo-${number}.jpg`, 'image/jpeg', fileOf('\xff\xd8\xff\xe0\0\x10JFIF\0', 1_500_000, number)),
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
