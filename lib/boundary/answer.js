'use strict'
// Gets Rust's answer to a message, without holding the event loop. src/node/job.rs is the other half.
const native = require('../native')
const { isShared, lend, readable, sourceOf } = require('./bytes')
const { copyLoan, copyStream } = require('./copy')
const { inputDetached, wrongInput } = require('./errors')
const { Loan } = require('./loan')
const { Gate, afterTurnIfOverdue, dueFor, hasTime, run } = require('./schedule')
const { unlessAborted } = require('./signal')
const { destroyIfAborted, isStream } = require('./stream')
const { receive, unpack } = require('./unpack')

/** @typedef {import('../../binding').Api} Api */
/** @typedef {import('../../binding').Job} Job */
/** @typedef {import('./schedule').Steps<any>} Steps */

/**
 * Up to this many bytes, or characters, all of a light message's files are decoded within a few milliseconds.
 * WebAssembly takes more at once, as in steps it has to copy the input in twice, and to checksum it.
 */
const AT_ONCE_LENGTH = 'isWasm' in native ? 4 << 20 : 1 << 20

// Node's pool has four threads. Long messages get two of them, so that short ones, files and DNS need not wait.
const LONG_LENGTH = 2 << 20
const [longGate, shortGate] = [new Gate(2), new Gate(2)]

/**
 * It may throw as well as reject, so call it from an async function.
 * @param {Api} api
 * @param {unknown} rawEmail a string, bytes or a stream
 * @param {unknown} options the caller's, which Rust checks
 * @param {object} [context] settings that come from `lib/`, and not from the caller
 * @param {AbortSignal} [signal]
 * @returns {any} the answer, or a promise of it
 */
function answer(api, rawEmail, options, context, signal) {
  destroyIfAborted(rawEmail, signal)
  const source = sourceOf(rawEmail)
  const length = source?.length ?? Infinity
  const isTriedAtOnce = source !== undefined && length <= AT_ONCE_LENGTH && hasTime()
  const outcome = isTriedAtOnce
    ? lend(source, (bytes) => native.answerOrJob(api, options, context, bytes))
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
 * @param {object | boolean} [context]
 */
function answerSync(api, rawEmail, options, context) {
  const source = sourceOf(rawEmail)
  if (source === undefined) throw wrongInput(rawEmail, 'a string, Buffer, Uint8Array or ArrayBuffer')
  return unpack(lend(source, (bytes) => native.answerAtOnce(api, options, context, bytes)))
}

/**
 * @param {Job} job
 * @param {string | Uint8Array} source
 * @param {boolean} isHeavy true if the message is already known to be heavy
 * @param {AbortSignal | undefined} signal
 */
function answerWhole(job, source, isHeavy, signal) {
  job.checkLength(source.length)
  const due = dueFor(source.length)
  let isReadInPlace = !isHeavy && typeof source !== 'string' && !isShared(source)
  if (isReadInPlace && hasTime()) {
    // The caller cannot have changed the bytes yet, which saves a pass over them.
    const bytes = readable(source)
    const delivery = job.readInPlace(bytes)
    if (delivery) return run(receive(delivery, bytes), due, signal)
    ;[isReadInPlace, isHeavy] = [false, true]
  }
  const loan = new Loan(source)

  /** @returns {Steps} */
  function* steps() {
    if (isReadInPlace) {
      const bytes = loan.bytes()
      const delivery = job.readInPlace(bytes, loan.checksums)
      yield
      if (delivery) return yield* receive(delivery, bytes)
      isHeavy = true
    }
    return yield* readCopy(job, loan.length, due, isHeavy, copyLoan(job, loan))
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
  const length = await copyStream(job, stream, signal)
  const due = dueFor(length)
  return run(readCopy(job, length, due, false, []), due, signal)
}

/**
 * @param {Job} job
 * @param {number} length of the input
 * @param {number} due
 * @param {boolean} isHeavy true if the message is already known to be heavy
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
