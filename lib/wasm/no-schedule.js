'use strict'
// What lib/boundary/schedule.js is in dist/workerd.mjs. Cloudflare cancels the timers of a request that has ended, so
// work that waited in a queue which all requests share could wait for ever. Here each call runs by itself.
const { abortError } = require('../boundary/signal')

/** @type {typeof import('../boundary/schedule').run} */
async function run(steps, _due, signal) {
  let step = steps.next()
  while (!step.done) {
    if (signal?.aborted) step = steps.throw(abortError(signal))
    else if (!step.value) step = steps.next()
    else
      step = await step.value.then(
        (value) => steps.next(value),
        (error) => steps.throw(error),
      )
  }
  return step.value
}

class Gate {
  /** @type {import('../boundary/schedule').Gate['pass']} */
  pass = (_due, steps) => steps
}

/** @type {typeof import('../boundary/schedule').afterTurnIfOverdue} */
const afterTurnIfOverdue = (result) => result

module.exports = { Gate, afterTurnIfOverdue, dueFor: () => 0, hasTime: () => true, run }
