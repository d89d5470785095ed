'use strict'
// The caller's stream stays the caller's.
const assert = require('node:assert/strict')
const { once } = require('node:events')
const fs = require('node:fs')
const net = require('node:net')
const path = require('node:path')
const { PassThrough, Readable, Stream } = require('node:stream')
const { finished } = require('node:stream/promises')
const { test } = require('node:test')
const nodemailer = require('nodemailer')
const { SMTPServer } = require('smtp-server')
const { extractAttachments, parseRawEmail, sift, simpleParser } = require('..')
const { temporaryFolder } = require('./support/folders')
const { file, mail, mixed, text } = require('./support/mail')

const READERS = [sift, simpleParser, extractAttachments, parseRawEmail]
const CONTENT = Buffer.alloc(2e6, 'invoice')
const MESSAGE = Buffer.from(mixed(file('a.pdf', { content: CONTENT })))
const [LIMITED, PAST_LIMIT] = [{ limits: { maxBytes: 1e5 } }, { code: 'ERR_MAIL_LIMIT' }]

const nextTurn = () => new Promise(setImmediate)
const chunksOf = (size) =>
  Array.from({ length: Math.ceil(MESSAGE.length / size) }, (_, n) => MESSAGE.subarray(n * size, (n + 1) * size))
const assertWhole = (result) => assert.ok((result.attachments ?? result)[0].content.equals(CONTENT))

async function collect(iterable) {
  const chunks = []
  for await (const chunk of iterable) chunks.push(chunk)
  return Buffer.concat(chunks)
}

const SECOND_READERS = [
  (stream) => collect(stream.pipe(new PassThrough())),
  collect,
  async function pausing(stream) {
    const chunks = []
    let isPaused = false
    stream.on('data', (chunk) => {
      chunks.push(isPaused ? Buffer.from('given while paused') : chunk)
      isPaused = true
      stream.pause()
      setTimeout(() => ((isPaused = false), stream.resume()), 1)
    })
    await once(stream, 'end')
    return Buffer.concat(chunks)
  },
]

test('a second reader gets all of a stream at its own pace, even if the call fails', async () => {
  for (const [read, second] of READERS.flatMap((read) => SECOND_READERS.map((second) => [read, second]))) {
    for (const size of [9e4, 7e5]) {
      const [stream, refused] = [Readable.from(chunksOf(size)), Readable.from(chunksOf(size))]
      const [result, , ...copies] = await Promise.all([
        read(stream),
        assert.rejects(read(refused, LIMITED), PAST_LIMIT),
        second(stream),
        second(refused),
      ])
      assertWhole(result)
      for (const copy of copies) assert.ok(copy.equals(MESSAGE))
    }
  }
})

test('two calls can read one stream, even a paused one', async () => {
  const stream = Readable.from(chunksOf(9e4)).pause()
  for (const result of await Promise.all([sift(stream), simpleParser(stream)])) assertWhole(result)
})

test('a stream is left with the listeners that it had', async () => {
  for (const [stream, options] of [[], [LIMITED]].flatMap((rest) =>
    [Stream, PassThrough].map((It) => [new It(), ...rest]),
  )) {
    const events = ['data', 'end', 'error', 'close']
    for (const event of events) stream.on(event, () => {})
    const listeners = () => events.map((event) => stream.listeners(event))
    const [before, call] = [listeners(), Promise.allSettled([sift(stream, options)])]
    if (stream.end) stream.end(MESSAGE)
    else for (const event of [['data', MESSAGE], ['end']]) stream.emit(...event)
    assert.equal((await call)[0].reason?.code, options && PAST_LIMIT.code)
    assert.deepEqual(listeners(), before)
  }
})

test('a socket can be answered once its message has been read', async (t) => {
  const server = net.createServer({ allowHalfOpen: true }, async (socket) => {
    socket.end((await sift(socket)).attachments[0].filename)
  })
  t.after(() => server.close())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  assert.equal(String(await collect(net.connect(server.address().port, '127.0.0.1').end(MESSAGE))), 'a.pdf')
})

const DRAINS = [
  (stream) => finished(stream.resume()),
  (stream) => once(stream.resume(), 'end'),
  (stream) =>
    once(
      stream.on('data', () => {}),
      'end',
    ),
  (stream) => collect(stream.pipe(new PassThrough())),
  collect,
]

test('past a limit, a stream waits to be drained in any way', async () => {
  for (const [drain, size] of DRAINS.flatMap((drain) => [9e4, 9e6].map((size) => [drain, size]))) {
    const stream = Readable.from(chunksOf(size))
    await assert.rejects(sift(stream, LIMITED), PAST_LIMIT)
    await nextTurn()
    assert.ok(stream.readable)
    await drain(stream)
  }
})

test('past a limit, an SMTP server drains the message, replies, and takes the next', { timeout: 60_000 }, async (t) => {
  let read, drain
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    onData: (stream, _session, reply) =>
      read(stream, LIMITED).then(
        () => reply(),
        (error) => drain(stream).then(() => reply(Object.assign(error, { responseCode: 552 }))),
      ),
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  t.after(() => server.close())
  const transport = nodemailer.createTransport({ host: '127.0.0.1', port: server.server.address().port })
  const send = (raw) => transport.sendMail({ envelope: { from: 'a@example.com', to: 'b@example.com' }, raw })
  for (const [n, way] of DRAINS.entries()) {
    ;[read, drain] = [READERS[n % READERS.length], way]
    await assert.rejects(send(MESSAGE), { responseCode: 552, response: /maxBytes/ })
  }
  assert.match((await send(mail(text()))).response, /^250 /)
})

test('past a limit, the rest of a web stream or an iterator can be read', async () => {
  const generate = async function* () {
    yield* chunksOf(9e4)
  }
  for (const stream of [Readable.toWeb(Readable.from(chunksOf(9e4))), generate()]) {
    await assert.rejects(sift(stream, LIMITED), PAST_LIMIT)
    assert.ok((await collect(stream)).equals(MESSAGE.subarray(18e4)))
  }
})

test('a signal ends any kind of stream, whether or not reading has begun', async () => {
  for (const isEarly of [true, false]) {
    const ended = []
    const streams = [
      new Readable({ read() {}, destroy: (error, done) => (ended.push('node'), done(error)) }),
      new ReadableStream({ cancel: () => ended.push('web') }),
      { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}), return: () => ended.push('iterator') }) },
    ]
    for (const stream of streams) {
      const controller = new AbortController()
      if (isEarly) controller.abort()
      else setImmediate(() => controller.abort())
      await assert.rejects(sift(stream, { signal: controller.signal }), { name: 'AbortError' })
    }
    assert.deepEqual(ended, ['node', 'web', 'iterator'])
  }
})

test('a file that fails to open after an abort does not end the process', async (t) => {
  const stream = fs.createReadStream(path.join(temporaryFolder(t), 'missing.eml'))
  await assert.rejects(sift(stream, { signal: AbortSignal.abort() }), { name: 'AbortError' })
  await new Promise((resolve) => stream.on('close', resolve))
})

test('string chunks read as the string that they join to', async () => {
  const start = 'From: a@example.com\r\n\r\n'
  const long = 'x'.repeat(6e5)
  for (const chunks of [
    [start, ...'😀a😀😀'.split('')],
    [`${start}\ud83d`, '', Buffer.alloc(0), '\ude00'],
    [`${start}${long}\ud83d`, `\ude00${long}`],
    [`${start}\ud83d`, Buffer.from('a'), '\ud83d'],
  ]) {
    const generate = async function* () {
      yield* chunks
    }
    const want = (await sift(chunks.join(''))).text
    for (const stream of [generate(), Readable.from(chunks)]) assert.ok((await sift(stream)).text === want)
  }
})
