'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { simpleParser } = require('mailparser')
const { build, toEmailAddress } = require('..')

const to = 'ben@example.org'
const headOf = (eml) => eml.slice(0, eml.indexOf('\r\n\r\n') + 2)
const typesOf = (eml) => Array.from(eml.matchAll(/^Content-Type: ([^;\r]+)/gm), (match) => match[1]).join(' ')

test('the callback fires once, before build returns', async () => {
  for (const options of [[], [null], [{}]]) {
    const calls = []
    assert.equal(
      build({ to }, ...options, (...args) => calls.push(args)),
      undefined,
    )
    assert.deepEqual(
      calls.map(([error, eml]) => [error, typeof eml]),
      [[null, 'string']],
    )
    assert.match(await build({ to }, ...options), /^To: ben@example.org\r\n/)
  }
  let count = 0
  assert.throws(() => build({ to }, () => assert.fail(`call ${++count}`)), { message: 'call 1' })
  assert.equal(count, 1)
})

test('errors reach the callback or the Promise', async () => {
  const long = 'x'.repeat(1 << 24)
  for (const [data, expected] of [
    [null, { code: 'ERR_INVALID_ARG_TYPE', message: "Argument 'data' expected to be an object!" }],
    [
      { cc: [], to: [] },
      { code: 'ERR_MIME_NO_RECIPIENT', message: "Missing 'To' e-mail address!" },
    ],
    [
      { to, attachments: [{ name: 'a' }] },
      { name: 'TypeError', message: /attachments\[0\]\.data/ },
    ],
    [{ to, headers: { 'X\r\nBcc': 'x' } }, { code: 'ERR_MIME_HEADER_INJECTION' }],
    [{ to, headers: { 'Bcc: x': 'x' } }, { code: 'ERR_MIME_HEADER_NAME' }],
    [{ to, attachments: Array(5000).fill({ data: long }) }, { code: 'ERR_MIME_TOO_LONG' }],
  ]) {
    await assert.rejects(build(data), expected)
    const errors = []
    build(data, (error) => errors.push(error))
    assert.equal(errors.length, 1)
    assert.throws(() => {
      throw errors[0]
    }, expected)
  }
})

test('a plain message', async () => {
  const data = Object.freeze({
    headers: Object.freeze({ 'X-Tag': ['a', 'b'], 'X-None': undefined, subject: 'old' }),
    from: 'ada@example.com',
    to: { name: 'Ben Roe', email: to },
    subject: 'Sum',
    date: new Date('2025-03-03T09:30:00Z'),
    text: 'a\nb\n',
  })
  const eml = await build(data)
  assert.equal(
    eml.replace(/<[0-9a-f]{24}@/, '<ID@'),
    `X-Tag: a
X-Tag: b
Subject: Sum
From: ada@example.com
To: "Ben Roe" <ben@example.org>
Date: Mon, 3 Mar 2025 09:30:00 +0000
Message-ID: <ID@example.com>
MIME-Version: 1.0
Content-Type: text/plain; charset=utf-8
Content-Transfer-Encoding: 7bit

a
b
`.replaceAll('\n', '\r\n'),
  )
  assert.notEqual(await build(data), eml)
  assert.doesNotMatch(await build({ to }), /^From:/m)
})

test('the structure follows the content', async () => {
  const [text, html] = ['t', '<img src="a b.png"><img src="CID:c%40x">']
  const image = { name: 'a b.png', contentType: 'image/png', inline: true, data: 'i' }
  const pdf = { mimeType: 'application/pdf', inline: true, data: new Uint8Array([0, 1, 2, 3]).subarray(1) }
  for (const [data, types] of [
    [{}, 'text/plain'],
    [{ html }, 'text/html'],
    [{ text, html }, 'multipart/alternative text/plain text/html'],
    [{ attachments: [pdf] }, 'multipart/mixed application/pdf'],
    [{ text, attachments: [image] }, 'multipart/mixed text/plain image/png'],
    [{ html, attachments: [{ id: '<c@x>', data: '' }] }, 'multipart/related text/html application/octet-stream'],
  ]) {
    assert.equal(typesOf(await build({ to, ...data })), types)
  }
  const eml = await build({ to, text, html, attachments: [image, pdf] })
  assert.equal(
    typesOf(eml),
    'multipart/mixed multipart/alternative text/plain multipart/related text/html image/png application/pdf',
  )
  assert.match(eml, /^Content-Location: a b\.png\r$/m)
  assert.ok(eml.includes(html))
  assert.match(eml, /filename="attachment_2"[^]*\r\n\r\nAQID\r\n/)
})

test('no value injects a header or a recipient', async () => {
  for (const eol of ['\n', '\r', '\r\n', '\r\n\r\n']) {
    for (const start of ['a', 'ä', 'a/b; c=']) {
      const bad = `${start}${eol}Evil: 1`
      const eml = await build({
        from: bad,
        to: { name: bad, email: bad },
        subject: bad,
        headers: { X: bad, References: bad, 'Reply-To': bad, 'Content-Type': `multipart/mixed; boundary="${bad}"` },
        attachments: [
          { name: bad, contentType: bad, cid: bad, data: '' },
          { name: bad, inline: true, data: '' },
        ],
      })
      assert.doesNotMatch(eml, /^Evil|\r(?!\n)|(?<!\r)\n/m)
      assert.equal((await simpleParser(eml)).attachments.length, 2)
    }
  }
  assert.match(await build({ to: { email: 'a@x>, <evil@y' } }), /^To: <"a@x>, <evil"@y>\r\n/)
})

test('the headers of real mail', async () => {
  const headers = {
    Received: ['from a\r\nby b', 'from c'],
    ['__proto__']: 'just a header',
    'X Odd': 'Grüße =?utf-8?Q?=C3=A4?= end',
    To: 'Jörg <j@example.org>,\r\nTeam Ü: "Roe, Ben" <b@example.org>;',
    References: '<0123456789@example.org>'.repeat(100),
    'X-Long': 'x'.repeat(3000),
    date: 'Mon, 03 Mar 2025 10:30:00 +0100',
    'Message-Id': '<1@x>',
    'Mime-Version': '1.0',
    'Content-type': 'application/pdf;\r\nname="a.pdf"',
    'Content-Transfer-Encoding': 'base64',
    'Content-Disposition': 'attachment',
    'Content-Length': '4',
  }
  const attachments = [{ name: 'ä.pdf', contentType: 'application/pdf;\r\nname="ä.pdf"', data: 'x' }]
  const eml = await build({ headers, date: new Date(NaN), text: 'hi', attachments })
  assert.match(eml, /^(?:[ -~]{0,998}\r\n)+$/)
  assert.match(eml, /^Received: from a by b\r\nReceived: from c\r\n__proto__: just a header\r\nX-Odd: =\?/)
  assert.deepEqual(headOf(eml).match(/^(date|message-id|mime-version|content-[\w-]+):/gim), [
    'date:',
    'Message-Id:',
    'Mime-Version:',
    'Content-Type:',
  ])
  const mail = await simpleParser(eml)
  assert.deepEqual(mail.to.value, [
    { name: 'Jörg', address: 'j@example.org' },
    { name: 'Team Ü', group: [{ name: 'Roe, Ben', address: 'b@example.org' }] },
  ])
  assert.equal(mail.references.length, 100)
  assert.deepEqual([mail.text, mail.attachments[0].filename], ['hi', 'ä.pdf'])
  assert.match(await build({ headers, date: new Date('2025-03-03T09:30:00Z') }), /10:30:00 \+0100/)
  assert.match(await build({ headers, date: new Date(0) }), /^Date: Thu, 1 Jan 1970/m)
})

test('a given Content-Type is used as far as it fits', async () => {
  const typed = async (type, data) => headOf(await build({ to, headers: { 'Content-Type': type }, ...data }))
  assert.match(await typed('multipart/mixed;\r\nboundary=mine', { text: 'a' }), /multipart\/mixed; boundary="mine"/)
  assert.match(await typed('multipart/mixed; boundary=mine', { text: '--mine' }), /text\/plain/)
  assert.match(await typed('multipart/signed; boundary=mine', { text: 'a', html: 'b' }), /alternative; boundary="=_/)
  assert.match(
    await typed('text/plain; charset=koi8-r; format=flowed; x=y', { text: 'я' }),
    /plain; charset=utf-8; x=y/,
  )
})

test('text reads back exactly', async () => {
  const texts = [
    'a',
    'a ',
    'a \n',
    'ä\rb c d e f g',
    '\0',
    '日本語'.repeat(99),
    ...[74, 75, 76, 77, 150, 2000].map((n) => 'x'.repeat(n)),
  ]
  for (const text of texts) {
    const eml = await build({ to, text })
    assert.match(eml, /^(?:[ -~]{0,76}\r\n)+$/)
    assert.equal((await simpleParser(eml)).text, text)
  }
  assert.equal((await simpleParser(await build({ to, subject: 'a\ud800' }))).subject, 'a\ufffd')
})

test('a subject that the caller encoded is not encoded twice', async () => {
  const subjectOf = async (data) => (await simpleParser(await build({ to, ...data }))).subject
  const subject = '=?utf-8?Q?M=C3=A4rz?='
  assert.equal(await subjectOf({ subject }), 'März')
  assert.equal(await subjectOf({ subject: '=?utf-8?Q?a?=' }), '=?utf-8?Q?a?=')
  assert.equal(await subjectOf({ subject, headers: { Subject: `=?utf-8?B?${btoa(subject)}?=` } }), subject)
})

test('an attached message keeps its bytes, and is never a message in base64', async () => {
  for (const [data, type] of [
    ['Subject: a\r\n\r\nb\r\n', 'message/rfc822; name="a.eml"\r\nContent-Transfer-Encoding: 7bit'],
    ['Subject: a\n\nb\n', 'application/octet-stream; name="a.eml"\r\nContent-Transfer-Encoding: base64'],
    ['Subject: \xe4\r\n\r\n', 'application/octet-stream; name="a.eml"\r\nContent-Transfer-Encoding: base64'],
  ]) {
    const bytes = Buffer.from(data, 'latin1')
    const eml = await build({ to, attachments: [{ name: 'a.eml', contentType: 'message/rfc822', data: bytes }] })
    assert.ok(eml.includes(type))
    assert.deepEqual((await simpleParser(eml)).attachments[0].content, bytes)
  }
})

test('toEmailAddress', () => {
  for (const [data, expected] of [
    [{ name: 'Adä', email: 'a@x' }, '"Adä" <a@x>'],
    [{ email: 'a@x' }, '<a@x>'],
    [{ name: 'Ada' }, '"Ada"'],
    [{ name: 'A "B" \\', email: 'a@x' }, '"A \\"B\\" \\\\" <a@x>'],
    [{ email: '"a b"@x' }, '<"a b"@x>'],
    [[{ name: 'A', email: 'a@x' }, 'b@x', {}, null, { email: 'c@x' }], '"A" <a@x>, b@x, <c@x>'],
    ['any text', 'any text'],
    [undefined, ''],
    [null, ''],
    [{}, ''],
  ]) {
    assert.equal(toEmailAddress(data), expected)
  }
})
