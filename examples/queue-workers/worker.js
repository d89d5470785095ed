'use strict'
// Saves the files of queued messages. Run as many as you like, on any machine that has OUTPUT mounted.
const { randomUUID } = require('node:crypto')
const fs = require('node:fs/promises')
const path = require('node:path')
const { UnrecoverableError, Worker } = require('bullmq')
const { extractAttachments, saveAttachments } = require('mailsift')
const { QUEUE, connect } = require('./queue')

const OUTPUT = process.env.OUTPUT ?? 'files'
/** After this long without a sign of life from a worker, its job goes to another. */
const LOCK_MS = Number(process.env.LOCK_MS ?? 30_000)

/**
 * A queue runs a job at least once, and so sometimes twice. Each attempt writes to a folder of its own, and a single
 * rename publishes it, so the files arrive once.
 * @param {import('bullmq').Job<{ base64: string }>} job
 */
async function saveFiles(job) {
  const files = await extractAttachments(Buffer.from(job.data.base64, 'base64'), { mode: 'smart' }).catch((error) => {
    // Another try would fail too. The job stays in Redis, with its message, among the failed.
    throw new UnrecoverableError(error.message)
  })
  if (files.length === 0) return
  const folder = path.join(OUTPUT, String(job.id))
  const attempts = path.join(OUTPUT, '.partial', String(job.id))
  const attempt = path.join(attempts, randomUUID())
  try {
    await saveAttachments(files, attempt)
    await fs.rename(attempt, folder)
  } catch (error) {
    // That is fine if another attempt was first.
    await fs.access(folder).catch(() => Promise.reject(error))
  }
  // Only now that the folder is there is it safe to remove what other attempts have written.
  await fs.rm(attempts, { recursive: true, force: true })
}

const connection = connect()
const worker = new Worker(QUEUE, saveFiles, {
  connection,
  lockDuration: LOCK_MS,
  stalledInterval: LOCK_MS,
  maxStalledCount: 5,
})
worker.on('completed', (job) => console.log(`${job.id}: done by ${process.pid}`))
worker.on('failed', (job, error) => console.error(`${job?.id}: ${error.message}`))
worker.on('error', (error) => console.error(error.message))
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => worker.close().then(() => connection.quit()))
