'use strict'
// Small made-up messages for the tests. Lines end in CRLF, except in those for mailboxes.
const { inChild } = require('./commands')
const { temporaryFolder } = require('./folders')

const DATE = 'Mon, 03 Mar 2025 09:30:00 +0000'

const lines = (...all) => all.join('\r\n')

const base64 = (bytes) =>
  Buffer.from(bytes)
    .toString('base64')
    .replace(/.{76}(?!$)/g, '$&\r\n')

const part = (headers, body = '') => `${lines(...headers)}\r\n\r\n${body}`

let boundaries = 0
function multipart(subtype, parts, parameters = '', boundary = `=_${(boundaries += 1)}_=`) {
  const body = `${parts.map((child) => `--${boundary}\r\n${child}\r\n`).join('')}--${boundary}--\r\n`
  return part([`Content-Type: multipart/${subtype}; boundary="${boundary}"${parameters}`], body)
}

/** A multipart/mixed with no envelope, whose boundary a test can name. */
const bounded = (parts, boundary = 'b') => multipart('mixed', parts, '', boundary)

/** An empty `date` leaves that header out. */
function mail(entity, subject = 'Test', { from = 'Ada <ada@example.com>', date = DATE, messageId } = {}) {
  const optional = [date && `Date: ${date}`, messageId && `Message-ID: ${messageId}`].filter(Boolean)
  return lines(`From: ${from}`, 'To: ben@example.org', `Subject: ${subject}`, ...optional, entity)
}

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

/** A file that is named in its Content-Disposition, where `file` names it in its Content-Type. */
const attached = (name, content, type) =>
  file(undefined, { type, content, disposition: `attachment; filename="${name}"` })

/** A file with no type and no transfer encoding. */
const rawFile = (name, content) => part([`Content-Disposition: attachment; filename="${name}"`], content)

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

/** The parts of an HTML body whose signature shows a logo. */
const SIGNED = [
  html('<p>Attached.</p><p>Regards,<br>Ada<br><img src="cid:logo"></p>'),
  file('logo.png', { type: 'image/png', content: png(120, 40, 28), disposition: 'inline', cid: 'logo' }),
]

/** A reply that shows `new.png`, and `old.png` in the message that it quotes. */
const QUOTING_REPLY = mail(
  multipart('related', [
    html(`<p>Here is how it looks on my side, after the update.</p><img src="cid:new">
      <div class="gmail_quote"><div class="gmail_attr">On Mon, 3 Mar 2025 at 08:00, Ben &lt;ben@example.org&gt; wrote:</div>
      <blockquote class="gmail_quote"><p>This is the error that I get.</p><img src="cid:old"></blockquote></div>`),
    file('new.png', { type: 'image/png', content: png(900, 600), disposition: 'inline', cid: 'new' }),
    file('old.png', { type: 'image/png', content: png(800, 500), disposition: 'inline', cid: 'old' }),
  ]),
  'Re: Error',
)

/** A greeting and `parts` under the boundary `b`, with LF line ends, as a mailbox stores a message. */
const stored = (subject, parts = [], envelope = {}) =>
  mail(bounded([text(), ...parts]), subject, { messageId: '<id@example.org>', ...envelope }).replaceAll('\r\n', '\n')

/** `count` stored messages, each with one file of its own, all named alike. */
const numbered = (count, size = 2000) =>
  Array.from({ length: count }, (_, n) =>
    stored(`${n}`, [attached('a.pdf', `${n} `.padEnd(size + (n % 7) * size, 'x'))]),
  )

const MBOX_SEPARATOR = 'From ada@example.com Mon Mar  3 09:30:00 2025'

/** Messages as an mboxrd file. Each keeps its own line ends, and the lines between them end in LF. */
function mbox(messages) {
  const quoted = (message) => message.replace(/^>*From /gm, '>$&')
  const ended = (message) => (message.endsWith('\n') ? message : `${message}\n`)
  return messages.map((message) => `${MBOX_SEPARATOR}\n${ended(quoted(message))}\n`).join('')
}

const SAMPLE_HEADERS = {
  Date: DATE,
  From: 'Ada <ada@example.com>',
  To: 'ben@example.org, cy@example.net',
  Subject: '=?utf-8?Q?M=C3=A4rz?=',
  'Content-Type': 'multipart/mixed; boundary="b"',
}

const SAMPLE_PDF_HEADERS = {
  'Content-Type': 'application/pdf',
  'Content-Disposition': 'attachment; filename="a.pdf"',
  'Content-Transfer-Encoding': 'base64',
  'Content-ID': '<a@x>',
}

const headerLines = (headers) => Object.entries(headers).map(([name, value]) => `${name}: ${value}`)

/** A text and a PDF, for tests that compare every header. */
const SAMPLE = part(
  headerLines(SAMPLE_HEADERS),
  lines('--b', text('Hello\r\n'), '--b', part(headerLines(SAMPLE_PDF_HEADERS), 'QUJD\r\n'), '--b--', ''),
)

module.exports = {
  MBOX_SEPARATOR,
  QUOTING_REPLY,
  SAMPLE,
  SAMPLE_HEADERS,
  SAMPLE_PDF_HEADERS,
  SIGNED,
  attached,
  base64,
  bounded,
  file,
  html,
  image,
  inChild,
  lines,
  mail,
  mbox,
  mixed,
  multipart,
  namesOf,
  numbered,
  part,
  png,
  rawFile,
  stored,
  temporaryFolder,
  text,
}
