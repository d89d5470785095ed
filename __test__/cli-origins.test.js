'use strict'
// `mailsift extract`: who first sent a file, when undated mail came, and what kind of file it is.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { run } = require('./support/commands')
const { folderWith } = require('./support/folders')
const { QUOTING_REPLY, attached, lines, mail, mbox, multipart, part, stored, text } = require('./support/mail')

/** The paths that a dry run would write. */
const pathsOf = (cwd, ...flags) =>
  run(cwd, ['extract', 'in', '-n', ...flags])
    .stdout.split('\n')
    .filter(Boolean)

const sent = (from, subject, ...parts) => mail(multipart('mixed', parts), subject, { from })
const enclosed = (message) => part(['Content-Type: message/rfc822'], message)
const pdf = (name) => attached(`${name}.pdf`, `%PDF ${name}`)
const FORWARDED_TEXT = text(
  lines(
    'Please pay this.',
    '',
    '---------- Forwarded message ---------',
    'From: Shop <shop@example.net>',
    'Date: Sun, 2 Mar 2025 at 10:00',
    'Subject: Bill',
    'To: <ada@example.com>',
    '',
    'Your bill is attached.',
  ),
)
const REPLY_TEXT = text('Signed.\r\n\r\nOn Sun, 2 Mar 2025 at 10:00, Shop <shop@example.net> wrote:\r\n> Please sign.')
const INVOICE = sent('Billing <billing@example.net>', 'Invoice', text(), pdf('attached'))
const FORWARDS = mbox([
  sent(
    'ada@example.com',
    'Fwd: Invoice',
    text(),
    pdf('own'),
    enclosed(sent('cy@example.org', 'Fwd', enclosed(INVOICE))),
  ),
  sent('ada@example.com', 'Fwd: Bill', FORWARDED_TEXT, pdf('inline')),
  sent('ada@example.com', 'See', enclosed(sent('cy@example.org', 'Fwd: Bill', FORWARDED_TEXT, pdf('both')))),
  sent('ada@example.com', 'Re: Contract', REPLY_TEXT, pdf('reply')),
])

test('--from also finds those who sent a file before it was forwarded', (t) => {
  const cwd = folderWith(t, { in: FORWARDS })
  const from = (sender) => pathsOf(cwd, '-t', 'pdf', '--from', sender).join(' ')
  assert.equal(from('example.net'), 'attached.pdf inline.pdf both.pdf')
  assert.equal(from('cy@'), 'attached.pdf both.pdf')
  assert.equal(from('ada@'), 'own.pdf attached.pdf inline.pdf both.pdf reply.pdf')
  assert.match(run(cwd, ['extract', 'in', '-n', '--from', 'billing']).stderr, /4 read .*, 3 filtered out/)
})

test('{original-sender} and the JSON name the first of them', (t) => {
  const cwd = folderWith(t, { in: FORWARDS })
  assert.deepEqual(pathsOf(cwd, '-t', 'pdf', '--name', '{original-sender} {stem}'), [
    'ada@example.com own',
    'billing@example.net attached',
    'shop@example.net inline',
    'shop@example.net both',
    'ada@example.com reply',
  ])
  const [own, nested, inline] = pathsOf(cwd, '-t', 'pdf', '--json').map((line) => JSON.parse(line))
  assert.deepEqual([own.origin, own.originalSender], [undefined, undefined])
  assert.deepEqual(
    nested.origin.map(({ message }) => message.from.address),
    ['cy@example.org', 'billing@example.net'],
  )
  assert.deepEqual(inline.originalSender, { name: 'Shop', address: 'shop@example.net' })
})

test('a forward of a forward leads to the first sender, but one of a reply does not lead to what that quotes', (t) => {
  const head = (from, subject) =>
    `From: ${from}\r\nSent: Sunday, March 2, 2025 10:00 AM\r\nTo: Ada\r\nSubject: ${subject}\r\n`
  const chain = (name, subject) => {
    const body = lines(
      'FYI',
      '',
      head('Cy <cy@example.org>', subject),
      'Here.',
      '',
      head('shop@example.net', 'Bill'),
      'Hi',
    )
    return sent('ada@example.com', 'FW: Bill', text(body), pdf(name))
  }
  const cwd = folderWith(t, { in: mbox([chain('a', 'FW: Bill'), chain('b', 'RE: Bill')]) })
  assert.deepEqual(pathsOf(cwd, '--name', '{original-sender} {stem}'), ['shop@example.net a', 'cy@example.org b'])
})

test('an attached message was first sent by its own author, whether or not it is opened', (t) => {
  const bill = mail(text('Pay 5.\r\n'), 'Bill', { from: 'billing@example.net' })
  const parts = [enclosed(bill), attached('b.eml', `${bill}Soon.`, 'application/octet-stream'), pdf('own')]
  const cwd = folderWith(t, { in: sent('ada@example.com', 'Fwd', text(), ...parts) })
  for (const how of ['both', 'keep']) {
    const flags = ['--attached-messages', how, '--from', 'example.net', '--name', '{original-sender}.{ext}']
    assert.deepEqual(pathsOf(cwd, ...flags), ['billing@example.net.eml', 'billing@example.net (2).eml'])
  }
})

const PLIST = '<?xml version="1.0"?><plist><dict><key>date-received</key><integer>1600000000</integer></dict></plist>'

test('a message with no Date goes by when it was received, and one with no time is never left out', (t) => {
  const undated = (name, headers = '') => headers + stored(name, [pdf(name)], { date: '' })
  const hops =
    'Received: by b (a; b);\n Fri, 2 Feb 2024 10:00:00 +0000 (UTC; x)\nReceived: by a; 1 Jan 2020 10:00 +0000\n'
  const cwd = folderWith(t, {
    'in/1.mbox': mbox([undated('hop', hops), undated('separator')]),
    // Windows allows no colon, so its programs put this before the flags.
    'in/2/cur/1700000000.M1P2.host;2,S': undated('maildir'),
    'in/3.eml': `Received: by a with id 20240101\n${undated('none')}`,
    'in/4.eml': `${hops}Date: soon\n${undated('unreadable')}`,
    'in/5.eml': hops + stored('dated', [pdf('dated')]),
    'in/6.emlx': `${undated('plist').length}\n${undated('plist')}${PLIST}`,
  })
  assert.deepEqual(pathsOf(cwd, '--name', '{date} {stem}'), [
    '2024-02-02 hop',
    '2025-03-03 separator',
    '2023-11-14 maildir',
    'undated none',
    '2024-02-02 unreadable',
    '2025-03-03 dated',
    '2020-09-13 plist',
  ])
  assert.deepEqual(pathsOf(cwd, '--since', '2025'), ['separator.pdf', 'none.pdf', 'dated.pdf'])
})

test('--type takes document, and a rare extension with its dot', (t) => {
  const names = ['a.docx', 'b.xls', 'c.zip', 'd.pfd', 'e.odt']
  const files = names.map((name) => attached(name, name, 'application/octet-stream'))
  const cwd = folderWith(t, { in: stored('x', [...files, attached('scan.dat', '%PDF-1.4', 'image/jpeg')]) })
  assert.match(pathsOf(cwd, '-t', 'document').join(' '), /^a.docx b.xls e.odt scan\S+$/)
  assert.deepEqual(pathsOf(cwd, '--exclude-type', 'document,.pfd'), ['c.zip'])
})

test('--exclude-quoted leaves out the pictures of the history', (t) => {
  const cwd = folderWith(t, { in: QUOTING_REPLY })
  assert.deepEqual(pathsOf(cwd, '--exclude-quoted'), ['new.png'])
  assert.deepEqual(
    pathsOf(cwd, '--json').map((line) => JSON.parse(line).quoted),
    [undefined, true],
  )
})
