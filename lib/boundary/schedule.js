'use strict'
// Shares the event loop. All calls together get a few milliseconds of each turn, and then timers and I/O get theirs.
const { scheduler } = require('node:timers/promises')

/**
 * Work in short steps. After each `yield` the loop may turn. One that yields a promise goes on once that has settled,
 * and gets its value.
 * @template T
 * @typedef {Generator<Promise<unknown> | undefined, T, any>} Steps
 */

const TURN_MS = 2
/** A task is due this much later for each byte of its input, so short ones go first, and long ones still get a turn. */
const MS_PER_BYTE = 1e-5

const { setTimeout, performance } = globalThis
const now = performance.now.bind(performance)

/**
 * Test runners replace `setImmediate` and `setTimeout`, even in `node:timers`, but leave `scheduler.yield` alone.
 * Browsers do not have it.
 * @type {() => Promise<void>}
 */
const nextTurn = scheduler?.yield ? () => scheduler.yield() : () => new Promise((resolve) => setTimeout(resolve))

/** Things that wait, the one that is due soonest first. @template {{ due: number }} T */
class Queue {
  /** @type {T[]} */
  items = []

  /** @param {T} item */
  add(item) {
    let place = this.items.length
    while (place > 0 && this.items[place - 1].due > item.due) place -= 1
    this.items.splice(place, 0, item)
  }
}

/** Each `advance` takes one step of a task, and tells whether it has another ready. @type {Queue<{ due: number, advance: () => boolean }>} */
const ready = new Queue()
let turnStart = 0
let isTurnUnderWay = false

/** Whether more work may be done in this turn of the event loop. */
function hasTime() {
  if (isTurnUnderWay) return now() - turnStart < TURN_MS
  turnStart = now()
  isTurnUnderWay = true
  nextTurn().then(startTurn)
  return true
}

function startTurn() {
  isTurnUnderWay = false
  runReady()
}

let isRunning = false

function runReady() {
  if (isRunning) return
  isRunning = true
  while (ready.items.length > 0 && hasTime()) {
    const task = ready.items[0]
    if (!task.advance()) ready.items.splice(ready.items.indexOf(task), 1)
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
 * @returns {Promise<T>}
 */
function run(steps, due = now()) {
  return new Promise((resolve, reject) => {
    /** @param {() => IteratorResult<Promise<unknown> | undefined, T>} first how the task goes on */
    function enqueue(first) {
      let take = first
      const advance = () => {
        try {
          const step = take()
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

/** Lets only so many tasks do something at once. */
class Gate {
  /** @type {Queue<{ due: number, admit: () => void }>} */
  #waiting = new Queue()
  #free

  /** @param {number} places */
  constructor(places) {
    this.#free = places
  }

  /**
   * @template T
   * @param {number} due
   * @param {Steps<T>} steps
   * @returns {Steps<T>}
   */
  *pass(due, steps) {
    if (this.#free > 0) this.#free -= 1
    else yield new Promise((admit) => this.#waiting.add({ due, admit: () => admit(undefined) }))
    try {
      return yield* steps
    } finally {
      const next = this.#waiting.items.shift()
      if (next) next.admit()
      else this.#free += 1
    }
  }
}

module.exports = { Gate, dueFor, hasTime, run }
