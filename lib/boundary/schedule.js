'use strict'
// Shares the event loop. All calls together get a few milliseconds of each turn, and then timers and I/O get theirs.
const hooks = require('node:perf_hooks')
const { scheduler } = require('node:timers/promises')
const { Queue } = require('./queue')
const { abortError } = require('./signal')

/**
 * Work in short steps. After each `yield` the loop may turn. One that yields a promise goes on once that has settled,
 * and gets its value.
 * @template T
 * @typedef {Generator<Promise<unknown> | undefined, T, any>} Steps
 */

const TURN_MS = 2
/** A task is due this much later for each byte of its input, so short ones go first, and long ones still get a turn. */
const MS_PER_BYTE = 1e-5

const { setTimeout } = globalThis
// Test runners may freeze the global clock too.
const clock = 'now' in Object(hooks.performance) ? hooks.performance : performance
const now = clock.now.bind(clock)

/**
 * Test runners replace `setImmediate` and `setTimeout`, even in `node:timers`, but leave `scheduler.yield` alone.
 * Browsers do not have it.
 * @type {() => Promise<void>}
 */
const nextTurn = scheduler?.yield ? () => scheduler.yield() : () => new Promise((resolve) => setTimeout(resolve))

/** Each `advance` takes one step of a task, and tells whether it has another ready. @type {Queue<{ due: number, advance: () => boolean }>} */
const ready = new Queue()
let turnStart = 0
let isTurnUnderWay = false
let turnEnd = Promise.resolve()

/** Whether more work may be done in this turn of the event loop. */
function hasTime(milliseconds = TURN_MS) {
  if (isTurnUnderWay) return now() - turnStart < milliseconds
  turnStart = now()
  isTurnUnderWay = true
  turnEnd = nextTurn().then(startTurn)
  return true
}

/**
 * The result of work that was done at once, held back until the loop has turned if the time is up. So a caller who
 * awaits one message after another finds time for the next, unless other calls are waiting.
 * @template T
 * @param {T} result
 * @returns {T | Promise<T>}
 */
const afterTurnIfOverdue = (result) => (hasTime() ? result : turnEnd.then(() => result))

function startTurn() {
  isTurnUnderWay = false
  runReady()
}

let isRunning = false

function runReady() {
  if (isRunning) return
  isRunning = true
  while (!ready.isEmpty && hasTime()) {
    const task = ready.take()
    if (task?.advance()) ready.add(task)
  }
  isRunning = false
}

/** @param {number} inputLength */
const dueFor = (inputLength) => now() + inputLength * MS_PER_BYTE

/**
 * Runs the steps as the event loop has time for them, starting now if it has.
 * @template T
 * @param {Steps<T>} steps
 * @param {number} [due] from `dueFor`
 * @param {AbortSignal} [signal] once it is aborted, the next step throws
 * @returns {Promise<T>}
 */
function run(steps, due = now(), signal = undefined) {
  return new Promise((resolve, reject) => {
    /** @param {() => IteratorResult<Promise<unknown> | undefined, T>} first how the task goes on */
    function enqueue(first) {
      let take = first
      const advance = () => {
        try {
          const step = signal?.aborted ? steps.throw(abortError(signal)) : take()
          take = () => steps.next()
          if (step.done) resolve(step.value)
          else if (step.value) step.value.then(resumeWith('next'), resumeWith('throw'))
          else return true
        } catch (error) {
          reject(error)
        }
        return false
      }
      ready.add({ due, advance })
      runReady()
    }
    /** @type {(how: 'next' | 'throw') => (outcome: any) => void} */
    const resumeWith = (how) => (outcome) => enqueue(() => steps[how](outcome))
    enqueue(() => steps.next())
  })
}

/** A semaphore that admits tasks in the order in which they are due. */
class Gate {
  /** @type {Queue<{ due: number, admit: () => void }>} */
  #waiting = new Queue()
  #free

  /** @param {number} slots */
  constructor(slots) {
    this.#free = slots
  }

  /**
   * @template T
   * @param {number} due
   * @param {Steps<T>} steps
   * @returns {Steps<T>}
   */
  *pass(due, steps) {
    try {
      if (this.#free > 0) this.#free -= 1
      else yield new Promise((admit) => this.#waiting.add({ due, admit: () => admit(undefined) }))
      return yield* steps
    } finally {
      const next = this.#waiting.take()
      if (next) next.admit()
      else this.#free += 1
    }
  }
}

module.exports = { Gate, afterTurnIfOverdue, dueFor, hasTime, run }
