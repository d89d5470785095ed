'use strict'
// Copies an input into a job, in steps that do not block the event loop.
const { lend, sourceOf } = require('./bytes')
const { PARSE_FAILED, wrongType } = require('./errors')
const { Loan, SLICE_LENGTH } = require('./loan')
const { dueFor, hasTime, run } = require('./schedule')
const { readStream } = require('./stream')

/** @typedef {import('../../binding').Job} Job */

/**
 * @param {Job} job
 * @param {Loan} loan
 * @returns {import('./schedule').Steps<void>}
 */
function* copyLoan(job, loan) {
  for (const [slice, checksums] of loan.slices()) {
    lend(slice, (bytes) => job.append(bytes, loan.length, checksums))
    yield
  }
}

/**
 * Each chunk is copied or checksummed the moment that the stream hands it over, as its producer may then reuse it.
 * @param {Job} job
 * @param {unknown} stream its chunks are strings, bytes or loans
 * @param {AbortSignal | undefined} signal
 * @returns {Promise<number>} about how many bytes it had
 */
async function copyStream(job, stream, signal) {
  let length = 0
  /** The copying of the chunks that had to wait. @type {Promise<void> | undefined} */
  let backlog
  /** The first half of a surrogate pair, if the last chunk ended with one. */
  let surrogate = ''

  /** @param {string | Uint8Array | Loan} source */
  function append(source) {
    length += source.length
    if (!backlog && !(source instanceof Loan) && source.length <= SLICE_LENGTH && hasTime()) {
      return lend(source, (bytes) => job.append(bytes, 0))
    }
    job.checkLength(length)
    const [loan, due] = [source instanceof Loan ? source : new Loan(source), dueFor(length)]
    const copy = () => run(copyLoan(job, loan), due, signal)
    const copied = (backlog ? backlog.then(copy) : copy()).then(() => {
      if (backlog === copied) backlog = undefined
    })
    backlog = copied
  }

  function flushSurrogate() {
    if (surrogate) append(surrogate)
    surrogate = ''
  }

  /** @param {unknown} chunk */
  function onChunk(chunk) {
    const source = chunk instanceof Loan ? chunk : sourceOf(chunk)
    if (source === undefined) throw wrongType(`${PARSE_FAILED}each chunk of rawEmail`, 'a string or bytes', chunk)
    if (typeof source === 'string') {
      const text = surrogate + source
      surrogate = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : ''
      append(surrogate ? text.slice(0, -1) : text)
    } else if (source.length > 0) {
      flushSurrogate()
      append(source)
    }
    return backlog
  }

  try {
    await readStream(stream, signal, onChunk)
    flushSurrogate()
  } catch (error) {
    // The job is closed next, and nothing may be added to it after that.
    await backlog?.catch(() => {})
    throw error
  }
  await backlog
  return length
}

module.exports = { copyLoan, copyStream }
