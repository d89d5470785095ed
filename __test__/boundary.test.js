'use strict'
// What crosses between JavaScript and Rust: whose memory it is, and that every way across gives the same answer.
const assert = require('node:assert/strict')
const { Readable } = require('node:stream')
const { test } = require('node:test')
const { MessageChannel } = require('node:worker_threads')
const {
  BodyCT,
  extractAttachments,
  extractAttachmentsWithLog,
  extractAttachmentsWithLogSync,
  parseRawEmail,
  read,
  sift,
  simpleParser,
} = require('..')
const { base64, file, html, image, inChild, mail, mixed, namesOf, part, text } = require('./support/mail')
const { isWasm } = require('./support/platform')

const counting = (length) => Buffer.from(Uint8Array.from({ length }, (_, at) => (at * 7) % 251))
const encoded = (name, encoding, body) =>
  part([`Content-Type: application/pdf; name=${name}`, `Content-Transfer-Encoding: ${encoding}`], body)

test('a Buffer of any size is exactly its file, and can be transferred', async () => {
  for (const size of [1, 5000, 3e6]) {
    const sent = counting(size)
    // The length of the second cannot be told from its ends.
    const message = mixed(
      file('a.pdf', { content: sent }),
      encoded('b.pdf', 'base64', `  \r\n${base64(sent).replaceAll('\r', ' \r')}`),
    )
    for (const { content } of await extractAttachments(Buffer.from(message))) {
      assert.ok(content.equals(sent) && content.buffer.byteLength === size)
      const { port1 } = new MessageChannel()
      port1.postMessage(content, [content.buffer])
      port1.close()
      assert.equal(content.length, 0)
    }
  }
})

test('a file outlives the worker that extracted it', () => {
  const seen = inChild(async ({ extractAttachments }, { file, mixed }, root) => {
    const { Worker } = require('node:worker_threads')
    const filled = (letter) => Buffer.from(mixed(file('a.pdf', { content: Buffer.alloc(2e6, letter) })))
    const source = `
      const { parentPort, workerData: { root, message } } = require('node:worker_threads')
      require(root).extractAttachments(message).then(([{ content }]) => parentPort.postMessage(content.buffer, [content.buffer]))`
    const worker = new Worker(source, { eval: true, workerData: { root, message: filled('A') } })
    const [[moved]] = await Promise.all(['message', 'exit'].map((name) => require('node:events').once(worker, name)))
    await extractAttachments(filled('B'))
    return [...new Set(Buffer.from(moved))]
  })
  assert.deepEqual(seen, [65])
})

test('light and heavy messages give the same at once, in steps and on the pool', async () => {
  const files = [
    file('a.pdf', { content: counting(1.5e6) }),
    encoded('b.pdf', 'binary', 'ä😀'.repeat(3e5)),
    image('c.png', 7e5, { cid: 'c' }),
  ]
  const light = mixed(html('<img src="cid:c">'), ...files)
  const heavy = mixed(html(`${'<p>ä</p>'.repeat(1e5)}<img src="cid:c">`), ...files, ...Array(3000).fill(file('d.pdf')))
  for (const [message, options] of [light, heavy].flatMap((one) => [[one], [one, { mode: 'smart' }]])) {
    const bytes = Buffer.from(message)
    const shared = Buffer.from(new SharedArrayBuffer(bytes.length)).fill(bytes)
    const want = extractAttachmentsWithLogSync(bytes, options)
    const inputs = [bytes, message, `\n${message}`, shared, Readable.from([bytes.subarray(0, 99), bytes.subarray(99)])]
    for (const got of await Promise.all(inputs.map((input) => extractAttachmentsWithLog(input, options)))) {
      assert.ok(require('node:util').isDeepStrictEqual(got, want))
    }
  }
})

test('a long text comes back whole, whatever characters it is cut between', async () => {
  const body = `x${'😀ä€'.repeat(3e5)}`
  assert.ok((await parseRawEmail(mail(text(body)))).text === body)
})

test('options are read when the call is made, and a getter that throws is heard', async () => {
  const message = Buffer.from(mixed(image('a.png', 2e6)))
  const options = { minImageSize: 3e6, alwaysIncludeContentTypes: new Set(['a/b']) }
  const call = extractAttachments(message, options)
  options.minImageSize = 0
  assert.deepEqual(await call, [])
  await assert.rejects(
    extractAttachments(message, {
      get limits() {
        throw new RangeError('mine')
      },
    }),
    { name: 'RangeError', message: 'mine' },
  )
})

test('an option counts wherever its object keeps it', async () => {
  const message = mixed(file('a.pdf'), file('b.pdf'))
  const limits = { maxParts: 2 }
  for (const options of [
    { mode: 'smart', limits },
    { other: 1, mode: undefined, limits },
    Object.create({ limits }),
    Object.assign(Object.create({ limits }), { mode: 'smart' }),
    Object.defineProperty({ mode: 'smart' }, 'limits', { value: limits }),
    new Proxy({}, { get: (_, key) => ({ limits })[key] }),
  ]) {
    // In a new turn of the event loop, a call has time to be answered at once.
    await new Promise(setImmediate)
    await assert.rejects(extractAttachments(message, options), { code: 'ERR_MAIL_LIMIT' })
  }
})

test('what someone has added to Object.prototype hides no option', async () => {
  await new Promise(setImmediate)
  Object.prototype.mode = 'smart'
  const call = extractAttachments(mixed(file('a.pdf'), file('b.pdf')), { limits: { maxParts: 2 } })
  delete Object.prototype.mode
  await assert.rejects(call, { code: 'ERR_MAIL_LIMIT' })
})

test('pictures of any size are put into HTML of any script, as often as it shows them', async () => {
  for (const size of [10, 5000, 2e5]) {
    const content = counting(size)
    const page = '<img src="cid:a">€<img src="cid:a">😀'.repeat(size > 1e5 ? 3 : 40)
    const parsed = await simpleParser(mixed(html(page), file('a.png', { type: 'image/png', content, cid: 'a' })))
    assert.ok(parsed.html === page.replaceAll('cid:a', `data:image/png;base64,${content.toString('base64')}`))
  }
})

test('a header of any length comes back whole', async () => {
  const values = [1, 1023, 1025, 1e5].map((length) => 'ä'.repeat(length))
  const { headers } = await sift(part(['From: a@example.com', ...values.map((value) => `X: ${value}`)]))
  assert.deepEqual(
    headers.slice(1),
    values.map((value) => ({ name: 'X', value })),
  )
})

test('a getter that transfers the input is an error, not a read of freed memory', async () => {
  const input = new Uint8Array(Buffer.from(mixed(file('a.pdf'))))
  const options = {
    get mode() {
      return void structuredClone(input.buffer, { transfer: [input.buffer] })
    },
  }
  await assert.rejects(extractAttachments(input, options), { code: 'ERR_INPUT_DETACHED' })
})

test('shared memory can be composed', () => {
  const content = Buffer.from(new SharedArrayBuffer(3)).fill('ABC')
  assert.equal(BodyCT.file({ filename: 'a.bin', content }).getBody(), 'QUJD')
})

test('a short call does not wait for long ones, light or heavy', { skip: isWasm }, () => {
  // A long call that has waited goes first, so the clock ticks by its readings, however slow the machine is.
  const prelude = "let time = 0; Object.defineProperty(performance, 'now', { value: () => (time += 0.1) })"
  const waitedFor = inChild(
    async ({ parseRawEmail }, { file, mail, mixed, text }) => {
      const counts = []
      for (const make of [
        (size) => mixed(file('a.pdf', { content: Buffer.alloc(size) })),
        (size) => mail(text('abc\r\n'.repeat(size / 5))),
      ]) {
        const [long, short] = [make(1e7), make(1.2e6)].map((message) => Buffer.from(message))
        let done = 0
        const others = Array.from({ length: 16 }, () => parseRawEmail(long).then(() => (done += 1)))
        await parseRawEmail(short)
        counts.push(done)
        await Promise.all(others)
      }
      return counts
    },
    { prelude },
  )
  assert.ok(Math.max(...waitedFor) < 8, `it waited for ${waitedFor}`)
})

test('timers that are faked before the require, and stay so, hang nothing', () => {
  const prelude = `for (const holder of [globalThis, require('node:timers')]) holder.setImmediate = holder.setTimeout = () => {}`
  const size = inChild(
    async ({ extractAttachments }, { file, mixed }) =>
      (await extractAttachments(mixed(file('a.pdf', { content: Buffer.alloc(3e7) }))))[0].size,
    { prelude },
  )
  assert.equal(size, 30000000)
})

test('250 nested messages fit a small stack', () => {
  const count = inChild(async (_, { mail, text }, root) => {
    const { Worker } = require('node:worker_threads')
    const message = 'From: a@example.com\r\nContent-Type: message/rfc822\r\n\r\n'.repeat(250) + mail(text())
    const source = `
      const { parentPort, workerData: { root, message } } = require('node:worker_threads')
      parentPort.postMessage(require(root).extractAttachmentsSync(message, { mode: 'smart' }).length)`
    const worker = new Worker(source, {
      eval: true,
      workerData: { root, message },
      resourceLimits: { stackSizeMb: 0.5 },
    })
    return (await require('node:events').once(worker, 'message'))[0]
  })
  assert.equal(count, 250)
})

test('a flood of header values is past a limit, which can be raised', async () => {
  const error = { code: 'ERR_MAIL_LIMIT', message: /limits\.maxHeaderValues/ }
  for (const header of [`Cc: ${'a,'.repeat(3e5)}`, 'a:b\r\n'.repeat(3e5).trim()]) {
    for (const call of [parseRawEmail, read]) await assert.rejects(call(mail(part([header], 'x'))), error)
  }
  const many = mixed(file('a.pdf', { headers: [`References: ${'a '.repeat(3e5)}`] }))
  await assert.rejects(parseRawEmail(many), error)
  const { attachments } = await parseRawEmail(many, { limits: { maxHeaderValues: 4e5 } })
  assert.equal(attachments[0].headers.get('references').length, 3e5)
  assert.deepEqual(namesOf(await extractAttachments(many)), ['a.pdf'])
})

test('a text that no string can hold is past a limit', { skip: isWasm }, async () => {
  await assert.rejects(read(Buffer.concat([Buffer.from(mail(text(''))), Buffer.alloc(27e7, '\n')])), {
    code: 'ERR_MAIL_LIMIT',
    message: /too long/,
  })
})

test('a string that is kept holds no more than itself', () => {
  const bytesEach = inChild(async ({ extractAttachments, read, sift, simpleParser }, { file, mixed }) => {
    const padding = `X-Padding: ${'x'.repeat(900)}\r\n`.repeat(20)
    const raw = (n) =>
      `${padding}X-Long-Header-Name-${n}: a\r\nMessage-ID: <${n}.abcdefghijkl@example.com>\r\n` +
      mixed(file(`invoice-number-${n}.pdf`), ...Array(20).fill(file(`${'x'.repeat(200)}.pdf`)))
    const picks = [
      async (n) => (await sift(raw(n))).messageId,
      async (n) => (await extractAttachments(raw(n)))[0].filename,
      async (n) => [...(await simpleParser(raw(n))).headers.keys()][1],
      async (n) => (await read(raw(n))).attachments[0].name,
    ]
    const heapUsed = () => (globalThis.gc(), process.memoryUsage().heapUsed)
    const sizes = []
    for (const pick of picks) {
      const kept = []
      for (let n = 0; n < 500; n += 1) kept.push(await pick(n))
      const [count, held] = [kept.filter((string) => string.length > 13).length, heapUsed()]
      kept.length = 0
      sizes.push(count === 500 ? (held - heapUsed()) / count : 'too short to tell')
    }
    return sizes
  })
  for (const size of bytesEach) assert.ok(size < 1000, String(bytesEach))
})

test('the options of a heavy message are read once', async () => {
  const options = { mode: 'smart', minImageSize: 1000, alwaysIncludeContentTypes: new Set(['image/png']).values() }
  const message = mixed(html('<p>x</p>'.repeat(1e5)), image('a.png', 64, { cid: 'a' }))
  await new Promise(setImmediate)
  assert.deepEqual(namesOf(await extractAttachments(message, options)), ['a.png'])
})

test('what waits comes out in the order in which it is due', () => {
  const queue = new (require('../lib/boundary/queue').Queue)()
  const dues = Array.from({ length: 500 }, (_, n) => (n * 7919) % 101)
  for (const due of dues) queue.add({ due })
  assert.deepEqual([...dues.map(() => queue.take().due), queue.take()], [...dues.sort((a, b) => a - b), undefined])
})
