'use strict'
// Beside mailparser itself, and where we differ on purpose.
const assert = require('node:assert/strict')
const { createHash } = require('node:crypto')
const { once } = require('node:events')
const { PassThrough, Readable, Transform } = require('node:stream')
const { buffer } = require('node:stream/consumers')
const { test } = require('node:test')
const { setTimeout } = require('node:timers/promises')
const original = require('mailparser')
const mailsift = require('..')
const { file, html, image, lines, mail, mixed, multipart, part, text } = require('./support/mail')

const { MailParser, simpleParser } = mailsift
const both = (use) => Promise.all([use(mailsift), use(original)])
const embedded = (raw, ...more) => part(['Content-Type: message/rfc822', ...more], raw)
const PICTURES = [html('<img src="cid:a"><img src="cid:b"><img src="cid:a">'), image('a.png', 30, { cid: 'a' })]
const MESSAGES = {
  'a ticket': mail(
    lines(
      'Bcc: Roe, Ben <b@x>, (c) Ada  B <a@xn--bcher-kva.example>',
      'Reply-To: G: "a b"@x;',
      'In-Reply-To: 1@x',
      'References: <0@x>\n\t<1@x>',
      'OTP-Token: "123"; origin="https://example.com"',
      'no colon',
      multipart('mixed', [
        text('é <b> x.org/@a @jo\ta@x.org\r\n\r\nhttp://x.org/a?b&c.'),
        multipart('related', PICTURES),
      ]),
    ),
  ),
  'only HTML': mail(html('<p>Total</p><p>12 €</p>')),
  'only a file': mail(file('a.pdf')),
  'attached messages': mixed(
    text(),
    embedded(mixed(text('Inner'), file('a.pdf')), 'Content-Disposition: inline'),
    embedded(mail(text('Unmarked'))),
    part(['Content-Type: message/delivery-status'], 'Status: 5.1.1'),
  ),
}
const OPTIONS = [
  undefined,
  ...['skipTextToHtml', 'skipHtmlToText', 'skipTextLinks', 'skipImageLinks', 'keepCidLinks', 'keepDeliveryStatus'],
  ...['ignoreEmbedded', 'defaultInlineEmbedded'],
  { maxInlinedImagesSize: 70 },
  { checksumAlgo: 'sha256' },
  { checksumAlgo: false },
  { defaultTextCharset: 'windows-1252' },
  { formatDateString: (date) => date.toISOString() },
].map((option) => (typeof option === 'string' ? { [option]: true } : option))

test('simpleParser gives what mailparser gives, under each option', async () => {
  for (const [name, raw] of Object.entries(MESSAGES)) {
    for (const options of OPTIONS) {
      // The pictures are a body of their own, whose rendering as text need not match to the letter.
      const given = name === 'a ticket' ? { ...options, skipHtmlToText: true } : options
      const [got, want] = await both(({ simpleParser }) => simpleParser(raw, given))
      assert.deepEqual(got, want, `${name}, ${Object.keys(options ?? {})}`)
    }
  }
})

test('a body with no charset is read in defaultTextCharset, or else in the one that is detected', async () => {
  const raw = Buffer.from(mail(text('caf\xe9')), 'latin1')
  const [got, want] = await both(({ simpleParser }) => simpleParser(raw, { defaultTextCharset: 'koi8-r' }))
  assert.deepEqual(got, want)
  const [detected, original] = await both(({ simpleParser }) => simpleParser(raw))
  assert.deepEqual([detected.text, original.text], ['café', 'caf\ufffd'])
})

test('HTML that is too long or too deep gives no text, and says why', async () => {
  for (const [page, options] of [['<p>Long</p>', { maxHtmlLengthToParse: 5 }], ['<div>'.repeat(1001)]]) {
    const [got, want] = await both(({ simpleParser }) => simpleParser(mail(html(page)), options))
    assert.deepEqual([got.text, got.textConversionError.message], ['', want.textConversionError.message])
  }
})

test('Iconv decodes the bodies that are not UTF-8, from a stream too', async () => {
  class Iconv extends Transform {
    constructor(charset) {
      super({ transform: (chunk, _, done) => done(null, `${charset}:${chunk}`) })
    }
  }
  const raw = mixed(
    part(['Content-Type: text/plain; charset=utf-8'], 'a'),
    part(['Content-Type: text/plain; charset=koi8-r'], 'b'),
  )
  assert.equal((await simpleParser(Readable.from([raw]), { Iconv })).text, 'a\nkoi8-r:b')
})

test('a callback may come second or third, and gets errors too', async () => {
  const call = (...args) =>
    new Promise((resolve) =>
      assert.equal(
        simpleParser(...args, (...got) => resolve(got)),
        undefined,
      ),
    )
  assert.equal((await call(MESSAGES['only HTML']))[1].subject, 'Test')
  assert.equal((await call(MESSAGES['a ticket'], { maxChildNodes: 2 }))[0].code, 'EMAXLEN')
  assert.throws(() => simpleParser(null), { name: 'TypeError', message: 'Input cannot be null or undefined.' })
})

test("errors are mailparser's, but parseRawEmail keeps ours", async () => {
  const many = mixed(...Array(1000).fill(text()))
  await assert.rejects(simpleParser(many), { code: 'EMAXLEN', message: 'Max allowed child nodes exceeded' })
  await assert.rejects(simpleParser(many, { maxHeadSize: 20 }), { code: 'EMAXLEN', message: /^Max header size/ })
  await assert.rejects(simpleParser(many, { limits: { maxBytes: 20 } }), { code: 'ERR_MAIL_LIMIT' })
  assert.ok((await mailsift.parseRawEmail(many)).text)
  await assert.rejects(mailsift.parseRawEmail(many, { limits: { maxParts: 9 } }), { code: 'ERR_MAIL_LIMIT' })
  await assert.rejects(simpleParser(mail(file('a')), { checksumAlgo: 'none' }), /"none" is not available/)
  const failure = new Error('gone')
  await assert.rejects(simpleParser(new PassThrough().destroy(failure)), (it) => it === failure)
  await assert.rejects(simpleParser(new PassThrough().destroy()))
})

test('a checksum is that of the file as sent, whatever becomes of its content', async () => {
  const contents = ['', 'abc', Buffer.alloc(1_500_000, 'abcdefg')]
  const raw = mixed(text(), ...contents.map((content) => file('a', { content })))
  for (const checksumAlgo of ['md5', 'sha256']) {
    const { attachments } = await simpleParser(raw, { checksumAlgo })
    for (const { content } of attachments) content.fill(0)
    assert.deepEqual(
      attachments.map(({ checksum }) => checksum),
      contents.map((content) => createHash(checksumAlgo).update(content).digest('hex')),
    )
  }
})

test('what mailparser loses is kept', async () => {
  const page = [html('<p style="background:url(cid:a)">'), file('a.svg', { type: 'image/svg+xml', cid: 'a' })]
  assert.match((await simpleParser(mail(multipart('related', page)))).html, /url\(data:image\/svg\+xml;base64,\w+=*\)/)
  assert.equal((await simpleParser(mail(part(['Content-Type: multipart/mixed; boundary=b'], 'Words')))).text, 'Words')
  assert.deepEqual((await simpleParser('References: <a><b>\n\n')).references, ['<a>', '<b>'])
  const parser = new MailParser().end(Buffer.from('Subject: Die Fr\xf6sche h\xfcpfen\n\n', 'latin1'))
  assert.equal((await once(parser, 'headers'))[0].get('subject'), 'Die Frösche hüpfen')
})

test('textAsHtml holds no markup from the text', () => {
  const converted = new MailParser().textToHtml(
    '<img> http://x.org/"onclick="a x.org/<b> javascript://x.org/%0aa "a"@x.org',
  )
  const tags = converted.match(/<[^>]*>/g).filter((tag) => !/^<(\/?p|\/a|a href="(https?|mailto):[^"<>]*")>$/.test(tag))
  assert.deepEqual(tags, [])
})

test('MailParser gives the same events, and waits for each release', async () => {
  const raw = mixed(multipart('related', PICTURES), file('b.pdf'))
  const [got, want] = await both(async ({ MailParser }) => {
    const [parser, events] = [new MailParser({ skipHtmlToText: true }), []]
    for (const name of ['headers', 'headerLines']) parser.on(name, (value) => events.push(name, value, parser.subject))
    parser.on('data', async (item) => {
      if (item.type === 'text') return events.push(item)
      const content = await buffer(item.content)
      await setTimeout(5)
      events.push(item.filename, content, item.size, item.checksum)
      item.release()
      assert.equal(item.release, null)
    })
    Readable.from(raw.match(/[^]{1,7}/g)).pipe(parser)
    await once(parser, 'end')
    const urlOf = ({ filename }, done) => done(null, `/${filename}`)
    events.push(await new Promise((resolve) => parser.updateImageLinks(urlOf, (...result) => resolve(result))))
    return [...events, parser.html, parser.text, parser.from]
  })
  assert.deepEqual(got, want)
})

test('MailParser ends with no input, emits its errors, and lets a writer reuse its chunk', async () => {
  assert.deepEqual(await new MailParser().end().toArray(), [{ type: 'text' }])
  const [error] = await once(new MailParser({ maxChildNodes: 1 }).end(mixed(text())), 'error')
  assert.equal(error.code, 'EMAXLEN')
  const [parser, chunk] = [new MailParser(), Buffer.from('Subject: Mine\n\n')]
  parser.write(chunk, () => (chunk.write('Subject: Else'), parser.end()))
  assert.equal((await once(parser, 'headers'))[0].get('subject'), 'Mine')
})

test("the helpers give mailparser's answers", async () => {
  const origins = [
    'https://a.com:8443',
    'https://a.com:443',
    'https://A.com',
    'http://a.com',
    'http://[::1]',
    'https://1.2.3',
  ]
  const tokens = [
    ...origins.map((origin) => `"1";origin="${origin}"`),
    '1',
    ['"1";origin="https://a.com"', '"2"'],
    null,
  ]
  const list = ['G: a@xn--bcher-kva.example;', '=?utf-8?B?YUB4?=@y, "é" <b@x>']
  const [got, want] = await both(({ MailParser, parseAddressHeader, parseOtpToken }) => {
    const parser = new MailParser()
    const { value } = parseAddressHeader(list)
    return [
      tokens.map((token) => parseOtpToken(token)),
      [undefined, { flatten: true }, { decodePunycode: false }].map((options) => ({
        ...parseAddressHeader(list, options),
      })),
      [parser.getAddressesHTML(value), parser.getAddressesText(value[0]), parser.ensureMessageIDFormat('a@x')],
      ['1 (High)', '3', 'Low', 'x'].map((priority) => parser.parsePriority(priority)),
    ]
  })
  assert.deepEqual(got, want)
})
