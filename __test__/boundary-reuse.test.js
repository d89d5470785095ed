'use strict'
// A result is made of the bytes that the caller gave, or the call rejects, whatever the caller does to them meanwhile.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { PassThrough, Stream } = require('node:stream')
const { test } = require('node:test')
const { MailParser, extractAttachments, parseRawEmail, saveAttachments, sift, simpleParser } = require('..')
const { temporaryFolder } = require('./support/folders')
const { file, html, mixed, part, text } = require('./support/mail')

const DETACHED = 'ERR_INPUT_DETACHED'
const nextTurn = () => new Promise(setImmediate)

/** As from a mail merge: only a few bytes, in the body and between two large files, differ from person to person. */
function paySlip(person, size, isHeavy = false) {
  const terms = file('terms.pdf', { content: Buffer.alloc(size / 2, 'terms') })
  const slip = part(['Content-Disposition: attachment; filename=slip.txt'], `slip of ${person}`)
  const page = isHeavy ? [html('<p>x</p>'.repeat(1e5))] : []
  return Buffer.from(mixed(text(`Dear ${person}`), ...page, terms, slip, terms).replace(/=_\d+_=/g, 'cut'))
}

/** Tells whether the call gave a result. */
function assertOwnOrRejected({ value, reason }, person) {
  if (reason) assert.equal(reason.code, DETACHED)
  else {
    const slip = (value.attachments ?? value).find(({ filename }) => filename === 'slip.txt')
    assert.equal(String(slip.content), `slip of ${person}`)
    if (value.text) assert.ok(value.text.includes(`Dear ${person}`))
  }
  return !reason
}

function parse(write) {
  return new Promise((resolve, reject) => {
    const [parser, files] = [new MailParser(), []]
    parser.on('error', reject).on('end', () => resolve(files))
    parser.on('data', async (item) => {
      if (item.type !== 'attachment') return
      files.push({ filename: item.filename, content: Buffer.concat(await item.content.toArray()) })
      item.release()
    })
    write(parser)
  })
}

const CALLS = {
  sift,
  extractAttachments,
  parseRawEmail,
  simpleParser,
  'simpleParser with a callback for dates': (bytes) => simpleParser(bytes, { formatDateString: String }),
  'a chunk of a stream'(bytes) {
    const stream = new PassThrough()
    const result = sift(stream)
    stream.end(bytes)
    return result
  },
  MailParser: (bytes) => parse((parser) => parser.end(bytes)),
  'a write that waits in a MailParser': (bytes) =>
    parse((parser) => {
      parser.write(bytes.subarray(0, 9))
      parser.write(bytes.subarray(9))
      parser.end()
    }),
}

for (const [name, call] of Object.entries(CALLS)) {
  test(`a refilled buffer never gives another person's mail: ${name}`, async () => {
    const people = ['ann', 'bob', 'cat', 'dan']
    for (const [size, isHeavy] of [[2e4], [3e5], [2e6], [2e6, true]]) {
      const slips = people.map((person) => paySlip(person, size, isHeavy))
      for (const Memory of [ArrayBuffer, SharedArrayBuffer]) {
        const reused = Buffer.from(new Memory(slips[0].length))
        const outcomes = await Promise.allSettled(slips.map((slip) => call(reused.fill(slip))))
        const gaveResult = outcomes.map((outcome, n) => assertOwnOrRejected(outcome, people[n]))
        assert.ok(size < 65536 ? gaveResult.every(Boolean) : gaveResult.at(-1))
      }
    }
  })
}

test('one byte that changes, anywhere and on any turn, is never part of a result', async () => {
  const content = Buffer.alloc(12e6, 'terms')
  const binary = part(['Content-Type: application/pdf; name=b.pdf'], content.toString())
  let rejected = 0
  for (const message of [mixed(file('a.pdf', { content })), mixed(binary)].map((it) => Buffer.from(it))) {
    for (const [n, offset] of [32767, 32768, 5e6, 11e6, message.length - 99, 7e6].entries()) {
      await nextTurn()
      const call = Promise.allSettled([extractAttachments(message)])
      for (let turn = 0; turn < n % 3; turn += 1) await nextTurn()
      message[offset] ^= 1
      const [{ value, reason }] = await call
      message[offset] ^= 1
      assert.ok(value ? value[0].content.equals(content) : reason.code === DETACHED)
      if (reason) rejected += 1
    }
  }
  assert.ok(rejected > 0)
})

test('a producer may reuse its chunk once the next is asked for, or its write has ended', async () => {
  const message = paySlip('ann', 3e6)
  for (const size of [5e4, 3e5, 1e6]) {
    function* chunks(scratch = Buffer.alloc(size)) {
      for (let at = 0; at < message.length; at += size) yield scratch.subarray(0, message.copy(scratch, 0, at))
    }
    const iterable = async function* () {
      yield* chunks()
    }
    const written = parse(async (parser) => {
      for (const chunk of chunks()) await new Promise((resolve) => parser.write(chunk, resolve))
      parser.end()
    })
    for (const files of await Promise.all([extractAttachments(iterable()), written])) {
      assertOwnOrRejected({ value: files }, 'ann')
      assert.ok(files[2].content.equals(Buffer.alloc(1.5e6, 'terms')))
    }
  }
})

test('a stream that cannot pause may emit one small buffer again and again', async () => {
  const [message, stream, scratch] = [paySlip('ann', 9e6), new Stream(), Buffer.alloc(5e4)]
  const result = extractAttachments(stream)
  for (let at = 0; at < message.length; at += 5e4)
    stream.emit('data', scratch.subarray(0, message.copy(scratch, 0, at)))
  stream.emit('end')
  assert.deepEqual(await result, await extractAttachments(message))
})

test('saveAttachments writes the bytes that it was given, or rejects', async (t) => {
  for (const size of [100, 1e6]) {
    const [folder, content] = [temporaryFolder(t), Buffer.alloc(size, 'a')]
    const saved = saveAttachments(
      ['1.pdf', '2.pdf'].map((filename) => ({ filename, content })),
      folder,
    )
    content[size - 7] = 0
    if (size > 65536) await assert.rejects(saved, { code: DETACHED })
    else assert.equal((await saved).length, 2)
    for (const name of fs.readdirSync(folder)) {
      assert.ok(fs.readFileSync(path.join(folder, name)).equals(Buffer.alloc(size, 'a')))
    }
  }
})
