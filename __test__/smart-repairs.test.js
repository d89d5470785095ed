'use strict'
// Smart mode on mail whose labels, structure or names are wrong, and on what only looks so.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { promisify } = require('node:util')
const { extractAttachmentsSync, extractAttachmentsWithLogSync, read } = require('..')
const { base64, bounded, file, lines, mail, mixed, multipart, namesOf, part, png, text } = require('./support/mail')
const { cms, tnef } = require('./support/wrappers')

const smart = (message) => extractAttachmentsWithLogSync(message, { mode: 'smart' })
const filesOf = (message) => smart(message).attachments.map(({ filename, content }) => [filename, String(content)])

const PDF = `%PDF-1.7\n${'1 0 obj << >> endobj\n'.repeat(9)}%%EOF`
const CSV = 'item,count\n'.repeat(12)
const TYPE = 'Content-Type: application/pdf; name="a.pdf"'
const CSV_TYPE = 'Content-Type: text/csv; name="a.csv"'
const encoded = (name) => `Content-Transfer-Encoding: ${name}`
const BASE64 = encoded('base64')

test('the bytes outrank the transfer encoding', () => {
  const cases = [
    [part([TYPE], base64(PDF)), 'a.pdf', PDF],
    [part([TYPE, encoded('quoted-printable')], base64(PDF)), 'a.pdf', PDF],
    [part([CSV_TYPE, encoded('7bit')], base64(CSV)), 'a.csv', CSV],
    [part(['Content-Type: text/plain; name=a.txt', encoded('8bit'), BASE64], 'QUJD'), 'a.txt', 'ABC'],
    [part([CSV_TYPE, encoded('7bit'), encoded('quoted-printable')], 'a=3D=\r\nb'), 'a.csv', 'a=b'],
    [part([TYPE, BASE64], PDF), 'a.pdf', PDF],
    [part([CSV_TYPE, BASE64, encoded('7bit')], CSV), 'a.csv', CSV],
    [part([TYPE, BASE64], `${base64(PDF)}\r\n-- \r\nThe list\r\nBye`), 'a.pdf', PDF],
    // These are what they say.
    [part(['Content-Type: text/plain; name=a.txt'], base64(PDF)), 'a.txt', base64(PDF)],
    [part(['Content-Type: application/octet-stream; name=a.b64'], base64(PDF)), 'a.b64', base64(PDF)],
    [part([CSV_TYPE], '0123456789abcdef'.repeat(4)), 'a.csv', '0123456789abcdef'.repeat(4)],
  ]
  for (const [entity, ...wanted] of cases) assert.deepEqual(filesOf(mixed(text(), entity)), [wanted], entity)

  const inner = `DKIM-Signature: b=\r\n${'A'.repeat(72)}\r\n${mixed(file('in.pdf'))}`
  const forwarded = mixed(part(['Content-Type: message/rfc822', BASE64], inner))
  assert.deepEqual(namesOf(smart(forwarded).attachments), ['Test.eml', 'in.pdf'])
  const [alone] = smart(mail(part([TYPE, BASE64], `${base64(PDF)}\r\n\r\nScanned for viruses.`))).attachments
  assert.deepEqual([String(alone.content), alone.incomplete], [PDF, undefined])
})

test('the bytes outrank the type, but a weak signature does not outrank a name', () => {
  const unknown = 'application/octet-stream'
  const cases = [
    ['a.pdf', 'text/html', PDF, 'application/pdf'],
    [undefined, 'text/plain', PDF, 'application/pdf'],
    ['a.png', 'application/pdf', png(500, 500), 'image/png'],
    ['a.docx', 'application/zip', 'PK\x03\x04', 'application/zip'],
    ['a.csv', unknown, 'ID3,name\n', 'text/csv'],
    ['a.txt', unknown, 'GIFs to send\n', 'text/plain'],
    ['a.txt', 'text/plain', 'no %PDF here', 'text/plain'],
    ['notes', unknown, 'MZ was here', unknown],
  ]
  for (const [name, type, content, found] of cases) {
    const [{ contentType }] = smart(mixed(text(), file(name, { type, content, disposition: null }))).attachments
    assert.equal(contentType, found, name)
  }
})

test('headers are found below a blank line, and with no indent', () => {
  const body = base64(PDF)
  const messages = [
    mail(`\r\n\r\n${multipart('mixed', [text(), part([TYPE, BASE64], body)])}`),
    mixed(`\r\n${part([TYPE, BASE64], body)}`),
    mixed(part([TYPE, '', BASE64], body)),
    mixed(part(['Content-Type: application/pdf;', '', ' name="a.pdf"', BASE64], body)),
    mixed(part(['Content-Type: application/pdf;', 'name="a.pdf"', BASE64], body)),
    mixed(part([BASE64, 'Content-Disposition: attachment', 'filename=a.pdf'], body)),
    mixed(part([TYPE, BASE64], body)).replace('; boundary', ';\r\nboundary'),
  ]
  for (const message of messages) assert.deepEqual(filesOf(message), [['a.pdf', PDF]], message)
  assert.equal(filesOf(mixed(part(['Content-Type: application/pdf; name="a', 'b.pdf"'], PDF)))[0][0], 'a b.pdf')

  const quoting = 'Content-Type: text/html\r\n\r\nis what the server sent'
  assert.deepEqual(filesOf(mixed(part([CSV_TYPE], quoting))), [['a.csv', quoting]])
  assert.deepEqual(filesOf(mail(`\r\n${mixed(file('quoted.pdf'))}`)), [])
})

test('a delimiter counts where it is glued to other text, but not where text mentions it', () => {
  const whole = mail(bounded([text('Hello.'), part([TYPE, BASE64], base64(PDF))]))
  for (const [from, to] of [
    ['.\r\n--b', '.--b'],
    ['\r\n--b--', '--b--'],
    [`--b\r\n${TYPE}`, `--b${TYPE}`],
    ['Hello.', 'Try --b\r\nor --b--\r\nthen.'],
  ]) {
    const message = whole.replace(from, to)
    assert.deepEqual([filesOf(message), smart(message).warnings], [[['a.pdf', PDF]], undefined], to)
  }
  assert.deepEqual(extractAttachmentsSync(whole.replace('.\r\n--b', '.--b')), [])
})

test('a part of a digest is a message, although it is marked inline', () => {
  const digest = mail(multipart('digest', [part(['Content-Disposition: inline'], mixed(file('a.pdf')))]))
  assert.deepEqual(namesOf(smart(digest).attachments), ['Test.eml', 'a.pdf'])
})

test('a winmail.dat or a .p7m is read with no message around it', () => {
  const signed = cms(multipart('mixed', [text(), part([TYPE], PDF)]))
  for (const input of [tnef('a.pdf', PDF), signed, base64(signed)]) assert.deepEqual(filesOf(input), [['a.pdf', PDF]])
  assert.deepEqual(filesOf(cms(PDF)), [['attachment.pdf', PDF]])
  assert.equal(smart(cms('secret', 3)).warnings[0].code, 'WRAPPER_ENCRYPTED')
})

test('names are found, tidied and given an extension', () => {
  const word = (value) => `=?utf-8?B?${Buffer.from(value).toString('base64')}?=`
  const named = (name) => `Content-Disposition: attachment; filename=${name}`
  const cases = [
    ['Content-Description: Offer 7.pdf', 'Offer 7.pdf'],
    ['Content-Description: Offer from example.com', 'attachment.pdf'],
    [`Content-Disposition: ${word('attachment; filename="Größe.pdf"')}`, 'Größe.pdf'],
    [`Content-Disposition: attachment; ${word('filename="Größe.pdf"')}`, 'Größe.pdf'],
    [named(word('a.pdf\0')), 'a.pdf'],
    [named(word('\u202aa.pdf\u202c')), 'a.pdf'],
    [named(word('"a.pdf"')), 'a.pdf'],
    [named("'a.pdf'"), 'a.pdf'],
    [named('"a.pdf\\"; size=9'), 'a.pdf'],
    [named('"12\\" pipe.pdf"'), '12" pipe.pdf'],
    [named('"a.pdf; size=9'), 'a.pdf'],
    [named('Offer'), 'Offer.pdf'],
    [named('"Offer 4.3.2025"'), 'Offer 4.3.2025.pdf'],
    [named('drawing.ai'), 'drawing.ai'],
  ]
  for (const [header, name] of cases) {
    assert.deepEqual(filesOf(mixed(part(['Content-Type: application/pdf', header], PDF))), [[name, PDF]])
  }
  const others = mixed(
    file('Makefile', { type: 'text/plain', content: 'all:' }),
    file('News of example.com', { type: 'message/rfc822', content: mail(text()) }),
  )
  assert.deepEqual(namesOf(smart(others).attachments), ['Makefile', 'News of example.com.eml'])
})

test('a stand-in is not passed off as the file', () => {
  const note = lines('You deleted an attachment from this message.', TYPE)
  const standIns = [
    part([TYPE, 'X-Mozilla-Altered: AttachmentDetached; date="Mon"'], note),
    part(['Content-Type: text/x-moz-deleted; name="Deleted: a.pdf"'], note),
    part(['Content-Type: message/external-body; access-type=local-file; name="a.pdf"'], `${TYPE}\r\n\r\n`),
  ]
  for (const standIn of standIns) {
    const { attachments, filterLog, warnings } = smart(mixed(text(), standIn))
    assert.deepEqual([attachments, filterLog[0].rule, warnings[0].code], [[], 'stand-in', 'CONTENT_MISSING'])
  }
  const { attachments, warnings } = smart(mail(part(['Content-Type: message/partial; id=a; number=2'], 'QUJD')))
  assert.deepEqual([attachments[0].incomplete, warnings[0].code], [true, 'CONTENT_MISSING'])
})

test('read finds ISO-2022-JP that is not labelled', async () => {
  for (const type of ['text/plain', 'text/plain; charset=us-ascii']) {
    const data = await promisify(read)(mail(part([`Content-Type: ${type}`], '\x1b$BF|K\\\x1b(B')))
    assert.equal(data.text, '日本')
  }
})
