'use strict'
// Small messages for the tests.
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const { execFileSync } = require('node:child_process')

const base64 = (bytes) =>
  Buffer.from(bytes)
    .toString('base64')
    .replace(/.{76}(?!$)/g, '$&\r\n')

const part = (headers, body = '') => `${headers.join('\r\n')}\r\n\r\n${body}`

let boundaries = 0
function multipart(subtype, parts, parameters = '') {
  const boundary = `=_${(boundaries += 1)}_=`
  const body = `${parts.map((child) => `--${boundary}\r\n${child}\r\n`).join('')}--${boundary}--\r\n`
  return part([`Content-Type: multipart/${subtype}; boundary="${boundary}"${parameters}`], body)
}

const mail = (entity, subject = 'Test') =>
  `From: Ada <ada@example.com>\r\nTo: ben@example.org\r\nSubject: ${subject}\r\nDate: Mon, 03 Mar 2025 09:30:00 +0000\r\n${entity}`

const mixed = (...parts) => mail(multipart('mixed', parts))

const text = (body = 'Hello.') => part(['Content-Type: text/plain'], body)

const html = (body) => part(['Content-Type: text/html; charset=utf-8'], body)

function file(
  name,
  { type = 'application/pdf', content = `%PDF ${name}`, disposition = 'attachment', cid, headers = [] } = {},
) {
  const named = name === undefined ? '' : `; name="${name}"`
  const optional = [disposition && `Content-Disposition: ${disposition}`, cid && `Content-ID: <${cid}>`].filter(Boolean)
  return part(
    [`Content-Type: ${type}${named}`, ...optional, ...headers, 'Content-Transfer-Encoding: base64'],
    base64(content),
  )
}

/** As much of a PNG as tells its size. */
function png(width, height, length = 64) {
  const bytes = Buffer.alloc(length)
  bytes.write('89504e470d0a1a0a0000000d49484452', 'hex')
  bytes.writeUInt32BE(width, 16)
  bytes.writeUInt32BE(height, 20)
  return bytes
}

const image = (name, length, options) => file(name, { type: 'image/png', content: png(100, 100, length), ...options })

const namesOf = (attachments) => attachments.map(({ filename }) => filename)

function temporaryFolder(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailsift-test-'))
  t.after(() => fs.rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Runs an async function in a process of its own, which must not crash, and gives what it resolves to. */
function inChild(work) {
  const [root, support] = [require.resolve('../..'), __filename].map((file) => `require(${JSON.stringify(file)})`)
  const script = `(${work})(${root}, ${support}, ${JSON.stringify(require.resolve('../..'))}).then((result) => console.log(JSON.stringify(result)))`
  return JSON.parse(execFileSync(process.execPath, ['--expose-gc', '-e', script], { encoding: 'utf8' }))
}

module.exports = {
  base64,
  file,
  html,
  image,
  inChild,
  mail,
  mixed,
  multipart,
  namesOf,
  part,
  png,
  temporaryFolder,
  text,
}
