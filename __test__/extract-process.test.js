'use strict'
// What a call may not do to its process: crash it, starve it or fill it.
/* global gc */
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { inChild } = require('./support/commands')
const { temporaryFolder } = require('./support/folders')
const { isWasm } = require('./support/platform')

test('a caller who transfers the input mid-call gets an error', { skip: isWasm }, () => {
  const outcomes = inChild(async ({ extractAttachments }, { file, mixed }) => {
    const message = Buffer.from(mixed(file('a.pdf', { content: Buffer.alloc(60e6) })))
    const codes = []
    for (const turns of [0, 1, 2]) {
      const input = new Uint8Array(message)
      const call = extractAttachments(input).then(
        () => 'finished',
        (error) => error.code,
      )
      for (let turn = 0; turn < turns; turn += 1) await new Promise(setImmediate)
      structuredClone(input.buffer, { transfer: [input.buffer] })
      gc()
      codes.push(await call)
    }
    return [...codes, (await extractAttachments(message))[0].size]
  })
  assert.deepEqual(outcomes, ['ERR_INPUT_DETACHED', 'ERR_INPUT_DETACHED', 'ERR_INPUT_DETACHED', 60e6])
})

test('a caller who overwrites the input mid-call gets a result or a coded error', () => {
  const outcomes = inChild(async ({ extractAttachmentsWithLog }, { file, html, image, mixed }) => {
    const message = Buffer.from(
      mixed(
        html('<p>ä cid:a</p>\n'.repeat(4e5)),
        image('a.png', 99, { cid: 'a' }),
        file('ä.pdf', { content: Buffer.alloc(9e6) }),
      ),
    )
    const seen = []
    for (let turns = 0; turns < 12; turns += 1) {
      const input = Buffer.from(message)
      const call = extractAttachmentsWithLog(input, { mode: turns % 2 ? 'smart' : 'classic' })
      const outcome = call.then(
        () => 'result',
        (error) => error.code,
      )
      for (let turn = 0; turn < turns; turn += 1) await new Promise(setImmediate)
      input.fill(Buffer.of(0xff, 0x0a, 0x2d, 0x2d, 0xe2))
      seen.push(await outcome)
    }
    return seen
  })
  for (const outcome of outcomes) assert.match(outcome, /^(result|ERR_INPUT_DETACHED|ERR_NOT_EMAIL|ERR_MAIL_LIMIT)$/)
})

test('a worker thread may end in the middle of a call', (t) => {
  const endWorkers = async (_, { file, mixed }, root) => {
    const { Worker } = require('node:worker_threads')
    const source = `
      const { parentPort, workerData: { root, message } } = require('node:worker_threads')
      const { extractAttachments, saveAttachments } = require(root)
      const forever = async (work) => { for (;;) await work() }
      forever(() => extractAttachments(message))
      forever(() => saveAttachments([{ content: 'a' }], '.'))
      parentPort.postMessage('busy')`
    const message = Buffer.from(mixed(file('a.pdf', { content: Buffer.alloc(12e6) })))
    const codes = []
    for (const delay of [0, 3, 7, 15, 40]) {
      const worker = new Worker(source, { eval: true, workerData: { root, message } })
      await require('node:events').once(worker, 'message')
      await new Promise((resolve) => setTimeout(resolve, delay))
      codes.push(await worker.terminate())
    }
    return codes
  }
  assert.deepEqual(inChild(endWorkers, { cwd: temporaryFolder(t) }), [1, 1, 1, 1, 1])
})

test('over 20,000 calls in a tight loop, memory stays flat and timers fire', () => {
  const { growth, ticks } = inChild(async ({ extractAttachments }, { file, mixed }) => {
    const message = Buffer.from(mixed(file('a.pdf', { content: Buffer.alloc(100e3) })))
    let ticks = 0
    const timer = setInterval(() => (ticks += 1), 1)
    const run = async (calls) => {
      for (let call = 0; call < calls; call += 1) await extractAttachments(message)
      return process.memoryUsage.rss()
    }
    const before = await run(3000)
    ticks = 0
    const growth = (await run(20_000)) - before
    clearInterval(timer)
    return { growth, ticks }
  })
  assert.ok(growth < 100e6, `2 GB of results left ${growth} bytes`)
  assert.ok(ticks > 10, `the timer fired ${ticks} times`)
})

test('the event loop turns while a large message is read', { skip: isWasm }, () => {
  const turns = inChild(async ({ extractAttachments }, { file, mixed }) => {
    let [turns, done] = [0, false]
    extractAttachments(Buffer.from(mixed(file('a.pdf', { content: Buffer.alloc(100e6) })))).then(() => (done = true))
    for (; !done; turns += 1) await new Promise(setImmediate)
    return turns
  })
  assert.ok(turns > 3, `it turned ${turns} times`)
})
