'use strict'
// Small messages for the tests of the eml-format API.

const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')

const lines = (...all) => all.join('\r\n')

const multipart = (parts, boundary = 'b') =>
  lines(
    `Content-Type: multipart/mixed; boundary="${boundary}"`,
    '',
    ...parts.flatMap((part) => [`--${boundary}`, part]),
    `--${boundary}--`,
    '',
  )

const file = (name, content) => lines(`Content-Disposition: attachment; filename="${name}"`, '', content)

const PDF_HEADERS = {
  'Content-Type': 'application/pdf',
  'Content-Disposition': 'attachment; filename="a.pdf"',
  'Content-Transfer-Encoding': 'base64',
  'Content-ID': '<a@x>',
}

const HEADERS = {
  Date: 'Mon, 03 Mar 2025 09:30:00 +0000',
  From: 'Ada <ada@example.com>',
  To: 'ben@example.org, cy@example.net',
  Subject: '=?utf-8?Q?M=C3=A4rz?=',
  'Content-Type': 'multipart/mixed; boundary="b"',
}

const block = (headers) => lines(...Object.entries(headers).map(([name, value]) => `${name}: ${value}`), '')

const SAMPLE = lines(
  block(HEADERS),
  '--b',
  'Content-Type: text/plain',
  '',
  'Hello',
  '',
  '--b',
  block(PDF_HEADERS),
  'QUJD',
  '',
  '--b--',
  '',
)

/** A new folder, which is removed when the test ends. */
function scratch(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailsift-eml-'))
  t.after(() => fs.rmSync(folder, { recursive: true, force: true }))
  return folder
}

module.exports = { HEADERS, PDF_HEADERS, SAMPLE, file, lines, multipart, scratch }
