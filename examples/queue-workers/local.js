'use strict'
// The whole system on one machine, for the demo and the test.
const { spawn } = require('node:child_process')
const { once } = require('node:events')
const net = require('node:net')
const path = require('node:path')
const { setTimeout } = require('node:timers/promises')
const { Queue } = require('bullmq')
const { QUEUE, connect } = require('./queue')

/** @typedef {import('node:child_process').ChildProcess} ChildProcess */

async function freePort() {
  const probe = net.createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = /** @type {net.AddressInfo} */ (probe.address())
  await once(probe.close(), 'close')
  return port
}

/** @returns {Promise<{ url: string, redis: ChildProcess }>} */
async function startRedis() {
  const port = await freePort()
  const redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', ''])
  return new Promise((resolve, reject) => {
    let log = ''
    redis.stdout.on(
      'data',
      (text) => /Ready to accept/.test((log += text)) && resolve({ url: `redis://127.0.0.1:${port}`, redis }),
    )
    redis.on('error', (cause) => reject(new Error('redis-server could not be started; is it installed?', { cause })))
    redis.on('exit', () => reject(new Error(`redis-server ended early:\n${log}`)))
  })
}

/** @param {ChildProcess} child */
async function end(child) {
  if (child.kill('SIGKILL')) await once(child, 'exit')
}

async function startLocally() {
  const { url, redis } = await startRedis()
  const connection = connect(url)
  const queue = new Queue(QUEUE, { connection })
  /** @type {ChildProcess[]} */
  const workers = []
  return {
    url,
    queue,
    /** @type {(env: Record<string, string>, output?: 'inherit' | 'ignore') => ChildProcess} */
    addWorker(env, output = 'inherit') {
      const options = { env: { ...process.env, ...env, REDIS_URL: url } }
      workers.push(
        spawn(process.execPath, [path.join(__dirname, 'worker.js')], {
          ...options,
          stdio: ['ignore', output, 'inherit'],
        }),
      )
      return workers[workers.length - 1]
    },
    async drained() {
      while ((await queue.getJobCountByTypes('waiting', 'active', 'delayed')) > 0) {
        if (workers.every((worker) => (worker.exitCode ?? worker.signalCode) !== null))
          throw new Error('no worker is left')
        await setTimeout(50)
      }
    },
    async stop() {
      await Promise.all(workers.map(end))
      await queue.close()
      await connection.quit()
      await end(redis)
    },
  }
}

module.exports = { startLocally }
