'use strict'
// How the benchmarks take a time.

/** @param {number[]} values */
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1]

const nextTurn = () => new Promise(setImmediate)

/**
 * Calls `run` over and over for `roundMs`, and gives the milliseconds of one call.
 * @param {() => unknown} run
 * @param {number} roundMs
 */
async function timePerCall(run, roundMs) {
  const start = performance.now()
  let calls = 0
  do {
    const result = run()
    // An `await` would add its own cost to a call that is synchronous.
    if (result instanceof Promise) await result
    calls++
  } while (performance.now() - start < roundMs)
  return (performance.now() - start) / calls
}

/**
 * The median time of one call of each, in milliseconds. The rounds alternate, so that noise falls on all alike.
 * @param {(() => unknown)[]} contenders
 * @param {{ rounds: number, roundMs: number }} schedule
 */
async function medianTimes(contenders, { rounds, roundMs }) {
  const times = contenders.map(() => /** @type {number[]} */ ([]))
  for (let round = 0; round <= rounds; round++) {
    for (const [index, run] of contenders.entries()) {
      // Lets the garbage of the one before be finalised.
      await nextTurn()
      const time = await timePerCall(run, roundMs)
      // The first round warms up.
      if (round > 0) times[index].push(time)
    }
  }
  return times.map(median)
}

module.exports = { median, medianTimes, nextTurn, timePerCall }
