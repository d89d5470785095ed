'use strict'
// Times `mailsift extract` on a generated mbox beside other tools, and prints a Markdown table.
//
//   node benchmark/mailbox.js [SIZE, default 1GB] [--rounds N, default 3] [--alone]
//
// --alone leaves out the other extractors. It needs GNU time, python3 and ripmime, and twice SIZE free in the temporary
// folder. Exits with 1 if mailsift misses a target or writes the wrong files.
const path = require('node:path')
const { parseArgs } = require('node:util')
const { generate } = require('./mailbox/generate')
const { check, measure } = require('./mailbox/measure')
const { inTemporaryFolder } = require('./support/folder')
const { fallShort, machine, printHead, printRow } = require('./support/report')
const { median } = require('./support/timing')

const MIN_SPEEDUP = 11
const MAX_PEAK_MB = 300

/**
 * @typedef {{ name: string, role: 'ours' | 'peer' | 'limit', command: string[] }} Contender
 * @typedef {import('./mailbox/measure').Measure} Measure
 * @type {(mbox: string, out: string) => Contender[]}
 */
const contenders = (mbox, out) => [
  {
    name: '`mailsift extract`',
    role: 'ours',
    command: [process.execPath, here('../bin/mailsift.js'), 'extract', mbox, '-qo', out],
  },
  { name: "Python's `mailbox` and `email`", role: 'peer', command: ['python3', here('mailbox/stdlib.py'), mbox, out] },
  {
    name: '`ripmime --mailbox`',
    role: 'peer',
    command: ['ripmime', '--mailbox', '--no-nameless', '-i', mbox, '-d', out],
  },
  {
    name: 'email-attachment-extractor behind a splitter',
    role: 'peer',
    command: [process.execPath, here('mailbox/original.js'), mbox, out],
  },
  { name: '`cat` to a file', role: 'limit', command: ['sh', '-c', 'cat "$0" > "$1/copy"', mbox, out] },
  { name: '`cat` to /dev/null', role: 'limit', command: ['cat', mbox] },
]

/** @param {string} name */
const here = (name) => path.join(__dirname, name)

/** @type {(folder: string, size: number, rounds: number, alone: boolean) => string[]} returns what falls short */
function compare(folder, size, rounds, alone) {
  const [mbox, out] = [path.join(folder, 'mail.mbox'), path.join(folder, 'out')]
  const { bytes, messages, digests } = generate(mbox, size)
  const entries = contenders(mbox, out)
    .filter(({ role }) => !alone || role !== 'peer')
    .map((contender) => ({ ...contender, runs: /** @type {Measure[]} */ ([]), written: 0, found: 0 }))
  // The rounds alternate, so that noise falls on all alike.
  for (let round = 0; round < rounds; round++) {
    for (const entry of entries) {
      entry.runs.push(measure(entry.command, out))
      if (round === 0 && entry.role !== 'limit') Object.assign(entry, check(out, digests))
    }
  }
  const results = entries.map((entry) => ({
    ...entry,
    seconds: median(entry.runs.map((run) => run.seconds)),
    peakMB: Math.max(...entry.runs.map((run) => run.peakMB)),
  }))
  const [ours] = results

  console.log(
    `${Math.round(bytes / 1e6)} MB, ${messages} messages, ${digests.size} distinct files; median time of ${rounds}.`,
  )
  console.log(`${machine()}.\n`)
  printHead(
    'Tool',
    'Seconds',
    'MB/s',
    "Times mailsift's time",
    'Peak memory, MB',
    'Files written',
    'Distinct files found',
  )
  for (const { name, role, seconds, peakMB, written, found } of results) {
    const speed = [seconds.toFixed(2), Math.round(bytes / 1e6 / seconds), (seconds / ours.seconds).toFixed(1)]
    printRow(name, ...speed, Math.round(peakMB), ...(role === 'limit' ? ['', ''] : [written, found]))
  }
  const speedup = Math.min(
    ...results.filter(({ role }) => role === 'peer').map(({ seconds }) => seconds / ours.seconds),
  )
  return [
    ours.found === digests.size && ours.written === digests.size ? '' : 'mailsift did not write exactly the files sent',
    ours.peakMB < MAX_PEAK_MB ? '' : `mailsift's peak memory is not under ${MAX_PEAK_MB} MB`,
    // On a small mailbox, the time is mostly Node's start.
    speedup >= MIN_SPEEDUP || size < 1e9
      ? ''
      : `mailsift is not ${MIN_SPEEDUP} times as fast as the fastest other tool`,
  ].filter(Boolean)
}

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string' }, alone: { type: 'boolean' } },
  allowPositionals: true,
})
const [, amount, unit] = /^(\d+(?:\.\d+)?)([MG])B$/i.exec(positionals[0] ?? '1GB') ?? []
const rounds = Number(values.rounds ?? 3)
if (!amount || !(Number.isInteger(rounds) && rounds > 0))
  throw new Error('Usage: mailbox.js [100MB | 1GB] [--rounds N] [--alone]')
const size = Number(amount) * (unit.toUpperCase() === 'G' ? 1e9 : 1e6)
inTemporaryFolder((folder) => compare(folder, size, rounds, Boolean(values.alone)).forEach(fallShort))
