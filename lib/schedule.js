'use strict'
// Shares the event loop: short calls run at once, long ones in slices, and timers fire in between.

const { inputDetached } = require('./errors')

/** Up to this many bytes, a message takes less time than one slice of a job. */
const INLINE_BYTES = 1 << 20
const TURN_MS = 2

// Taken now, so that a test that fakes the timers later does not stop every call.
const { setImmediate, setTimeout, performance } = globalThis
const now = performance.now.bind(performance)

/** @returns {Promise<void>} */
const nextTurn = () => new Promise((resolve) => (setImmediate ? setImmediate(resolve) : setTimeout(resolve)))

let turnStart = 0
/** @type {Promise<void> | undefined} */
let turnEnd

/**
 * A promise that always resolves at once would starve timers in a tight `await` loop.
 * @template T
 * @param {T} result
 * @returns {T | Promise<T>} the result, after a turn of the event loop if it has had none for a while
 */
function fairly(result) {
  if (turnEnd) return now() - turnStart < TURN_MS ? result : turnEnd.then(() => result)
  turnStart = now()
  turnEnd = nextTurn().then(() => (turnEnd = undefined))
  return result
}

/** @type {Promise<unknown>} */
let lastJob = Promise.resolve()

/**
 * Jobs run one after another, so that a hundred of them stall the loop no longer than one.
 * @template {{ step(input: Uint8Array): boolean }} Job
 * @param {Uint8Array} input
 * @param {() => Job} start
 * @returns {Promise<Job>} the job, once it is done
 */
function inSlices(input, start) {
  const { length } = input
  const done = lastJob.then(async () => {
    if (input.length !== length) throw inputDetached()
    const job = start()
    do await nextTurn()
    while (!job.step(input))
    return job
  })
  const settle = () => {}
  lastJob = done.then(settle, settle)
  return done
}

module.exports = { INLINE_BYTES, fairly, inSlices }
