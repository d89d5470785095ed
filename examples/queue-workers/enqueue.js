'use strict'
// Queues messages: node enqueue.js a.eml b.msg
const { createHash } = require('node:crypto')
const fs = require('node:fs/promises')
const { Queue } = require('bullmq')
const { QUEUE, connectProducer } = require('./queue')

/**
 * The job holds the message itself, so a worker needs nothing from this machine. Its id comes from the content, so a
 * message that is queued twice has one folder.
 * @param {Queue} queue
 * @param {Buffer} raw
 */
async function enqueue(queue, raw) {
  const jobId = `mail-${createHash('sha256').update(raw).digest('hex').slice(0, 32)}`
  // BullMQ ignores a job whose id is taken, and a failed job keeps its id.
  const earlier = await queue.getJob(jobId)
  if (await earlier?.isFailed()) await queue.remove(jobId)
  const retries = { attempts: 10, backoff: { type: 'exponential', delay: 1000 } }
  return queue.add('extract', { base64: raw.toString('base64') }, { jobId, removeOnComplete: true, ...retries })
}

/** @param {string[]} paths */
async function main(paths) {
  const connection = await connectProducer()
  const queue = new Queue(QUEUE, { connection })
  try {
    for (const path of paths) console.log(`${path}: ${(await enqueue(queue, await fs.readFile(path))).id}`)
  } finally {
    connection.disconnect()
  }
}

if (require.main === module) {
  main(process.argv.slice(2)).catch((error) => {
    console.error(`not queued: ${error.message}`)
    process.exitCode = 1
  })
}

module.exports = { enqueue }
