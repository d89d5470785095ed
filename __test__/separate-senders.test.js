'use strict'
// No call gives one person's words or files as another's.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const mailsift = require('..')
const { MBOX_SEPARATOR, attached, mail, mbox, multipart, namesOf, part, text } = require('./support/mail')
const { tnef } = require('./support/wrappers')

const { extractAttachmentsWithLog, read, sift } = mailsift

const from = (person, ...parts) =>
  mail(multipart('mixed', [text(`Words of ${person}`), ...parts]), person, { from: `${person}@example.com` })
const slip = (person) => from(person, attached(`${person}.pdf`, `%PDF ${person}`))
const BOX = mbox([slip('ada'), slip('ben')])
const HEADLESS = BOX.slice(BOX.indexOf('\n') + 1)

test('a call for one message refuses an mbox', async () => {
  const refusal = { code: 'ERR_MULTIPLE_MESSAGES', message: /siftMailbox/ }
  const mmdf = ['ada', 'ben'].map((person) => `\x01\x01\x01\x01\n${slip(person)}\n\x01\x01\x01\x01\n`).join('')
  for (const input of [BOX, HEADLESS, `>${BOX}`, mmdf, slip('ada') + slip('ben')]) {
    for (const name of ['sift', 'simpleParser', 'parseRawEmail', 'extractAttachments', 'read', 'parse']) {
      await assert.rejects(mailsift[name](input), refusal, name)
    }
    await assert.rejects(read(input, { headersOnly: true }), refusal)
  }
})

test('plain text that may hold a second message says so', async () => {
  const input = `${mail(text('Hi'))}\n\n${mbox([slip('ben')])}`
  for (const call of [sift, read, mailsift.parse, extractAttachmentsWithLog]) {
    const codes = (await call(input)).warnings.map(({ code }) => code)
    assert.deepEqual(codes, ['MULTIPLE_MESSAGES'])
  }
})

test('smart mode gives the files of all, and names no sender', async () => {
  const { attachments, message } = await extractAttachmentsWithLog(BOX, { mode: 'smart' })
  assert.deepEqual([namesOf(attachments), message], [['ada.pdf', 'ben.pdf'], undefined])
})

test('one message is not refused for its envelope line, or for a patch', async () => {
  const patch = `From ${'0a'.repeat(20)} Mon Sep 17 00:00:00 2001\r\nFrom: cy@example.com\r\nSubject: [PATCH]\r\n\r\nfix`
  for (const start of ['', `${MBOX_SEPARATOR}\n`, `${MBOX_SEPARATOR}\n${MBOX_SEPARATOR}\n`]) {
    const result = await sift(start + mail(text(`See:\r\n\r\n${patch}`)))
    assert.deepEqual([result.from.address, result.text.trim().endsWith('fix')], ['ada@example.com', true])
  }
})

test('each message of an attached mbox is the origin of its own files', async () => {
  for (const box of [BOX, HEADLESS]) {
    const { attachments } = await sift(from('cy', attached('old.eml', box, 'message/rfc822')))
    const senders = attachments.slice(1).map(({ filename, origin }) => [filename, origin[0].message.from.address])
    assert.deepEqual(senders, [
      ['ada.pdf', 'ada@example.com'],
      ['ben.pdf', 'ben@example.com'],
    ])
  }
})

const winmail = (options) => attached('winmail.dat', tnef('a.pdf', '%PDF a', options), 'application/ms-tnef')

test("TNEF with another person's words is an attached message", async () => {
  const raw = `X-MS-TNEF-Correlator: <other@example.com>\r\n${from('ada', winmail({ body: 'Pay of Ben', key: '<k@x>' }))}`
  const result = await sift(raw)
  assert.equal(result.text.trim(), 'Words of ada')
  assert.deepEqual(
    result.attachments.map(({ filename, origin }) => [filename, origin?.[0].kind]),
    [
      ['winmail.dat', undefined],
      ['a.pdf', 'tnef'],
    ],
  )
  assert.equal(result.attachments[0].rule, 'attached-message')
})

test("TNEF is the message's own by its key, by the same text, or where there is no other", async () => {
  for (const [raw, words] of [
    [`X-MS-TNEF-Correlator: <k@x>\r\n${from('ada', winmail({ body: 'In full', key: '<k@x>' }))}`, /In full/],
    [from('ada', winmail({ body: 'Words of ada' })), /^Words of ada\s*$/],
    [mail(multipart('mixed', [part([], ''), winmail({ body: 'Only here' })])), /Only here/],
    [from('ada', winmail()), /Words of ada/],
  ]) {
    const result = await sift(raw)
    assert.match(result.text, words)
    assert.deepEqual(namesOf(result.attachments), ['a.pdf'])
  }
})
