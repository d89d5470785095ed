'use strict'
// The forms that input comes in, and what happens when it is wrong, damaged or too much.
const assert = require('node:assert/strict')
const { Readable, Stream } = require('node:stream')
const { test } = require('node:test')
const vm = require('node:vm')
const { extractAttachments, extractAttachmentsSync, extractAttachmentsWithLog } = require('..')
const { file, html, image, mail, mixed, multipart, namesOf, part, text } = require('./support/mail')

const MESSAGE = mixed(text(), file('März.pdf', { content: 'ABC' }))
const BYTES = Buffer.from(MESSAGE)
const MODES = [{ mode: 'classic' }, { mode: 'smart' }]

function oldStream(events) {
  const stream = new Stream()
  setImmediate(() => events.forEach((event) => stream.emit(...event)))
  return stream
}

test('every kind of input gives the same file', async () => {
  const shared = new Uint8Array(new SharedArrayBuffer(BYTES.length))
  shared.set(BYTES)
  const inputs = [
    () => MESSAGE,
    () => new Uint8Array([0, ...BYTES, 0]).subarray(1, -1),
    () => new Uint8Array(BYTES).buffer,
    () => shared,
    () => vm.runInNewContext('new Uint8Array(bytes)', { bytes: [...BYTES] }),
    () => Readable.from([...BYTES].map((byte) => Buffer.of(byte))),
    () => Readable.from([MESSAGE]),
    () => Readable.toWeb(Readable.from([BYTES])),
    (web = Readable.toWeb(Readable.from([BYTES]))) => ({ getReader: () => web.getReader() }),
    () => oldStream([['data', BYTES], ['end']]),
    async function* (chunk = Buffer.alloc(50)) {
      for (let at = 0; at < BYTES.length; at += 50) yield chunk.subarray(0, BYTES.copy(chunk, 0, at))
    },
    () => `\ufeff${MESSAGE}`,
    () => Buffer.from(`\ufeff${MESSAGE}`, 'utf16le').swap16(),
    () => MESSAGE.replaceAll('\r\n', '\r'),
    () => `\n\n${MESSAGE.trimEnd()}\0\0`,
    () => `${BYTES.length}  \n${MESSAGE}<?xml version="1.0"?><plist></plist>`,
    () => MESSAGE.replace('base64\r\n\r\nQUJD', 'x-uuencode\r\n\r\nbegin 644 a\r\n#04)#\r\n`\r\nend'),
  ]
  for (const options of MODES) {
    for (const input of inputs) {
      const files = await extractAttachments(input(), options)
      assert.deepEqual(
        files.map(({ filename, content }) => [filename, content]),
        [['März.pdf', Buffer.from('ABC')]],
        String(input),
      )
    }
  }
})

test('a wrong argument rejects with a TypeError that names it', async () => {
  const wrong = [
    [[null], /^Failed to parse email: Input cannot be null or undefined\.$/],
    [[42], /^Failed to parse email: rawEmail must be a string, Buffer/],
    [[new Uint16Array(2)], /rawEmail/],
    [[Readable.from([{}])], /chunk/],
    [[MESSAGE, null], /^options must/],
    [[MESSAGE, { mode: 'Smart' }], /options\.mode/],
    [[MESSAGE, { attachedMessages: true }], /options\.attachedMessages/],
    [[MESSAGE, { minImageSize: 'big' }], /options\.minImageSize/],
    [[MESSAGE, { customIgnorePatterns: 'a.png' }], /options\.customIgnorePatterns/],
    [[MESSAGE, { alwaysIncludeContentTypes: ['a/b', 1] }], /options\.alwaysIncludeContentTypes\[1\]/],
    [[MESSAGE, { limits: { maxParts: -1 } }], /options\.limits\.maxParts/],
  ]
  for (const [list, message] of wrong) {
    await assert.rejects(extractAttachments(...list), { name: 'TypeError', code: /^ERR_INVALID_ARG_/, message })
  }
  assert.throws(() => extractAttachmentsSync(Readable.from([])), TypeError)
})

test("a failing stream, or a caller's pattern that throws, rejects with its error", async () => {
  const failure = { code: 'ERR_MAIL_STREAM', message: 'Failed to parse email: gone' }
  await assert.rejects(
    extractAttachments(
      new Readable({
        read() {
          this.destroy(new Error('gone'))
        },
      }),
    ),
    failure,
  )
  await assert.rejects(
    extractAttachments(
      oldStream([
        ['data', BYTES],
        ['error', new Error('gone')],
      ]),
    ),
    failure,
  )
  const pattern = { test: () => assert.fail('from the pattern') }
  await assert.rejects(
    extractAttachments(mixed(image('a.png', 9000)), { customIgnorePatterns: [pattern] }),
    /from the pattern/,
  )
})

test('input that has been used up is an error, not an empty message', async () => {
  const stream = Readable.from([BYTES])
  await extractAttachments(stream)
  await assert.rejects(extractAttachments(stream), { code: 'ERR_MAIL_STREAM' })
  const bytes = new Uint8Array(BYTES)
  structuredClone(bytes.buffer, { transfer: [bytes.buffer] })
  await assert.rejects(extractAttachments(bytes), { code: 'ERR_INPUT_DETACHED' })
})

const nested = (depth) =>
  mail(Array.from({ length: depth }).reduce((inner) => multipart('mixed', [inner]), file('deep.pdf')))

test('past a limit a call fails, and names the option', async () => {
  const endless = Readable.from(
    (function* () {
      for (;;) yield BYTES
    })(),
  )
  const past = [
    ['maxParts', mixed(...Array(10_000).fill(text())), undefined],
    ['maxDepth', nested(257), undefined],
    ['maxHeaderBytes', mail(part([`X-Long: ${'a'.repeat(2 << 20)}`])), undefined],
    ['maxBytes', BYTES, { maxBytes: BYTES.length - 1 }],
    ['maxBytes', endless, { maxBytes: 1e5 }],
  ]
  for (const [option, input, limits] of past) {
    for (const mode of input === endless ? [{}] : MODES) {
      await assert.rejects(extractAttachments(input, { ...mode, limits }), {
        code: 'ERR_MAIL_LIMIT',
        message: new RegExp(`limits.${option}`),
      })
    }
  }
  assert.ok(!endless.destroyed)
})

test('within the limits, large shapes are read whole', async () => {
  const numbers = (length) => [...Array(length).keys()]
  const page = html(
    numbers(900)
      .map((n) => `<img src="cid:${n}@x">${'<p>Some text.</p>\r\n'.repeat(1100)}`)
      .join(''),
  )
  const newsletter = mixed(page, ...numbers(900).map((n) => image(`${n}.png`, 64, { cid: `${n}@x` })))
  const { filterLog } = await extractAttachmentsWithLog(newsletter)
  assert.equal(filterLog.filter(({ reason }) => reason.startsWith('cid referenced')).length, 900)
  for (const mode of MODES) {
    assert.equal((await extractAttachments(mixed(...Array(9000).fill(file('a.pdf'))), mode)).length, 9000)
    assert.deepEqual(namesOf(await extractAttachments(nested(256), mode)), ['deep.pdf'])
    assert.deepEqual(namesOf(await extractAttachments(nested(3000), { ...mode, limits: { maxDepth: Infinity } })), [
      'deep.pdf',
    ])
  }
})

test('smart mode repairs a wrong boundary, but not at every level of a deep message', async () => {
  const wrong = (depth) =>
    mail(
      [...Array(depth).keys()].reduce(
        (inner, n) => part(['Content-Type: multipart/mixed'], `--${n}\r\n${inner}\r\n--${n}--`),
        file('a.pdf'),
      ),
    )
  assert.deepEqual(namesOf(await extractAttachments(wrong(2), { mode: 'smart' })), ['a.pdf'])
  assert.equal((await extractAttachmentsWithLog(wrong(200), { mode: 'smart' })).warnings[0].code, 'BOUNDARY_NOT_FOUND')
})

test('a name is never a path, and the one that was sent is kept beside it', async () => {
  const message = mixed(file('../../etc/a.pdf'), file('=?utf-8?Q?a=00=0A=5C.pdf?='), file('..'), file(' a: b.pdf'))
  const { attachments, filterLog } = await extractAttachmentsWithLog(message)
  assert.deepEqual(namesOf(attachments), ['.._.._etc_a.pdf', 'a___.pdf', 'attachment.pdf', ' a: b.pdf'])
  assert.deepEqual(
    attachments.map((item) => item.originalFilename),
    ['../../etc/a.pdf', 'a\0\n\\.pdf', '..', undefined],
  )
  assert.equal(filterLog[0].filename, '../../etc/a.pdf')
})

test('only a file that was cut short is incomplete', async () => {
  const message = mixed(file('whole.pdf'), file('cut.pdf', { content: Buffer.alloc(901) }))
  const flags = async (input, mode) => (await extractAttachments(input, mode)).map((item) => item.incomplete)
  for (const mode of MODES) {
    assert.deepEqual(await flags(message.slice(0, -300), mode), [undefined, true])
    assert.deepEqual(await flags(message.slice(0, message.lastIndexOf('\r\n--')), mode), [undefined, undefined])
    assert.deepEqual(await flags(mail(file('root.pdf')).slice(0, -3), mode), [true])
  }
})

test('what may hide a file is a warning', async () => {
  const inputs = {
    NOT_EMAIL: Buffer.alloc(3e6, 0xd7),
    TRUNCATED: MESSAGE.slice(0, -20),
    BOUNDARY_NOT_FOUND: MESSAGE.replace('boundary="', 'boundary="other'),
    PART_WITHOUT_BODY: mixed('Content-Type: application/pdf', text()),
    CONTENT_MISSING: mixed(file('a.pdf', { content: '', headers: ['X-Apple-Content-Length: 900'] })),
  }
  for (const [code, input] of Object.entries(inputs)) {
    assert.deepEqual(
      (await extractAttachmentsWithLog(input)).warnings.map((warning) => warning.code),
      [code],
    )
  }
  assert.deepEqual(await extractAttachments(''), [])
})
