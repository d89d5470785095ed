'use strict'
// Gets Rust's answer to a message, without holding the event loop. src/node/job.rs is the other half.
const native = require('../native')
const { isShared, readable, sourceOf } = require('./bytes')
const { PARSE_FAILED, inputDetached, wrongInput, wrongType } = require('./errors')
const { Gate, dueFor, hasTime, run } = require('./schedule')
const { chunksOf, isStream } = require('./stream')
const { receive, unpack } = require('./unpack')

/** @typedef {import('../../binding').Api} Api */
/** @typedef {import('../../binding').Job} Job */
/** @typedef {import('./schedule').Steps<any>} Steps */

/** Up to this many bytes, or characters, all of a light message's files are decoded within a few milliseconds. */
const AT_ONCE_LENGTH = 1 << 20
/** So much of an input is copied in one step. */
const COPY_LENGTH = 512 << 10

// Node's pool has four threads, which files and DNS need too. Long messages get two, so that a short one finds one free.
const LONG_LENGTH = 4 << 20
const [longGate, shortGate] = [new Gate(2), new Gate(2)]

/**
 * It may throw as well as reject, so call it from an async function.
 * @param {Api} api
 * @param {unknown} rawEmail a string, bytes or a stream
 * @param {unknown} options the caller's, which Rust checks
 * @param {object} [more] what Rust needs to know besides
 * @returns {any} the answer, or a promise of it
 */
function answer(api, rawEmail, options, more) {
  const source = sourceOf(rawEmail)
  if (source === undefined) return withJob(api, options, more, (job) => answerStream(job, rawEmail))
  const { length } = source
  const isTriedAtOnce = length <= AT_ONCE_LENGTH && hasTime()
  if (isTriedAtOnce) {
    const packed = native.answerAtOnce(api, options, more, readable(source), true)
    // Reading the options may have run the caller's code.
    if (source.length !== length) throw inputDetached()
    if (packed !== null) return unpack(packed)
  }
  const due = dueFor(length)
  return withJob(api, options, more, (job) => run(answerWhole(job, source, length, due, isTriedAtOnce), due))
}

/** @type {(api: Api, options: unknown, more: object | undefined, work: (job: Job) => Promise<any>) => Promise<any>} */
function withJob(api, options, more, work) {
  const job = new native.Job(api, options, more)
  return work(job).finally(() => job.close())
}

/**
 * Blocks until it has the answer.
 * @param {Api} api
 * @param {unknown} rawEmail a string or bytes
 * @param {unknown} options
 * @param {object} [more]
 */
function answerSync(api, rawEmail, options, more) {
  const source = sourceOf(rawEmail)
  if (source === undefined) throw wrongInput(rawEmail, 'a string, Buffer, Uint8Array or ArrayBuffer')
  return unpack(native.answerAtOnce(api, options, more, readable(source), false))
}

/**
 * @param {Job} job
 * @param {string | Uint8Array} source
 * @param {number} length that it had when the call was made
 * @param {number} due
 * @param {boolean} isHeavy whether that is known already
 * @returns {Steps}
 */
function* answerWhole(job, source, length, due, isHeavy) {
  if (source.length !== length) throw inputDetached()
  if (typeof source !== 'string' && !isShared(source) && !isHeavy) {
    const delivery = job.readInPlace(source)
    yield
    if (delivery) return yield* receive(delivery, source)
    isHeavy = true
  }
  // The copy is made inside the gate, so that calls that wait take no memory.
  function* copyAndRead() {
    yield* append(job, source, length)
    return yield* readCopy(job, isHeavy)
  }
  return yield* gateFor(length).pass(due, copyAndRead())
}

/**
 * @param {Job} job
 * @param {unknown} stream
 */
async function answerStream(job, stream) {
  if (!isStream(stream)) throw wrongInput(stream, 'a string, Buffer, Uint8Array, ArrayBuffer or readable stream')
  let length = 0
  for await (const chunk of chunksOf(stream)) {
    const source = sourceOf(chunk)
    if (source === undefined) throw wrongType(`${PARSE_FAILED}each chunk of rawEmail`, 'a string or bytes', chunk)
    length += source.length
    if (source.length <= COPY_LENGTH && hasTime()) job.append(readable(source), 0)
    else await run(append(job, source, source.length), dueFor(length))
  }
  const due = dueFor(length)
  return run(gateFor(length).pass(due, readCopy(job, false)), due)
}

/** @param {number} length */
const gateFor = (length) => (length > LONG_LENGTH ? longGate : shortGate)

/**
 * @param {Job} job
 * @param {string | Uint8Array} source
 * @param {number} length that it must still have
 * @returns {Steps}
 */
function* append(job, source, length) {
  for (let start = 0, end; start < length; start = end) {
    if (source.length !== length) throw inputDetached()
    end = Math.min(start + COPY_LENGTH, length)
    // The two halves of a character must be encoded together.
    if (typeof source === 'string' && (source.charCodeAt(end) & 0xfc00) === 0xdc00) end += 1
    job.append(readable(typeof source === 'string' ? source.slice(start, end) : source.subarray(start, end)), length)
    yield
  }
}

/**
 * @param {Job} job
 * @param {boolean} isHeavy whether that is known already
 * @returns {Steps}
 */
function* readCopy(job, isHeavy) {
  const delivery = isHeavy ? null : job.readCopy()
  yield
  return yield* receive(delivery ?? (yield job.readCopyOnPool()))
}

/**
 * The one result of a task on the thread pool.
 * @param {Promise<import('../../binding').Delivery>} task
 */
const resultOf = async (task) => run(receive(await task))

module.exports = { answer, answerSync, resultOf }
