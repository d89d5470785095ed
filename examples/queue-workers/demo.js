'use strict'
// Starts a Redis and two workers, and queues the messages that are named, or else twenty samples.
const fs = require('node:fs/promises')
const { enqueue } = require('./enqueue')
const { startLocally } = require('./local')
const { sample } = require('./sample')

/** @param {string[]} paths */
async function main(paths) {
  const system = await startLocally()
  try {
    system.addWorker({})
    system.addWorker({})
    for (const path of paths) await enqueue(system.queue, await fs.readFile(path))
    if (paths.length === 0) for (let n = 1; n <= 20; n++) await enqueue(system.queue, (await sample(n)).raw)
    await system.drained()
    console.log(`The files are in ${process.env.OUTPUT ?? 'files'}; ${await system.queue.getFailedCount()} failed.`)
  } finally {
    await system.stop()
  }
}

main(process.argv.slice(2))
