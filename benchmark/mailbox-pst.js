'use strict'
// Times mailsift beside readpst on the Outlook data files in a folder, with the start-up of both left out.
//
//   node benchmark/mailbox-pst.js FOLDER [ROUNDS, default 15]
//
// mailsift runs in this process. From each run of readpst, the time of `readpst -V` is taken off. Exits with 1 if
// mailsift misses its target.
const { execFileSync } = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')
const { siftMailbox } = require('..')
const { main } = require('../lib/cli/main')
const { inTemporaryFolder } = require('./support/folder')
const { duration, fallShort, printHead, printRow, size } = require('./support/report')
const { median } = require('./support/timing')

const MIN_SPEEDUP = 2

const [samples, rounds = '15'] = process.argv.slice(2)
if (!samples || !(Number(rounds) >= 1)) throw new Error('Usage: mailbox-pst.js FOLDER [ROUNDS]')
const files = fs.readdirSync(samples).flatMap((name) => (/\.[op]st$/i.test(name) ? [path.join(samples, name)] : []))

/** @param {() => unknown} work */
async function timed(work) {
  const start = performance.now()
  await work()
  return performance.now() - start
}

/** @type {(out: string, ...flags: string[]) => Promise<number>} */
async function readpst(out, ...flags) {
  const run = (/** @type {string[]} */ ...args) => timed(() => execFileSync('readpst', args, { stdio: 'ignore' }))
  let total = 0
  // -D, as mailsift reads Deleted Items too.
  for (const file of files)
    total += (await run('-qD', ...flags, '-o', fs.mkdtempSync(`${out}/`), file)) - (await run('-V'))
  return total
}

/** @param {string[]} args */
async function mailsift(...args) {
  if ((await main([...args, ...files])) !== 0) throw new Error('mailsift failed')
}

async function sift() {
  for await (const { error } of siftMailbox(files)) if (error) throw error
}

/** @type {Record<string, (out: string) => Promise<number>>} */
const CONTENDERS = {
  '`mailsift extract`': (out) => timed(() => mailsift('extract', '--keep-duplicates', '-qo', out)),
  '`mailsift convert --to eml`': (out) => timed(() => mailsift('convert', '--to', 'eml', '-qo', out)),
  '`siftMailbox`': () => timed(sift),
  '`readpst`, to mbox files': (out) => readpst(out),
  '`readpst -S`, to separate files': (out) => readpst(out, '-S'),
  '`readpst -e`, to .eml files': (out) => readpst(out, '-e'),
}

// Each run of the command listens for Ctrl-C.
process.setMaxListeners(0)
inTemporaryFolder(async (folder) => {
  const runs = Object.values(CONTENDERS).map((run) => ({ run, times: /** @type {number[]} */ ([]) }))
  for (let round = 0; round <= Number(rounds); round++) {
    for (const { run, times } of runs) times.push(await run(fs.mkdtempSync(`${folder}/`)))
  }
  // The first round warms up.
  const medians = runs.map(({ times }) => median(times.slice(1)))
  const [ours, converting, , toMbox, toFiles, toEml] = medians
  const bytes = files.reduce((sum, file) => sum + fs.statSync(file).size, 0)
  console.log(`${files.length} files, ${size(bytes)}; median time of ${rounds}.\n`)
  printHead('Tool', 'Time', "Times `extract`'s time")
  Object.keys(CONTENDERS).forEach((name, at) => printRow(name, duration(medians[at]), (medians[at] / ours).toFixed(1)))
  if (Math.min(toMbox, toFiles) < MIN_SPEEDUP * ours)
    fallShort(`extract is not ${MIN_SPEEDUP} times as fast as readpst`)
  if (toEml < MIN_SPEEDUP * converting) fallShort(`convert is not ${MIN_SPEEDUP} times as fast as readpst -e`)
})
