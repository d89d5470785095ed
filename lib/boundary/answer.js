'use strict'
// Gets Rust's answer to a message, without holding the event loop. src/node/job.rs is the other half.
const native = require('../native')
const { isShared, readable, sourceOf } = require('./bytes')
const { PARSE_FAILED, inputDetached, wrongInput, wrongType } = require('./errors')
const { borrow } = require('./loan')
const { Gate, afterTurnIfOverdue, dueFor, hasTime, run } = require('./schedule')
const { throwIfAborted, unlessAborted } = require('./signal')
const { chunksOf, isStream } = require('./stream')
const { receive, unpack } = require('./unpack')

/** @typedef {import('../../binding').Api} Api */
/** @typedef {import('../../binding').Job} Job */
/** @typedef {import('./schedule').Steps<any>} Steps */

/** Up to this many bytes, or characters, all of a light message's files are decoded within a few milliseconds. */
const AT_ONCE_LENGTH = 1 << 20
/** So much of an input is copied in one step. */
const COPY_LENGTH = 512 << 10

// Node's pool has four threads. Long messages get two of them, so that short ones, files and DNS need not wait.
const LONG_LENGTH = 2 << 20
const [longGate, shortGate] = [new Gate(2), new Gate(2)]

/**
 * It may throw as well as reject, so call it from an async function.
 * @param {Api} api
 * @param {unknown} rawEmail a string, bytes or a stream
 * @param {unknown} options the caller's, which Rust checks
 * @param {object} [context] what Rust needs to know besides
 * @param {AbortSignal} [signal]
 * @returns {any} the answer, or a promise of it
 */
function answer(api, rawEmail, options, context, signal) {
  throwIfAborted(signal)
  const source = sourceOf(rawEmail)
  const length = source?.length ?? Infinity
  const isTriedAtOnce = source !== undefined && length <= AT_ONCE_LENGTH && hasTime()
  const outcome = isTriedAtOnce
    ? native.answerIfLight(api, options, context, readable(source))
    : new native.Job(api, options, context)
  // Reading the options may have run the caller's code.
  if (source !== undefined && source.length !== length) throw inputDetached()
  if (typeof outcome === 'string' || Array.isArray(outcome)) return afterTurnIfOverdue(unpack(outcome))

  const work =
    source === undefined ? answerStream(outcome, rawEmail, signal) : answerWhole(outcome, source, isTriedAtOnce, signal)
  return unlessAborted(work, signal).finally(() => outcome.close())
}

/**
 * Blocks until it has the answer.
 * @param {Api} api
 * @param {unknown} rawEmail a string or bytes
 * @param {unknown} options
 * @param {object} [context]
 */
function answerSync(api, rawEmail, options, context) {
  const source = sourceOf(rawEmail)
  if (source === undefined) throw wrongInput(rawEmail, 'a string, Buffer, Uint8Array or ArrayBuffer')
  return unpack(native.answerAtOnce(api, options, context, readable(source)))
}

/**
 * @param {Job} job
 * @param {string | Uint8Array} given
 * @param {boolean} isHeavy whether that is known already
 * @param {AbortSignal | undefined} signal
 */
function answerWhole(job, given, isHeavy, signal) {
  const loan = borrow(given)
  const { source } = loan
  const due = dueFor(source.length)

  /** @returns {Steps} */
  function* steps() {
    if (typeof source !== 'string' && !isShared(source) && !isHeavy) {
      loan.check()
      const delivery = job.readInPlace(source)
      yield
      if (delivery) return yield* receive(delivery, source, loan.check)
      isHeavy = true
    }
    return yield* readCopy(job, source.length, due, isHeavy, append(job, loan))
  }
  return run(steps(), due, signal)
}

/**
 * @param {Job} job
 * @param {unknown} stream
 * @param {AbortSignal | undefined} signal
 */
async function answerStream(job, stream, signal) {
  if (!isStream(stream)) throw wrongInput(stream, 'a string, Buffer, Uint8Array, ArrayBuffer or readable stream')
  let length = 0
  for await (const chunk of chunksOf(stream, signal)) {
    throwIfAborted(signal)
    const source = sourceOf(chunk)
    if (source === undefined) throw wrongType(`${PARSE_FAILED}each chunk of rawEmail`, 'a string or bytes', chunk)
    length += source.length
    if (source.length <= COPY_LENGTH && hasTime()) job.append(readable(source), 0)
    else await run(append(job, borrow(source)), dueFor(length), signal)
  }
  const due = dueFor(length)
  return run(readCopy(job, length, due, false, []), due, signal)
}

/**
 * @param {Job} job
 * @param {ReturnType<typeof borrow>} loan
 * @returns {Steps}
 */
function* append(job, { source, check }) {
  const { length } = source
  check()
  for (let start = 0, end; start < length; start = end) {
    end = Math.min(start + COPY_LENGTH, length)
    // The two halves of a character must be encoded together.
    if (typeof source === 'string' && (source.charCodeAt(end) & 0xfc00) === 0xdc00) end += 1
    job.append(readable(typeof source === 'string' ? source.slice(start, end) : source.subarray(start, end)), length)
    yield
    if (end < length) check()
  }
}

/**
 * @param {Job} job
 * @param {number} length of the input
 * @param {number} due
 * @param {boolean} isHeavy whether that is known already
 * @param {Steps | never[]} copying the steps that complete the job's copy
 * @returns {Steps}
 */
function* readCopy(job, length, due, isHeavy, copying) {
  /** @returns {Steps} */
  function* onPool() {
    return yield job.readCopyOnPool()
  }
  const isLong = length > LONG_LENGTH
  /** @returns {Steps} */
  function* copyAndRead() {
    yield* copying
    const delivery = isHeavy ? null : job.readCopy()
    yield
    return yield* receive(delivery ?? (yield* isLong ? onPool() : shortGate.pass(due, onPool())))
  }
  // A long message is copied inside its gate, so that those that wait take no memory.
  return yield* isLong ? longGate.pass(due, copyAndRead()) : copyAndRead()
}

/**
 * The one result of a task on the thread pool.
 * @param {Promise<import('../../binding').Delivery>} task
 */
const resultOf = async (task) => run(receive(await task))

module.exports = { answer, answerSync, resultOf }
