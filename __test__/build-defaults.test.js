'use strict'
// With no options, `build` leaks no recipient, and loses or mislabels nothing of a message that it is handed back.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { simpleParser } = require('mailparser')
const { build, read, sift } = require('..')
const { zip } = require('./support/archives')
const { SIGNED, file, html, lines, mail, mixed, multipart, namesOf, part, png, text } = require('./support/mail')
const { tnef } = require('./support/wrappers')

const to = 'dev@example.org'
const sent = async (draft, options) => simpleParser(await build(draft, options), { keepCidLinks: true })
const addressesOf = (field) => (field?.value ?? []).map(({ address }) => address).filter(Boolean)
const attachedMessage = (raw) => file('inner.eml', { type: 'message/rfc822', content: raw })

const DELIVERED = lines(
  'Delivered-To: blind@example.net',
  'Received: by mx.example.net for <blind@example.net>; Mon, 3 Mar 2025 09:30:00 +0000',
  'Authentication-Results: mx.example.net; dkim=pass',
  'DKIM-Signature: v=1; d=example.com',
  'Cc: cy@example.net',
  'Bcc: blind@example.net',
  mail(text()),
)

for (const [name, parse] of Object.entries({ read, sift })) {
  test(`after ${name}, new recipients leave no trace of the old`, async () => {
    const original = structuredClone(await parse(DELIVERED))
    const withoutCc = { ...original, to }
    delete withoutCc.cc
    for (const draft of [withoutCc, ...[[], null, '', undefined].map((cc) => ({ ...original, to, cc }))]) {
      assert.doesNotMatch(await build(draft), /ben@|cy@|blind@/)
    }
    assert.doesNotMatch(await build({ ...original, cc: undefined }), /cy@/)
    assert.match(await build({ headers: original.headers, to: original.to }), /^Cc: cy@/m)
    assert.match(await build({ headers: { Cc: 'cy@example.net' }, to }), /^Cc: cy@/m)
  })

  test(`after ${name}, a personal link goes with its recipient, and a receipt with its author`, async () => {
    const link = ['List-Unsubscribe: <https://example.com/?t=1>', 'List-Unsubscribe-Post: List-Unsubscribe=One-Click']
    const original = await parse(lines(...link, 'Disposition-Notification-To: desk@example.com', mail(text())))
    const kept = async (fields) => (await build({ ...original, ...fields })).match(/^(List|Disposition)(?=-)/gm)
    assert.deepEqual(await kept({}), ['List', 'List', 'Disposition'])
    assert.deepEqual(await kept({ to }), ['Disposition'])
    assert.deepEqual(await kept({ from: to }), ['List', 'List'])
  })

  test(`after ${name}, a blind recipient is named only with keepBcc`, async () => {
    const original = await parse(DELIVERED)
    assert.doesNotMatch(await build(original), /blind@/)
    assert.deepEqual(addressesOf((await sent(original)).cc), ['cy@example.net'])
    assert.deepEqual(addressesOf((await sent(original, { keepBcc: true })).bcc), ['blind@example.net'])
    assert.doesNotMatch(await build({ ...original, bcc: [] }, { keepBcc: true }), /blind@/)
  })

  test(`after ${name}, headers alone keep their recipients, and no signature`, async () => {
    const eml = await build({ headers: (await parse(DELIVERED)).headers, from: to, text: 'New' })
    assert.match(eml, /^Cc: cy@example.net\r\n[^]*^To: ben@example.org\r$/m)
    assert.doesNotMatch(eml, /dkim/i)
  })

  test(`after ${name}, a group that names no one stays`, async () => {
    const original = await parse(lines('To: undisclosed-recipients:;', text()))
    assert.match(await build({ ...original, to: [] }), /^To: undisclosed-recipients:;\r$/m)
  })

  test(`after ${name}, a decoded name is no recipient`, async () => {
    for (const cc of ['=?utf-8?Q?e=40x.org=2C_team?=:;', '=?utf-8?Q?e=40x.org=2C_Ben?= <ben@example.org>']) {
      const original = await parse(lines(`Cc: ${cc}`, mail(text())))
      for (const draft of [original, { headers: original.headers }]) {
        assert.ok(!addressesOf((await sent(draft)).cc).includes('e@x.org'), cc)
      }
    }
  })

  test(`after ${name}, new text is not flowed`, async () => {
    const original = await parse(mail(part(['Content-Type: text/plain; format=flowed; delsp=yes'], 'un \r\nbroken')))
    for (const copy of [original, JSON.parse(JSON.stringify(original))]) {
      assert.equal((await sent({ ...copy, text: 'Total: \n12' })).text.trim(), 'Total: \n12')
    }
  })

  test(`after ${name}, a text file keeps its charset, and an invitation its method`, async () => {
    const content = Buffer.from('Gr\xfc\xdfe', 'latin1')
    const note = file('a.txt', { type: 'text/plain; charset=iso-8859-1', content })
    const invitation = file('a.ics', { type: 'text/calendar; method=REQUEST', content: 'BEGIN:VCALENDAR' })
    const { attachments } = await sift(await build(await parse(mixed(text(), note, invitation))))
    assert.deepEqual([attachments[0].content, attachments[0].charset], [content, 'iso-8859-1'])
    assert.equal(attachments[1].method, 'REQUEST')
  })
}

test("read's strings keep a decoded name apart from the addresses", async () => {
  const raw = lines('Cc: =?utf-8?Q?e=40x.org=2C_Cy?= <cy@example.net>', mail(text()))
  const original = await read(raw, { addressFormat: 'string' })
  assert.equal(original.cc, '"e@x.org, Cy" <cy@example.net>')
  assert.deepEqual(addressesOf((await sent(original)).cc), ['cy@example.net'])
})

test('a name with commas is one name', async () => {
  const { to: field } = await sent({ to: 'Acme, Inc., Sales <a@example.org>, b@example.org' })
  assert.deepEqual(field.value, [
    { name: 'Acme, Inc., Sales', address: 'a@example.org' },
    { name: '', address: 'b@example.org' },
  ])
})

test('domains follow UTS 46', async () => {
  for (const [given, written] of [
    ['ben@example\u200b.com', 'ben@example.com'],
    [{ address: 'ben@MÜNCHEN。example' }, 'ben@xn--mnchen-3ya.example'],
  ]) {
    assert.ok((await build({ to: given })).startsWith(`To: <${written}>\r\n`))
  }
  await assert.rejects(build({ to: 'ben@exam\u200dple.com' }), { code: 'ERR_MIME_DOMAIN' })
})

test('a cc or a bcc is enough', async () => {
  assert.match(await build({ cc: to }), /^Cc: dev@example.org\r\n/)
  for (const draft of [{ bcc: to }, { headers: { BCC: to } }]) assert.doesNotMatch(await build(draft), /dev@/)
})

test('a sifted message keeps the pictures that its HTML shows, and no other that was dropped', async () => {
  const original = await sift(mail(multipart('related', SIGNED)))
  assert.deepEqual(namesOf(original.dropped), ['logo.png'])
  const [logo, ...others] = (await sent(original)).attachments
  assert.deepEqual([logo.cid, logo.related, logo.content, others], ['logo', true, original.dropped[0].content, []])
  assert.deepEqual((await sent({ ...original, html: '<p>New</p>' })).attachments, [])
})

test('a picture in a data: URL is not attached as well', async () => {
  const url = `data:image/png;base64,${png(900, 700, 600).toString('base64')}`
  const original = await sift(mail(html(`<p>See:</p><img src="${url}">`)))
  assert.equal(original.attachments.length + original.dropped.length, 1)
  assert.deepEqual((await sent(original)).attachments, [])
})

test('a file is not attached beside the message or archive that holds it', async () => {
  const archive = file('a.zip', { type: 'application/zip', content: zip({ 'in.txt': 'zipped' }) })
  const raw = mixed(text(), attachedMessage(mixed(text(), file('in.pdf'))), archive, file('own.pdf'))
  const original = await sift(raw, { openArchives: true })
  assert.deepEqual(namesOf(original.attachments), ['inner.eml', 'in.pdf', 'a.zip', 'in.txt', 'own.pdf'])
  assert.deepEqual(namesOf((await sent(original)).attachments), ['inner.eml', 'a.zip', 'own.pdf'])

  const attachments = original.attachments.filter(({ filename }) => filename !== 'inner.eml')
  assert.deepEqual(namesOf((await sent({ ...original, attachments })).attachments), ['in.pdf', 'a.zip', 'own.pdf'])
})

test("the files of a message's own winmail.dat are attached, and those of attached TNEF are not", async () => {
  const content = tnef('in.pdf', '%PDF in')
  const original = await sift(mixed(text(), file('winmail.dat', { type: 'application/ms-tnef', content })))
  assert.deepEqual(namesOf((await sent(original)).attachments), ['in.pdf'])

  const origin = [{ kind: 'tnef', filename: 'other.dat', message: {} }]
  const { attachments } = await sent({
    to,
    html: '<img src="cid:logo">',
    attachments: [
      { filename: 'other.dat', contentType: 'application/ms-tnef', content },
      { ...original.attachments[0], origin },
    ],
    dropped: [{ filename: 'logo.png', cid: 'logo', content: png(24, 24), origin }],
  })
  assert.deepEqual(namesOf(attachments), ['other.dat'])
})

test('a file that was cut short says so in its name', async () => {
  const original = await sift(mixed(text(), file('a.pdf', { content: '%PDF'.padEnd(900) })).slice(0, -200))
  assert.deepEqual(namesOf((await sent(original)).attachments), ['a (incomplete).pdf'])
})

test("nodemailer's encoding is decoded", async () => {
  const bytes = Buffer.of(0, 0xfb, 0xff, 0x41)
  for (const encoding of ['base64', 'base64url', 'hex', 'latin1', 'binary']) {
    const attachments = [bytes.toString(encoding), bytes].map((content) => ({ content, encoding }))
    for (const { content } of (await sent({ to, attachments })).attachments) assert.deepEqual(content, bytes, encoding)
  }
  await assert.rejects(build({ to, attachments: [{ content: 'not hex', encoding: 'hex' }] }), {
    code: 'ERR_INVALID_ARG_VALUE',
    message: /attachments\[0\]\.encoding/,
  })
})

test("nodemailer's path and href are refused", async () => {
  for (const draft of [
    { attachments: [{ path: 'a.pdf' }] },
    { attachments: [{ href: 'https://example.org/a.pdf' }] },
    { html: { path: 'a.html' } },
  ]) {
    await assert.rejects(build({ to, ...draft }), { code: 'ERR_INVALID_ARG_VALUE', message: /pass the bytes/ })
  }
})

test("a file's type comes from its name, and its name is in Content-Type too", async () => {
  for (const filename of ['a.pdf', 'März "1".pdf', `${'long '.repeat(40)}.pdf`]) {
    const eml = await build({ to, attachments: [{ filename, content: '%PDF' }] })
    const [found] = (await simpleParser(eml.replace(/^Content-Disposition:.*(\r\n .*)*\r\n/m, ''))).attachments
    assert.deepEqual([found.filename, found.headers.get('content-type').value], [filename, 'application/pdf'])
  }
  const stale = { filename: 'new.pdf', contentType: 'application/pdf; name="old.pdf"', content: '' }
  assert.doesNotMatch(await build({ to, attachments: [stale] }), /old\.pdf/)
})
