'use strict'
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { PassThrough } = require('node:stream')
const { test } = require('node:test')
const { build, extractAttachments, linkImages, sift, siftMailbox, siftSync } = require('..')
const { SIGNED, file, html, image, lines, mail, mbox, mixed, multipart } = require('./support/mail')
const { namesOf, part, stored, temporaryFolder, text } = require('./support/mail')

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

test('linkImages rewrites attributes and CSS, and a URL stays a URL', () => {
  const page = '<style>p{background:url(cid:a)}</style><img src=cid:a><td style="background:url(\'cid:a\')">cid:a'
  const got = siftSync(mail(multipart('related', [html(page), image('a.png', 99, { cid: 'a' })])))
  const url = '/f?%22%27%29%3E%20'
  assert.equal(
    linkImages(got, () => '/f?"\')> '),
    `<style>p{background:url(${url})}</style><img src=${url}><td style="background:url('${url}')">cid:a`,
  )
  assert.match(linkImages(got), /<img src=data:image\/png;base64,iVBOR/)
  assert.equal(
    linkImages(got, () => undefined),
    page,
  )
  assert.equal(linkImages(siftSync(mail(text()))), undefined)
})

test('linkImages finds a picture by a bare name, and by a relative location', () => {
  const located = image('b.png', 98, { disposition: 'inline', headers: ['Content-Location: http://x/files/b.png'] })
  const page = part(
    ['Content-Type: text/html', 'Content-Location: http://x/a.html'],
    '<img src="a.png"><img src="files/b.png">',
  )
  const got = siftSync(mail(multipart('related', [page, image('a.png', 99, { disposition: 'inline' }), located])))
  assert.equal(
    linkImages(got, ({ size }) => `/${size}`),
    '<img src="/99"><img src="/98">',
  )
})

test('linkImages does not show the picture of an attached message that has the same id', () => {
  const inner = mail(multipart('related', [html('<img src="cid:a">'), image('inner.png', 9999, { cid: 'a' })]))
  const got = siftSync(mixed(html('<img src="cid:a">'), part(['Content-Type: message/rfc822'], inner)))
  assert.equal(linkImages(got), '<img src="cid:a">')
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
