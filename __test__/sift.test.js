'use strict'
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { PassThrough } = require('node:stream')
const { test } = require('node:test')
const { gzipSync } = require('node:zlib')
const { build, extractAttachments, sift, siftMailbox, siftSync } = require('..')
const { zip } = require('./support/archives')
const { SIGNED, file, html, image, lines, mail, mbox, mixed, multipart } = require('./support/mail')
const { attached, namesOf, part, png, rawFile, stored, temporaryFolder, text } = require('./support/mail')

const TICKET = mixed(multipart('related', SIGNED), file('a.pdf'))

test('the envelope is decoded, with groups flattened and ids in brackets', async () => {
  const headers = ['Cc: Team: "c d"@x, =?utf-8?Q?Zo=C3=AB?= <z@x>;', 'Reply-To: r@x', 'References: <1@x><2@x>']
  const got = await sift(mail(lines(...headers, 'In-Reply-To: 2@x', text()), '=?utf-8?Q?M=C3=A4rz?='))
  assert.deepEqual(got.from, { name: 'Ada', address: 'ada@example.com' })
  assert.deepEqual(got.cc, [{ address: '"c d"@x' }, { name: 'Zoë', address: 'z@x' }])
  assert.deepEqual([got.bcc, got.replyTo], [[], [{ address: 'r@x' }]])
  assert.deepEqual([got.inReplyTo, got.references], ['<2@x>', ['<1@x>', '<2@x>']])
  assert.deepEqual([got.date, got.headers[2]], [new Date('2025-03-03T09:30Z'), { name: 'Subject', value: 'März' }])
})

test('the files are those of smart mode, and a dropped one has its bytes and its reason', async () => {
  const { attachments, dropped } = await sift(TICKET)
  assert.deepEqual(namesOf(attachments), namesOf(await extractAttachments(TICKET, { mode: 'smart' })))
  const [{ filename, content, shown, width, height, rule, reason }] = dropped
  assert.deepEqual([filename, content.length, shown, width, height], ['logo.png', 28, true, 120, 40])
  assert.ok(rule && reason)
  assert.deepEqual(siftSync(TICKET), await sift(TICKET))
})

test('the body is whole', () => {
  const photo = image('a.png', 99, { disposition: 'inline' })
  const phone = siftSync(mixed(text('My <printer>'), photo, html('<p>is on fire</p>'), photo, text('Help')))
  assert.match(phone.text, /My <printer>\s+is on fire\s+Help/)
  assert.match(phone.html, /My &lt;printer&gt;.*is on fire.*Help/s)
  assert.equal(siftSync(mail(part(['Content-Type: text/plain; format=flowed'], 'one \r\nline'))).text, 'one line')
  assert.equal(siftSync(mail(multipart('alternative', [text('Once'), html('<b>Once</b>')]))).text, 'Once')
  assert.match(siftSync(TICKET).text, /^Attached\.\n\nRegards,\nAda/)
})

test('the body is found inside opaque S/MIME', () => {
  const der = (tag, ...content) => Buffer.concat([Buffer.of(tag, Buffer.concat(content).length), ...content])
  const oid = (last) => der(6, Buffer.from(`2a864886f70d0107${last}`, 'hex'))
  const inner = der(0x30, oid('01'), der(0xa0, der(4, Buffer.from(text('Signed words')))))
  const content = der(0x30, oid('02'), der(0xa0, der(0x30, der(2, Buffer.of(1)), der(0x31), inner, der(0x31))))
  const got = siftSync(mail(file('smime.p7m', { type: 'application/pkcs7-mime; smime-type=signed-data', content })))
  assert.deepEqual([got.text, got.attachments], ['Signed words', []])
})

test('a forwarded file names its first sender, and the forwarded text stays out of the body', () => {
  const inner = mail(multipart('mixed', [text('Inner'), file('a.pdf')]), 'Invoice', { from: 'billing@example.net' })
  const got = siftSync(mixed(text('Outer'), part(['Content-Type: message/rfc822'], inner)), {
    attachedMessages: 'open',
  })
  const { from, subject } = got.attachments[0].origin[0].message
  assert.deepEqual([from.address, subject, got.text], ['billing@example.net', 'Invoice', 'Outer'])
})

test('a body that has a name, or is enriched text, stands in where there is no other', () => {
  const named = (type) => part([`Content-Type: ${type}; name=a`], 'Words')
  const bodies = [
    multipart('mixed', [text('\r\n'), named('text/plain')]),
    named('text/html'),
    part(['Content-Type: text/enriched'], 'Words'),
  ]
  for (const body of bodies) assert.equal(siftSync(mail(body)).text, 'Words')
})

test('content that only looks like headers, or like base64, stays as it is', () => {
  const quoted = [
    'Content-Transfer-Encoding: base64\r\n\r\nplain words, here',
    'Server: x\r\nContent-Type: text/html\r\n\r\nvalue',
  ]
  for (const content of quoted)
    assert.equal(String(siftSync(mixed(rawFile('a.txt', content))).attachments[0].content), content)
  const question = 'Content-Type: application/json\r\n\r\nWhy 415?'
  assert.match(siftSync(mail(`\r\n${question}`)).text, /Content-Type.*Why 415/s)
  const licence = btoa(JSON.stringify({ licensed: 'to somebody who has a long name' }))
  const headers = ['Content-Type: application/octet-stream; name=a.lic', 'Content-Transfer-Encoding: 7bit']
  assert.equal(String(siftSync(mixed(part(headers, licence))).attachments[0].content), licence)
})

test('with openArchives, the files in an archive follow it', async () => {
  const inner = zip({ '../b.pdf': '%PDF b' })
  const bills = zip({ 'in/a.pdf': '%PDF a', 'logo.png': png(16, 16), 'more.zip': inner })
  const [word, report] = [zip({ '[Content_Types].xml': '<a/>' }), gzipSync('<a/>')]
  const raw = mixed(attached('bills.zip', bills), attached('a.docx', word), attached('r.xml.gz', report))
  assert.deepEqual(namesOf(siftSync(raw).attachments), ['bills.zip', 'a.docx', 'r.xml.gz'])
  const { attachments } = siftSync(raw, { openArchives: true })
  const names = ['bills.zip', 'a.pdf', 'logo.png', 'more.zip', 'b.pdf', 'a.docx', 'r.xml.gz', 'r.xml']
  assert.deepEqual(namesOf(attachments), names)
  assert.deepEqual(attachments[1].origin, [{ kind: 'archive', filename: 'bills.zip' }])
  assert.deepEqual(namesOf(await extractAttachments(raw, { mode: 'smart', openArchives: true })), names)
})

test('an archive that broke off warns, and a bomb is refused', () => {
  const cut = zip({ 'a.pdf': '%PDF a', 'b.pdf': 'b'.repeat(500) }, 0).subarray(0, 300)
  const { attachments, warnings } = siftSync(mixed(attached('a.zip', cut)), { openArchives: true })
  assert.deepEqual([namesOf(attachments), warnings[0].code], [['a.zip', 'a.pdf'], 'WRAPPER_DAMAGED'])
  const bomb = mixed(attached('a.gz', gzipSync(Buffer.alloc(5e6))))
  assert.throws(() => siftSync(bomb, { openArchives: true, limits: { maxBytes: 1e6 } }), { code: 'ERR_MAIL_LIMIT' })
})

test('an unknown option is named', async () => {
  await assert.rejects(sift(TICKET, { mode: 'smart' }), { name: 'TypeError', message: /options\.mode/ })
  assert.throws(() => siftSync(TICKET, { limits: { maxbytes: 1 } }), { name: 'TypeError', message: /maxbytes/ })
})

test('a signal stops a stream that has nothing to give', async () => {
  const [stream, controller] = [new PassThrough(), new AbortController()]
  const result = sift(stream, { signal: controller.signal })
  setImmediate(() => controller.abort())
  await assert.rejects(result, { name: 'AbortError' })
  assert.ok(stream.destroyed)
})

test('siftMailbox gives each message of an mbox', async (t) => {
  const at = path.join(temporaryFolder(t), 'in.mbox')
  fs.writeFileSync(at, mbox([stored('One', [file('a.pdf')]), stored('Two')]))
  const seen = []
  for await (const { source, mail } of siftMailbox(at))
    seen.push([source.number, mail.subject, mail.attachments.length])
  assert.deepEqual(seen, [
    [1, 'One', 1],
    [2, 'Two', 0],
  ])
})

test('build takes what sift gives', async () => {
  const got = await sift(TICKET)
  const eml = await build({ to: got.from, html: got.html, attachments: [...got.attachments, ...got.dropped] })
  assert.match(eml, /^To: "?Ada"? <ada@example.com>/m)
  assert.match(eml, /multipart\/related.*Content-ID: <logo>/s)
  const again = await sift(eml)
  assert.deepEqual([again.attachments[0].content, again.dropped[0].shown], [got.attachments[0].content, true])
})

test('build writes a Bcc only when asked, and a draft needs no recipient', async () => {
  assert.doesNotMatch(await build({ to: 'a@x', bcc: 'b@x' }), /b@x/)
  assert.match(await build({ bcc: 'b@x' }, { keepBcc: true }), /^Bcc: b@x/m)
  assert.match(await build({ text: 'Later' }, { draft: true }), /Later/)
  await assert.rejects(build({ text: 'Later' }), { code: 'ERR_MIME_NO_RECIPIENT' })
})

test('build loses no recipient, and writes each header in a form that servers take', async () => {
  await assert.rejects(build({ to: ['a@x', { name: 'Ben Roe' }] }), { code: 'ERR_MIME_NO_ADDRESS' })
  await assert.rejects(build({ to: { address: 'Ben Roe' } }), { code: 'ERR_MIME_NO_ADDRESS' })
  for (const address of ['a@x, Bob <b@x>', 'a@x\tb@x'])
    assert.deepEqual(siftSync(await build({ to: { address } })).to, [{ address: 'a@x' }, { address: 'b@x' }])
  const unsubscribe = `<https://example.com/${'u'.repeat(1200)}>`
  const from = ['jo@münchen.example', 'al@x']
  const eml = await build({ from, to: 'Zoë <a@x> Bob <b@x>', headers: { 'List-Unsubscribe': unsubscribe } })
  assert.match(eml, /^Sender: <?jo@xn--mnchen-3ya\.example/m)
  assert.ok(eml.replaceAll('\r\n ', '').includes(unsubscribe) && eml.split('\r\n').every((line) => line.length <= 998))
  assert.deepEqual(siftSync(eml).to, [
    { name: 'Zoë', address: 'a@x' },
    { name: 'Bob', address: 'b@x' },
  ])
})

test('every named character reference is decoded, in WebAssembly too', () => {
  const table = fs.readFileSync(path.join(__dirname, '../src/html/from_text/entity-names.tsv'), 'utf8')
  const rows = Array.from(table.matchAll(/^(\w+)\t(\w+)/gm), ([, code, name]) => ({
    name,
    character: String.fromCodePoint(parseInt(code, 16)),
  }))
  // Text from HTML has no invisible characters, and only plain spaces.
  const visible = rows.filter(({ character }) => !/[\s\p{Cf}]/u.test(character))
  assert.ok(visible.length > 1000)
  const got = siftSync(mail(html(visible.map(({ name }) => `&${name};`).join(' ')))).text.split(/\s/)
  const misread = visible.filter(({ character }, index) => got[index] !== character)
  assert.deepEqual(misread, [])
})
