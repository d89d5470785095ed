'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const mailsift = require('..')
const {
  MBOX_SEPARATOR,
  SAMPLE,
  SAMPLE_HEADERS,
  SAMPLE_PDF_HEADERS,
  bounded,
  lines,
  rawFile,
} = require('./support/mail')

const { parse, read } = mailsift
const latin1 = (text) => Buffer.from(text, 'latin1')
const filesOf = (data) => data.attachments.map(({ name, data }) => [name, data.toString('latin1')])
const codesOf = (result) => result.warnings?.map(({ code }) => code)

const SAMPLE_DATA = {
  date: new Date('2025-03-03T09:30:00Z'),
  subject: 'März',
  from: { name: 'Ada', email: 'ada@example.com' },
  to: [{ email: 'ben@example.org' }, { email: 'cy@example.net' }],
  headers: SAMPLE_HEADERS,
  text: 'Hello\r\n',
  attachments: [
    {
      id: '<a@x>',
      name: 'a.pdf',
      contentType: 'application/pdf',
      mimeType: 'application/pdf',
      inline: false,
      data: Buffer.from('ABC'),
    },
  ],
}

/** Reads a message, and checks that the object from `parse` reads the same. */
async function readBothWays(eml, options) {
  const data = await read(eml, options)
  assert.deepEqual(await read(await parse(eml, options), options), data)
  return data
}

test('parse gives the structure, with CRLF whatever the input has', async () => {
  const body = [
    { boundary: 'b', part: { headers: { 'Content-Type': 'text/plain' }, body: 'Hello\r\n' } },
    { boundary: 'b', part: { headers: SAMPLE_PDF_HEADERS, body: 'QUJD\r\n' } },
  ]
  for (const eml of [SAMPLE, Buffer.from(SAMPLE), SAMPLE.replaceAll('\r\n', '\n')]) {
    assert.deepEqual(await parse(eml), { headers: SAMPLE_HEADERS, body })
  }
})

test('headers stay as written', async () => {
  const eml = lines(
    'A: 1 ',
    'a:2',
    'A: 3',
    'A: 4',
    'Empty: ',
    'X.Y:',
    '\tnext',
    '  line',
    '__proto__: p',
    'constructor: c',
  )
  const parsed = await parse(eml)
  assert.deepEqual(Object.keys(parsed), ['headers'])
  assert.deepEqual(Object.entries(parsed.headers), [
    ['A', ['1 ', '3', '4']],
    ['a', '2'],
    ['X.Y', 'next\r\nline'],
    ['__proto__', 'p'],
    ['constructor', 'c'],
  ])
  assert.deepEqual((await read(parsed)).headers, parsed.headers)
})

test('any character in a header comes through read', async () => {
  const value = `x${String.fromCharCode(...Array(0x3000).keys())}😀`.replace('\n', '')
  const { headers, subject } = await read(lines(`Subject: ${value}`, 'a"\\: b', '__proto__: p', '__proto__: q'))
  assert.deepEqual(Object.entries(headers), [
    ['Subject', value],
    ['a"\\', 'b'],
    ['__proto__', ['p', 'q']],
  ])
  assert.equal(subject, value.replace('\r', ' '))
})

test('read takes each form of a message', async () => {
  const bytes = Buffer.from(SAMPLE)
  const forms = [
    SAMPLE,
    bytes,
    new Uint8Array(bytes).buffer,
    SAMPLE.replaceAll('\r\n', '\n'),
    `\ufeff${SAMPLE}`,
    Buffer.from(`\ufeff${SAMPLE}`, 'utf16le'),
    `${bytes.length}\n${SAMPLE}<?xml version="1.0"?>\n<plist></plist>\n`,
    `${MBOX_SEPARATOR}\r\n${SAMPLE}`,
    JSON.parse(JSON.stringify(await parse(SAMPLE))),
  ]
  for (const form of forms) assert.deepEqual(await read(form), SAMPLE_DATA)
})

test('text that is not mail is no error', async () => {
  for (const text of ['', 'hello'])
    assert.deepEqual([await read(text), await parse(text)], [{ headers: {} }, { headers: {} }])
  assert.deepEqual(codesOf(await read('%PDF-1.7\n\nstream')), ['NOT_EMAIL'])
})

test('a callback fires once and at once, and what it throws goes to the caller', () => {
  for (const call of [read, parse]) {
    for (const args of [[SAMPLE], [SAMPLE, null], [7, {}]]) {
      const errors = []
      const callback = (error) => {
        errors.push(error?.code ?? error)
        throw new RangeError('mine')
      }
      assert.throws(() => call(...args, callback), RangeError)
      assert.deepEqual(errors, [args[0] === 7 ? 'ERR_INVALID_ARG_TYPE' : null])
    }
  }
})

test('wrong arguments get clear errors', async () => {
  for (const eml of [null, undefined, 7, {}, [], SAMPLE_DATA]) {
    await assert.rejects(read(eml), { message: 'Missing EML file content!', code: 'ERR_INVALID_ARG_TYPE' })
    await assert.rejects(parse(eml), { message: "Argument 'eml' expected to be string!" })
  }
  await assert.rejects(read(SAMPLE, { addressFormat: 'text' }), { code: 'ERR_INVALID_ARG_VALUE' })
  await assert.rejects(read({ headers: {}, body: 7 }), { code: 'ERR_INVALID_ARG_TYPE' })
  const cycle = { headers: {}, body: [] }
  cycle.body.push({ boundary: 'b', part: cycle })
  await assert.rejects(read(cycle), { code: 'ERR_INVALID_ARG_VALUE' })
})

test('headersOnly does not look at the body', async () => {
  const options = { headersOnly: true, limits: { maxParts: 1 } }
  const { date, subject, from, to, headers } = SAMPLE_DATA
  assert.deepEqual(await parse(SAMPLE, options), { headers })
  for (const eml of [SAMPLE, await parse(SAMPLE)])
    assert.deepEqual(await read(eml, options), { date, subject, from, to, headers })
})

test('the envelope: any case, repeats, folds, raw 8-bit text and odd dates', async () => {
  const eml = lines(
    'subject: Re: =?utf-8?Q?a_b?=',
    ' =?latin1?B?5A==?= x',
    'Subject: second',
    'TO: a@x',
    'To: Team: b@x;',
    'cc: none:;',
  )
  const { subject, to, cc } = await readBothWays(eml)
  assert.deepEqual([subject, to, cc], ['Re: a bä x', [{ email: 'a@x' }, { email: 'b@x' }], undefined])
  assert.equal((await readBothWays(latin1('Subject: Größe der Tür'))).subject, 'Größe der Tür')
  const raw = await readBothWays(
    latin1(lines('Subject: =?latin1?Q?Größe_der?= =?latin1?Q?_T=FCr?=', 'To: =?latin1?Q?Müller?= <m@x>')),
  )
  assert.deepEqual([raw.subject, raw.to.name], ['Größe der Tür', 'Müller'])
  assert.ok(Number.isNaN((await read('Date: soon')).date.getTime()))
  assert.deepEqual((await read('Date: March 3, 2025 09:30 GMT')).date, SAMPLE_DATA.date)
})

test('addressFormat gives the headers, unfolded and decoded', async () => {
  const eml = lines('From: "Roe, Ben" <b@x>', 'To: =?utf-8?Q?Ad=C3=A4?=', ' <a@x>', 'To: c@x')
  const { from, to, cc } = await readBothWays(eml, { addressFormat: 'string' })
  assert.deepEqual([from, to, cc], ['"Roe, Ben" <b@x>', 'Adä <a@x>, c@x', undefined])
})

test('the first text and HTML that are not files are the bodies', async () => {
  const named = lines('Content-Type: text/html; name=b.html', 'Content-Disposition: INLINE', '', 'b')
  const inner = lines('Subject: inner', '', 'x')
  const data = await readBothWays(
    bounded([
      rawFile('a.txt', 'a'),
      named,
      lines('', ''),
      lines('', 'text'),
      lines('content-type: TEXT/HTML', '', 'html'),
      lines('', 'footer'),
      lines('Content-Type: message/rfc822', 'Content-Disposition: inline', '', inner),
    ]),
  )
  assert.deepEqual([data.text, data.html], ['text', 'html'])
  assert.deepEqual(filesOf(data), [
    ['a.txt', 'a'],
    ['b.html', 'b'],
    [undefined, 'footer'],
    [undefined, inner],
  ])
  assert.deepEqual(
    data.attachments.map(({ mimeType, inline }) => [mimeType, inline]),
    [
      [undefined, false],
      ['text/html', true],
      ['text/plain', undefined],
      ['message/rfc822', true],
    ],
  )
})

test('a named part that is not marked as an attachment stands in for a missing body, and stays a file', async () => {
  const data = await readBothWays(bounded([lines('Content-Type: text/plain; name=mms.txt', '', 'Hi')]))
  assert.deepEqual([data.text, filesOf(data)], ['Hi', [['mms.txt', 'Hi']]])
  assert.equal((await readBothWays(rawFile('a.txt', 'a'))).text, undefined)
})

test('bodies are decoded from their charset and transfer encoding', async () => {
  const body = (charset, encoding, content) =>
    lines(`Content-Type: text/plain${charset}`, `Content-Transfer-Encoding: ${encoding}`, '', content)
  for (const [eml, text] of [
    [latin1(body('; CHARSET=koi8-r', '8bit', '\xe4\xc1\n')), 'Да\r\n'],
    [body('; charset=koi8-r', '8bit', '\xe4\xc1'), 'Да'],
    [body('; charset=koi8-r', '8bit', 'Да ä'), 'Да ä'],
    [body('; charset=koi8-r', 'quoted-printable', 'Да =E4=C1'), 'Да Да'],
    [body(' charset=koi8-r', 'quoted-printable', '=E4=C1'), 'Да'],
    [body('; charset=gbk', 'base64', 'xOO6wwo='), '你好\n'],
    [body('; charset=x-unknown', '8bit', 'ä'), 'ä'],
    [Buffer.from(body('; charset=us-ascii', '8bit', 'ä')), 'ä'],
    [body('; charset=utf-8', 'quoted-printable', '=F0=9F=\r\n=98=80_=ZZ'), '😀_=ZZ'],
    [body('', 'quoted-printable', '=E4=C3=B6'), 'äö'],
  ]) {
    assert.equal((await readBothWays(eml)).text, text, String(eml))
  }
})

test('a file that is not base64 keeps its exact bytes', async () => {
  const content = '\0\xff\x80\n\r\xc3\xa4\r\n'
  const eml = bounded([rawFile('a.bin', content), rawFile('b.txt', '\xc3\xa4\n\xe4')])
  assert.deepEqual(filesOf(await readBothWays(latin1(eml))), [
    ['a.bin', content],
    ['b.txt', '\xc3\xa4\n\xe4'],
  ])
  assert.equal(filesOf(await readBothWays(eml))[0][1], content)
  assert.deepEqual((await readBothWays(rawFile('a.json', '"ä"\n'))).attachments[0].data, Buffer.from('"ä"\n'))

  const parsed = await parse(latin1(eml))
  parsed.body[0].part.body = 'edited'
  assert.equal(filesOf(await read(parsed))[0][1], 'edited')
})

test('a multipart is split by the boundary that it really has', async () => {
  const body = lines('', '--real', rawFile('a.txt', 'a'), '--real--', '')
  for (const rest of ['', '; boundary=other', ' boundary=real']) {
    const data = await readBothWays(lines(`Content-Type: multipart/mixed${rest}`, body))
    assert.deepEqual([filesOf(data), data.warnings], [[['a.txt', 'a']], undefined])
  }
  assert.equal((await parse(lines('Content-Type: multipart/mixed', body))).body, body.slice(2))
  assert.deepEqual(filesOf(await readBothWays(bounded([rawFile('a', '1'), rawFile('b', '2')], 'grenzä'))), [
    ['a', '1'],
    ['b', '2'],
  ])
  assert.equal((await parse(bounded([rawFile('a', '1')], 'grenzä'))).body.length, 1)
  assert.equal((await readBothWays(lines('Content-Type: text/plain; boundary=real', body))).text, body.slice(2))
})

test('a multipart that cannot be split is an attachment, with a warning', async () => {
  const eml = lines('Content-Type: multipart/mixed; boundary=b', '', 'only this')
  const data = await readBothWays(eml)
  assert.deepEqual([filesOf(data), codesOf(data)], [[[undefined, 'only this']], ['BOUNDARY_NOT_FOUND']])
  const parsed = await parse(eml)
  assert.deepEqual(parsed.body, [])
  assert.deepEqual(codesOf(await read(structuredClone(parsed))), ['BOUNDARY_NOT_FOUND'])
})

test('a message that is cut anywhere in its parts says so', async () => {
  const cut = await readBothWays(SAMPLE.slice(0, SAMPLE.indexOf('JD')))
  assert.deepEqual([filesOf(cut), cut.attachments[0].incomplete, codesOf(cut)], [[['a.pdf', 'A']], true, ['TRUNCATED']])
  for (let end = SAMPLE.indexOf('--b') + 1; end < SAMPLE.length - 2; end++) {
    assert.ok((await readBothWays(SAMPLE.slice(0, end))).warnings, `cut at ${end}`)
  }
})

test('content that is not read gets a warning', async () => {
  assert.deepEqual(codesOf(await read(lines('Subject: a', 'No blank line before this'))), ['PART_WITHOUT_BODY'])
  assert.deepEqual(codesOf(await read(SAMPLE.replace('\r\n\r\n', '\r\njunk\r\n'))), ['PART_WITHOUT_BODY'])
})

test('a multipart is read although no blank line ends its headers', async () => {
  assert.deepEqual(await read(SAMPLE.replace('\r\n\r\n', '\r\n')), await read(SAMPLE))
})

test('limits hold for a message and for the object from parse', async () => {
  for (const limits of [{ maxBytes: 99 }, { maxParts: 2 }, { maxDepth: 0 }, { maxHeaderBytes: 99 }]) {
    const error = { code: 'ERR_MAIL_LIMIT', message: new RegExp(Object.keys(limits)[0]) }
    await assert.rejects(parse(SAMPLE, { limits }), error)
    for (const eml of [SAMPLE, await parse(SAMPLE)]) await assert.rejects(read(eml, { limits }), error)
  }
})

test('no depth overflows the stack once the limits are lifted', async () => {
  const opening = Array.from(
    { length: 50_000 },
    (_, n) => `Content-Type: multipart/mixed; boundary=${n}\r\n\r\n--${n}\r\n`,
  )
  const eml = `${opening.join('')}${rawFile('deep', 'x')}\r\n--0--`
  await assert.rejects(read(eml), { code: 'ERR_MAIL_LIMIT' })
  const data = await readBothWays(eml, { limits: { maxDepth: Infinity, maxParts: Infinity } })
  assert.deepEqual(filesOf(data), [['deep', 'x']])
})

test('a plugin decodes the bodies in its charset', async () => {
  const body = (type) => lines(`Content-Type: ${type}; charset=X-Mine`, '', 'abc')
  const eml = bounded([body('text/plain'), body('text/html'), body('text/csv')])
  const use = (encoder) => mailsift.useEncodingPlugin({ version: '1.0', encoding: 'x-MINE', encoder })

  use((content) => Buffer.from(`ä ${content}\n`))
  const data = await readBothWays(eml)
  assert.deepEqual([data.text, data.html, filesOf(data)], ['ä YWJj\r\n', 'ä YWJj\r\n', [[undefined, 'abc']]])

  const bytes = new Uint8Array(Buffer.from(eml))
  use(() => (bytes.length > 0 && structuredClone(bytes.buffer, { transfer: [bytes.buffer] }), 'moved'))
  const moved = await read(bytes)
  assert.deepEqual([bytes.length, moved.html, filesOf(moved)], [0, 'moved', [[undefined, 'abc']]])

  const thrown = new Error('mine')
  use(() => {
    throw thrown
  })
  assert.equal(await new Promise((resolve) => read(eml, resolve)), thrown)
  use(() => undefined)
  await assert.rejects(read(eml), { code: 'ERR_INVALID_ARG_TYPE' })
  assert.throws(() => use('no function'), { code: 'ERR_INVALID_ARG_TYPE' })
})

test('verbose prints each boundary, also when set through the ESM default import', async (t) => {
  const [log, warn] = ['log', 'warn'].map((name) => t.mock.method(console, name, () => {}).mock)
  const eml = bounded([lines('', 'a'), lines('Content-Type: multipart/x; a=\x1b', '', 'b')])
  await read(eml)
  const { default: imported } = await import('../index.mjs')
  t.after(() => (imported.verbose = false))
  imported.verbose = true
  assert.equal((await read(eml)).text, 'a')
  assert.deepEqual(
    log.calls.flatMap((call) => call.arguments),
    ['Found boundary: b', 'Found boundary: b'],
  )
  assert.deepEqual(
    warn.calls.flatMap((call) => call.arguments),
    ['Multipart without boundary! multipart/x; a=\\u001b'],
  )
})
