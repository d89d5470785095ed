'use strict'
// Every API is a view of one reading of a message, so they agree on what it says.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { extractAttachments, extractAttachmentsWithLog, parseRawEmail, read, simpleParser } = require('..')
const { file, html, mbox, mixed, multipart, part, png, text } = require('./support/mail')

const SMART = { mode: 'smart' }

async function byEachReader(key, ...headers) {
  const raw = Buffer.from(part(['From: ada@example.com', ...headers], 'x'), 'latin1')
  const results = [(await extractAttachmentsWithLog(raw, SMART)).message, await parseRawEmail(raw), await read(raw)]
  return results.map((result) => result[key])
}

test('on a date', async () => {
  for (const written of ['3 Mar 25 04:30 EST', 'Mon Mar 03 2025 10:30:00 GMT+0100 (CET)', '3/3/2025 9:30 AM']) {
    assert.deepEqual(
      await byEachReader('date', `Date: ${written}`),
      Array(3).fill(new Date('2025-03-03T09:30Z')),
      written,
    )
  }
})

test('on a subject', async () => {
  const subjects = {
    'Gr\xfc\xdfe aus K\xf6ln': 'Grüße aus Köln',
    '=?cp437?Q?M=84rz?=': 'März',
    '=?utf-32be?B?AAAA5A==?=': 'ä',
  }
  for (const [written, subject] of Object.entries(subjects)) {
    assert.deepEqual(await byEachReader('subject', `Subject: ${written}`, 'Subject: later'), Array(3).fill(subject))
  }
})

test('an mbox of one message is unquoted like one of several', async () => {
  const message = mixed(part(['Content-Disposition: attachment; filename=a.txt'], 'x\r\nFrom here'))
  for (const count of [1, 2]) {
    const [{ content }] = await extractAttachments(mbox(Array(count).fill(message)), SMART)
    assert.equal(String(content), 'x\r\nFrom here')
  }
})

test('a file is not lost by sharing a Content-ID with an icon, wherever it stands', async () => {
  const picture = (name, last, disposition) =>
    file(name, { type: 'image/png', content: png(40, 40).fill(last, 63), cid: 'a', disposition })
  const body = multipart('related', [html('<img src="cid:a">'), picture('icon.png', 0, 'inline')])
  const [attached, inline] = ['attachment', 'inline'].map((disposition) => picture('sent.png', 1, disposition))
  for (const message of [mixed(body, attached), mixed(text(), attached, body), mixed(body, inline)]) {
    assert.deepEqual(
      (await extractAttachments(message, SMART)).map(({ filename }) => filename),
      ['sent.png'],
    )
  }
})

test('on a name that is a path', async () => {
  const raw = mixed(text(), file('../a\\\\b.pdf'), file('..'))
  const readers = [extractAttachments(raw), read(raw), simpleParser(raw), parseRawEmail(raw)]
  for (const result of await Promise.all(readers)) {
    const [first, second] = result.attachments ?? result
    assert.deepEqual([first.filename ?? first.name, first.originalFilename], ['.._a_b.pdf', '../a\\b.pdf'])
    assert.deepEqual([(second.filename ?? second.name) === '..', second.originalFilename], [false, '..'])
  }
})
