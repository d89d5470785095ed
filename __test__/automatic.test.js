'use strict'
// The shape of `mail.automatic`. Its rules are tested in Rust.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { sift, siftSync } = require('..')
const { lines, mail, multipart, part, text } = require('./support/mail')

const failed = (address, ...more) => lines(`Final-Recipient: rfc822; ${address}`, 'Action: failed', ...more, '')

test('a bounce has its recipients and the id that it is about', async () => {
  const groups = [failed('a@example.com', 'Status: 5.1.1', 'Diagnostic-Code: smtp; 550 Gone'), failed('b@example.com')]
  const status = part(['Content-Type: message/delivery-status'], lines(...groups))
  const copy = part(['Content-Type: text/rfc822-headers'], 'Message-ID: <1@example.org>')
  assert.deepEqual((await sift(mail(multipart('report', [text(), status, copy])))).automatic, {
    kind: 'bounce',
    reason: 'it is a delivery status notification',
    recipients: [{ address: 'a@example.com', status: '5.1.1', diagnostic: '550 Gone' }, { address: 'b@example.com' }],
    originalMessageId: '<1@example.org>',
  })
})

test('what a message does not state is absent', () => {
  assert.deepEqual(Object.keys(siftSync(mail(text(), 'Automatic reply: Order')).automatic), ['kind', 'reason'])
  assert.equal('automatic' in siftSync(mail(text(), 'Out of office party')), false)
})

test('the recipients of a report count against the limit on header values', () => {
  const notice = Array.from({ length: 100 }, (_, number) => `<u${number}@example.com>: unknown`).join('\r\n')
  const raw = mail(text(notice), 'failure notice', { from: 'MAILER-DAEMON@example.com' })
  assert.equal(siftSync(raw).automatic.recipients.length, 100)
  assert.throws(() => siftSync(raw, { limits: { maxHeaderValues: 50 } }), { code: 'ERR_MAIL_LIMIT' })
})
