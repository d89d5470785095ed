'use strict'
// `reply` and `forward`. Each draft is written by `build`, and sent by nodemailer to a server on loopback.
const assert = require('node:assert/strict')
const { once } = require('node:events')
const { buffer } = require('node:stream/consumers')
const { describe, test } = require('node:test')
const { simpleParser } = require('mailparser')
const nodemailer = require('nodemailer')
const { SMTPServer } = require('smtp-server')
const { build, forward, reply, sift, siftSync } = require('..')
const { base64, file, html, lines, mail, multipart, namesOf, part, png, text } = require('./support/mail')

const [from, to] = ['Hilfe Büro <help@example.org>', 'dev@example.org']
const [SCREEN, PASTED, LOGO] = [png(700, 400), png(600, 300), png(24, 24)]
const picture = (cid, content) => file(`${cid}.png`, { type: 'image/png', disposition: 'inline', cid, content })
const PAGE = `<script>x()</script><p>It fails here:</p><img src="cid:screen"></blockquote></div><p>And <a href="cid:log">here</a>:</p>
  <img src="data:image/png;base64,${base64(PASTED)}"><img src="https://tracker.example/a.gif"><p>Regards</p><img src="cid:logo">`
const INNER = mail(multipart('mixed', [text('Grüße'), file('inner.pdf')]), 'Inner')
const TICKET = lines(
  'Cc: "Roe, Cy" <cy@example.com>, HELP@example.org, ada@example.com',
  'Bcc: secret@example.com',
  'References: <1@example.com>',
  mail(
    multipart('mixed', [
      multipart('related', [html(PAGE), picture('screen', SCREEN), picture('logo', LOGO)]),
      file('log.pdf', { cid: 'log' }),
      file('list.csv', { type: 'text/csv; charset=iso-8859-1', content: Buffer.from('ä\n', 'latin1') }),
      part(['Content-Type: message/rfc822', 'Content-Disposition: attachment; filename=inner.eml'], INNER),
    ]),
    'AW: [#7] Drucker läuft nicht',
    { from: '"Ada <b>" <ada@example.com>', messageId: '<2@example.com>' },
  ),
)

async function sendOnLoopback(draft, t) {
  let raw
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    onData: (stream, session, done) => buffer(stream).then((bytes) => ((raw = bytes), done()), done),
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close())
  await nodemailer.createTransport({ host: '127.0.0.1', port: server.server.address().port }).sendMail(draft)
  return raw
}

const addresses = (list) => list.map(({ address }) => address)
const shownIn = ({ attachments, html }) => attachments.filter(({ cid }) => cid && html.includes(`"cid:${cid}"`))

for (const [writer, write] of Object.entries({ build: (draft) => build(draft), nodemailer: sendOnLoopback })) {
  /** What mailparser and `sift` make of the message. */
  async function readBack(draft, t) {
    const raw = await write(draft, t)
    const [parsed, sifted] = [await simpleParser(raw, { keepCidLinks: true }), await sift(raw, { latest: true })]
    return { raw: String(raw), parsed, ...sifted }
  }

  describe(`through ${writer}`, () => {
    test('a reply is threaded, quotes safely with its pictures, and reads back as the answer', async (t) => {
      const sent = await readBack(reply(siftSync(TICKET), { from, text: 'Try <again>.', all: true }), t)
      assert.deepEqual(sent.from, { name: 'Hilfe Büro', address: 'help@example.org' })
      assert.deepEqual([sent.to, sent.cc].map(addresses), [['ada@example.com'], ['ben@example.org', 'cy@example.com']])
      assert.deepEqual(
        [sent.subject, sent.inReplyTo, sent.references],
        ['Re: [#7] Drucker läuft nicht', '<2@example.com>', ['<1@example.com>', '<2@example.com>']],
      )
      assert.doesNotMatch(sent.html, /<again>|<b>|<script| src="(https|data)/)
      assert.match(sent.html, /Regards.*<\/blockquote><\/div>\s*$/s)
      assert.equal(sent.html.split('</blockquote').length, 2)
      assert.deepEqual(
        shownIn(sent.parsed).map(({ content }) => content),
        [SCREEN, PASTED, LOGO],
      )
      assert.equal(sent.parsed.attachments.length, 3)
      assert.equal(sent.latest.text.trim(), 'Try <again>.')
      assert.deepEqual(
        sent.attachments.filter(({ quoted }) => !quoted),
        [],
      )
      assert.doesNotMatch(sent.raw, /secret@/)
    })

    test("a note keeps its own HTML and files, though it uses the sender's Content-ID", async (t) => {
      const own = png(500, 500)
      const attachments = [
        { name: 'own.png', data: new Uint8Array(own).buffer, cid: 'screen' },
        { filename: 'a.txt', content: 'w6Q=', encoding: 'base64' },
      ]
      const page = '<html><body><p>Like <b>this</b>:</p><img src="cid:screen"></body></html>'
      const sent = await readBack(reply(siftSync(TICKET), { from, html: page, attachments }), t)
      assert.match(sent.html, /^<html><body><p>Like <b>this.*<\/blockquote><\/div><\/body><\/html>/s)
      assert.match(sent.text, /^Like this:\n/)
      assert.deepEqual(
        shownIn(sent.parsed).map(({ content }) => content),
        [own, SCREEN, PASTED, LOGO],
      )
      assert.equal(String(sent.parsed.attachments.at(-1).content), 'ä')
    })

    test('a forward has its header block and each file once', async (t) => {
      const sent = await readBack(forward(siftSync(TICKET), { from, to, text: 'Yours.' }), t)
      assert.deepEqual([sent.subject, addresses(sent.to), sent.cc], ['Fwd: AW: [#7] Drucker läuft nicht', [to], []])
      assert.match(sent.latest.text, /^Yours\..*Subject: AW: \[#7\].*Cc: "Roe, Cy" <cy@example.com>.*It fails here:/s)
      assert.equal(sent.latest.forwardedFrom.address, 'ada@example.com')
      assert.equal(shownIn(sent.parsed).length, 3)
      assert.deepEqual(namesOf(sent.parsed.attachments.slice(3)), ['log.pdf', 'list.csv', 'inner.eml'])
      const [list, inner] = ['list.csv', 'inner.eml'].map((name) => sent.attachments.find((it) => it.filename === name))
      assert.deepEqual([list.charset, [...list.content]], ['iso-8859-1', [0xe4, 10]])
      assert.deepEqual([inner.contentType, String(inner.content)], ['message/rfc822', INNER])
      assert.doesNotMatch(`${sent.raw}${sent.text}${sent.html}`, /secret@/)
    })

    test('an original goes as a message with CRLF, or else byte for byte', async (t) => {
      const latin1 = Buffer.from(INNER.replaceAll('\r\n', '\n'), 'latin1')
      for (const [original, type, content] of [
        [INNER.replaceAll('\r\n', '\n'), 'message/rfc822', Buffer.from(INNER)],
        [latin1, 'application/octet-stream', latin1],
      ]) {
        const sent = await readBack(forward(siftSync(original), { from, to, text: 'Yours.', original }), t)
        const files = sent.parsed.attachments.map((it) => [
          it.filename,
          it.headers.get('content-type').value,
          it.content,
        ])
        assert.deepEqual([sent.text.trim(), files], ['Yours.', [['Inner.eml', type, content]]])
      }
    })
  })
}

test('plain text is quoted as text, in both bodies', async () => {
  const draft = reply(siftSync(mail(text('1 <i> 2\r\n> old'))), { from, text: 'Yes.' })
  assert.match(
    draft.text,
    /^Yes\.\n\nOn Mon, 03 Mar 2025 09:30:00 GMT, Ada <ada@example.com> wrote:\n> 1 <i> 2\n>> old\n$/,
  )
  assert.match(draft.html, /1 &lt;i&gt; 2/)
  assert.deepEqual(structuredClone(draft), draft)
})

test('with no address to answer, the reply is only a draft', async () => {
  const draft = reply(siftSync('From: Ada Roe:;\r\nSubject: Hi\r\n\r\nHello'), { from, text: 'Yes.' })
  await assert.rejects(build(draft), { code: 'ERR_MIME_NO_RECIPIENT' })
  assert.equal((await sift(await build(draft, { draft: true }), { latest: true })).latest.text.trim(), 'Yes.')
})

test('a file that was cut short is forwarded under a name that says so', () => {
  const cut = mail(multipart('mixed', [file('a.pdf', { content: Buffer.alloc(900) })])).slice(0, -300)
  assert.deepEqual(namesOf(forward(siftSync(cut), { from, to }).attachments), ['a (incomplete).pdf'])
})

test('bad arguments are refused, each with its code', () => {
  const ticket = siftSync(TICKET)
  for (const [call, code] of [
    [() => reply(TICKET, { from }), 'ERR_INVALID_ARG_TYPE'],
    [() => reply(sift(TICKET), { from }), 'ERR_INVALID_ARG_TYPE'],
    [() => reply(ticket), 'ERR_INVALID_ARG_TYPE'],
    [() => reply(ticket, { text: 'a' }), 'ERR_INVALID_ARG_TYPE'],
    [() => reply(ticket, { from: [] }), 'ERR_INVALID_ARG_VALUE'],
    [() => reply(ticket, { from, attachments: [{ path: 'a.pdf' }] }), 'ERR_INVALID_ARG_VALUE'],
    [() => reply(ticket, { from, limits: { maxRenderedBytes: 10 } }), 'ERR_MAIL_LIMIT'],
    [() => forward(ticket, { from }), 'ERR_INVALID_ARG_TYPE'],
    [() => forward(ticket, { from, to: { name: 'Dev Team' } }), 'ERR_MIME_NO_ADDRESS'],
    [() => forward(ticket, { from, to, original: true }), 'ERR_INVALID_ARG_TYPE'],
    [() => forward(ticket, { from, to, original: 'ticket.eml' }), 'ERR_NOT_EMAIL'],
  ]) {
    assert.throws(call, { code }, String(call))
  }
  assert.throws(() => reply(ticket, { from, bcc: to }), { name: 'TypeError', message: /bcc/ })
})
