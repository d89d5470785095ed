'use strict'
// Smart mode: a case for each rule, and for each thing that it opens.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { extractAttachmentsSync, extractAttachmentsWithLogSync } = require('..')
const { file, html, mail, mbox, mixed, multipart, namesOf, part, png, text } = require('./support/mail')
const { IMG, PICTURES, messageWith } = require('./support/pictures')
const { cms, tnef } = require('./support/wrappers')

const smart = (message, options) => extractAttachmentsWithLogSync(message, { mode: 'smart', ...options })
const rulesOf = (message, options) =>
  smart(message, options).filterLog.map(({ kept, rule }) => `${kept ? '+' : '-'}${rule}`)

test('an image is judged by how the HTML uses it', () => {
  for (const [verdict, ...example] of PICTURES)
    assert.deepEqual(rulesOf(messageWith(...example)), [verdict], example[0])
})

test('the log has the evidence, and the sender, subject, date and Message-ID', () => {
  const page = html('<a href="https://example.com/"><img src="cid:a" width="24" height="24"></a>')
  const message = mail(
    `Message-ID: <1@x>\r\n${multipart('related', [page, file('a.png', { type: 'image/png', content: png(48, 48), cid: 'a' })])}`,
    '=?utf-8?Q?M=C3=A4rz?=',
  )
  assert.deepEqual(smart(message), {
    attachments: [],
    filterLog: [
      {
        filename: 'a.png',
        contentType: 'image/png',
        size: 64,
        kept: false,
        reason: 'an icon or an emoticon: shown at 24×24',
        rule: 'icon',
      },
    ],
    message: {
      from: { name: 'Ada', address: 'ada@example.com' },
      subject: 'März',
      date: new Date('2025-03-03T09:30:00Z'),
      messageId: '<1@x>',
    },
  })
})

test('machinery is dropped, and files that only look like it are kept', () => {
  const typed = (type, name, content = 'x') => file(name, { type, content, disposition: name ? 'attachment' : null })
  const invite = 'BEGIN:VCALENDAR\r\nEND:VCALENDAR\r\n'
  const returned = part(['Content-Type: message/rfc822'], mixed(file('inner.pdf')))
  const icon = file('a.png', { type: 'image/png', content: png(144, 144), cid: 'pic@x' })
  const report = multipart('report', [html(IMG), icon, typed('message/delivery-status'), returned])
  assert.deepEqual(rulesOf(mixed(report)), ['-bounce-image', '-report-part', '+returned-message'])
  const cases = [
    [multipart('signed', [text(), typed('application/pgp-signature', 'OpenPGP_signature')]), ['-detached-signature']],
    [typed('application/pkcs7-signature', 'smime.p7s'), ['-detached-signature']],
    [typed('application/pgp-signature', 'release.tar.gz.asc'), ['+file']],
    [
      multipart('encrypted', [typed('application/pgp-encrypted'), typed('application/octet-stream')]),
      ['-pgp-version', '+unreadable-wrapper'],
    ],
    // After a person's words, a report is something that they forwarded.
    [report, ['+body-image', '-report-part', '+attached-message', '+file']],
    [multipart('appledouble', [typed('application/applefile', 'a.pdf'), file('a.pdf')]), ['-resource-fork', '+file']],
    [typed('application/applefile', 'single', Buffer.of(0, 5, 0x16, 0)), ['+file']],
    [typed('application/smil'), ['-mms-layout']],
    [multipart('alternative', [text(), typed('text/x-amp-html')]), ['-body-rendering']],
    [typed('text/html', 'ATT00001.htm', '<p>Sent from my phone</p>'), ['-exchange-stub']],
    [typed('text/plain', 'ATT00001.txt', 'A long log.\n'.repeat(200)), ['+file']],
    [
      multipart('related', [html('<link href="cid:e">'), file('editdata.mso', { type: 'a/b', cid: 'e' })]),
      ['-page-resource'],
    ],
    [multipart('mixed', [typed('a/b', undefined, ''), typed('text/plain', 'empty.txt', '')]), ['-empty', '+file']],
    [
      multipart('mixed', [typed('text/calendar', undefined, invite), typed('application/ics', 'invite.ics', invite)]),
      ['-duplicate-invite', '+file'],
    ],
    [part(['Content-Type: text/plain', 'Content-Disposition: filename="a.txt"'], 'a'), ['+file']],
    [part(['Content-Transfer-Encoding: base64'], 'JVBERi0xLjc='), ['+file']],
    [`Content-Disposition: attachment; filename=a.mht\r\n${multipart('related', [html('<p>a')])}`, ['+file']],
    [multipart('alternative', [text(), file('a.csv', { type: 'text/plain', disposition: null })]), ['+file']],
    [file('notes.txt', { type: 'text/plain', disposition: 'inline' }), ['+file']],
  ]
  for (const [entity, rules] of cases) assert.deepEqual(rulesOf(mixed(text(), entity)), rules)
})

test('names are invented and made unique, and types are found', () => {
  const unknown = 'application/octet-stream'
  const message = mixed(
    file(undefined, { type: unknown, content: '%PDF-1.7' }),
    file('attachment.pdf'),
    file('Attachment.PDF'),
    file(undefined, { type: 'text/calendar' }),
    file('photo.dat', { type: 'application/x-download', content: png(500, 500) }),
    file('sum.xlsx', { type: unknown, content: 'PK\x03\x04' }),
    part(['Content-Type: application/pdf name=C:\\copy (2).pdf', 'Content-Transfer-Encoding: "base64"'], 'QUJD'),
  )
  const { attachments } = smart(message)
  assert.deepEqual(namesOf(attachments), [
    'attachment (2).pdf',
    'attachment.pdf',
    'Attachment (3).PDF',
    'invite.ics',
    'photo.dat',
    'sum.xlsx',
    'C:_copy (2).pdf',
  ])
  assert.deepEqual(attachments.map((item) => item.originalFilename).slice(0, 3), [
    undefined,
    undefined,
    'Attachment.PDF',
  ])
  assert.deepEqual(
    [0, 4].map((index) => attachments[index].contentType),
    ['application/pdf', 'image/png'],
  )
  assert.match(attachments[5].contentType, /spreadsheetml/)
  assert.equal(String(attachments[6].content), 'ABC')
})

const forward = (inner) => part(['Content-Type: message/rfc822'], inner)

test('an attached message is kept, opened or both', () => {
  const message = mixed(forward(mail(multipart('mixed', [text(), file('a.pdf')]), 'Re: a/b')))
  const names = (attachedMessages) => namesOf(smart(message, { attachedMessages }).attachments)
  assert.deepEqual([undefined, 'keep', 'open'].map(names), [['Re_ a_b.eml', 'a.pdf'], ['Re_ a_b.eml'], ['a.pdf']])
  assert.deepEqual(
    smart(message).attachments.map(({ origin }) => origin),
    [undefined, [{ kind: 'message' }]],
  )
})

test('an attached message that cannot be read in full is kept, even with open', () => {
  const broken = forward(mixed(file('a.pdf')).slice(0, -30))
  assert.deepEqual(rulesOf(mixed(broken, broken), { attachedMessages: 'open' }), [
    '+unreadable-wrapper',
    '+file',
    '+unreadable-wrapper',
    '+file',
  ])
})

test('the limits count across attached messages', () => {
  const nested = (depth) => Array.from({ length: depth }).reduce((inner) => mail(forward(inner)), mixed(file('a.pdf')))
  assert.deepEqual(
    smart(nested(255), { attachedMessages: 'open' }).attachments.map(({ origin }) => origin.length),
    [10],
  )
  const message = nested(5)
  for (const limits of [{ maxDepth: 5 }, { maxParts: 6 }, { maxBytes: message.length }]) {
    assert.throws(() => smart(message, { limits }), { code: 'ERR_MAIL_LIMIT' })
  }
  assert.equal(smart(nested(1000), { limits: { maxDepth: Infinity } }).attachments.at(-1).filename, 'a.pdf')
})

test('wrappers are opened, and each file says where it came from', () => {
  const signed = { type: 'application/pkcs7-mime' }
  const winmail = file('winmail.dat', { type: 'application/ms-tnef', content: tnef('a.pdf', 'A') })
  const message = mixed(
    file('smime.p7m', { ...signed, content: cms(multipart('mixed', [text(), winmail])) }),
    file('invoice.xml.p7m', { ...signed, content: cms('<invoice/>') }),
    text('Report:\r\n\r\nbegin 644 b.txt\r\n#04)#\r\n`\r\nend\r\n'),
  )
  const files = smart(message).attachments.map(({ filename, origin = [], size }) => [
    filename,
    origin.map(({ kind }) => kind).join(),
    size,
  ])
  assert.deepEqual(files, [
    ['a.pdf', 'smime,tnef', 1],
    ['invoice.xml.p7m', '', cms('<invoice/>').length],
    ['invoice.xml', 'smime', 10],
    ['b.txt', 'uuencode', 3],
  ])
  assert.deepEqual(
    extractAttachmentsSync(mixed(winmail)).map(({ filename }) => filename),
    ['winmail.dat'],
  )
})

test('a wrapper that cannot be read comes back as it is, with a warning', () => {
  const wrappers = [
    ['WRAPPER_DAMAGED', 'winmail.dat', 'application/ms-tnef', tnef('a.pdf', 'A'.repeat(99)).subarray(0, 40)],
    ['WRAPPER_DAMAGED', 'a.msg', 'application/octet-stream', Buffer.from('d0cf11e0a1b11ae100', 'hex')],
    ['WRAPPER_ENCRYPTED', 'smime.p7m', 'application/pkcs7-mime', cms('secret', 3)],
  ]
  for (const [code, name, type, content] of wrappers) {
    const { attachments, warnings } = smart(mixed(file(name, { type, content })))
    assert.deepEqual(
      [attachments[0].filename, attachments[0].content, warnings.map((warning) => warning.code)],
      [name, content, [code]],
    )
  }
})

test('an mbox gives the files of all its messages, and other input is an error', () => {
  const box = mbox([mixed(file('a.pdf')), mixed(file('b.pdf'))])
  assert.deepEqual(namesOf(smart(box).attachments), ['a.pdf', 'b.pdf'])
  const quoted = mbox([mixed(part(['Content-Type: text/csv'], 'From here'))])
  assert.equal(String(smart(quoted + box).attachments[0].content), 'From here')
  for (const input of ['', 'hello', '%PDF-1.7\n']) assert.throws(() => smart(input), { code: 'ERR_NOT_EMAIL' })
})

test('the documented filters apply only when they are set', () => {
  const message = mixed(
    file('logo.png', { type: 'image/png', content: png(90, 90), disposition: 'inline' }),
    file(undefined, { type: 'application/smil' }),
  )
  const cases = [
    [{}, '+attached-image'],
    [{ ignoreInline: true }, '-option-inline'],
    [{ ignoreSignaturePatterns: true }, '-option-pattern'],
    [{ customIgnorePatterns: [/^lo/] }, '-option-pattern'],
    [{ minImageSize: 65 }, '-option-min-size'],
    [{ minImageSize: 65, alwaysIncludeContentTypes: ['image/png'] }, '+always-included'],
  ]
  for (const [options, rule] of cases) assert.deepEqual(rulesOf(message, options), [rule, '-mms-layout'])
})
