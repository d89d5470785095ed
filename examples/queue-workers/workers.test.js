'use strict'
const assert = require('node:assert/strict')
const { execFile } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const net = require('node:net')
const os = require('node:os')
const path = require('node:path')
const { test } = require('node:test')
const { setTimeout } = require('node:timers/promises')
const { promisify } = require('node:util')
const { enqueue } = require('./enqueue')
const { startLocally } = require('./local')
const { sample } = require('./sample')

/** The files at any depth, by their paths from `folder`. */
function filesIn(folder) {
  const paths = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : []
  return paths.filter((name) => fs.statSync(path.join(folder, name)).isFile()).sort()
}

async function start(t) {
  const system = await startLocally()
  const output = fs.mkdtempSync(path.join(os.tmpdir(), 'queue-workers-'))
  t.after(() => system.stop().then(() => fs.rmSync(output, { recursive: true })))
  return { ...system, output, addWorker: () => system.addWorker({ OUTPUT: output, LOCK_MS: '1000' }, 'ignore') }
}

test('every file arrives once, though a worker is killed while it writes', { timeout: 120_000 }, async (t) => {
  const { queue, output, addWorker, drained } = await start(t)
  const expected = new Map()
  for (let number = 0; number < 200; number++) {
    const { files, raw } = await sample(number)
    const { id } = await enqueue(queue, raw)
    for (const { name, data } of files) expected.set(path.join(id, name), data)
  }

  // The worker is frozen again and again, until it is caught with files that it has not published.
  const victim = addWorker()
  for (;;) {
    await setTimeout(5)
    victim.kill('SIGSTOP')
    await setTimeout(30)
    if (fs.readdirSync(output).length > 3 && filesIn(path.join(output, '.partial')).length > 0) break
    assert.ok((await queue.getWaitingCount()) > 0, 'the worker finished before it could be caught')
    victim.kill('SIGCONT')
  }
  victim.kill('SIGKILL')
  assert.equal(await queue.getActiveCount(), 1)

  addWorker()
  addWorker()
  await drained()
  assert.deepEqual(filesIn(output), [...expected.keys()].sort())
  for (const [name, data] of expected) assert.ok(fs.readFileSync(path.join(output, name)).equals(data), name)
  assert.equal(await queue.getFailedCount(), 0)
})

test(
  'a job that runs again adds nothing, and one that is not mail is kept as failed',
  { timeout: 60_000 },
  async (t) => {
    const { queue, output, addWorker, drained } = await start(t)
    const { raw } = await sample(1)
    addWorker()
    for (const message of [raw, raw, Buffer.from('not mail')]) await enqueue(queue, message).then(drained)
    assert.equal(filesIn(output).length, 3)
    assert.deepEqual(
      (await queue.getFailed()).map((job) => atob(job.data.base64)),
      ['not mail'],
    )
  },
)

test('a message whose job failed can be queued again', { timeout: 60_000 }, async (t) => {
  const { queue, addWorker, drained } = await start(t)
  const worker = addWorker()
  await enqueue(queue, Buffer.from('not mail')).then(drained)
  worker.kill('SIGSTOP')
  await enqueue(queue, Buffer.from('not mail'))
  const counts = [await queue.getFailedCount(), await queue.getWaitingCount()]
  worker.kill('SIGCONT')
  assert.deepEqual(counts, [0, 1])
})

test('the producer queues a file, and fails if Redis is silent or down', { timeout: 60_000 }, async (t) => {
  const args = [path.join(__dirname, 'enqueue.js'), path.join(__dirname, '../sample.eml')]
  const run = (url) => promisify(execFile)(process.execPath, args, { env: { ...process.env, REDIS_URL: url } })
  const { url, queue } = await start(t)
  await run(url)
  assert.equal(await queue.getWaitingCount(), 1)

  const silent = net.createServer((socket) => socket.resume()).listen(0, '127.0.0.1')
  t.after(() => silent.close())
  await once(silent, 'listening')
  const silentUrl = `redis://127.0.0.1:${silent.address().port}`
  await assert.rejects(run(silentUrl), { code: 1, stderr: /^not queued: Redis cannot be reached/ })
  await once(silent.close(), 'close')
  await assert.rejects(run(silentUrl), { code: 1, stderr: /^not queued: .*ECONNREFUSED/ })
})
