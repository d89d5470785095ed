'use strict'
// Times `mailsift convert` on a generated mbox, to each format, and Python to JSON lines.
//
//   node benchmark/mailbox-convert.js [MEGABYTES, default 1000] [ROUNDS, default 3]
//
// It needs GNU time, python3, and twice the size free in the temporary folder. Exits with 1 if mailsift misses a target,
// or if an output lacks a message or a file.
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { createInterface } = require('node:readline')
const { generate } = require('./mailbox/generate')
const { measure } = require('./mailbox/measure')
const { siftMailbox } = require('..')
const { inTemporaryFolder } = require('./support/folder')
const { fallShort, machine, printHead, printRow } = require('./support/report')
const { median } = require('./support/timing')

const MIN_SPEEDUP = 15
const MAX_PEAK_MB = 300

const [megabytes, rounds] = [process.argv[2] ?? 1000, process.argv[3] ?? 3].map(Number)
if (!(megabytes > 0 && rounds >= 1)) throw new Error('Usage: mailbox-convert.js [MEGABYTES] [ROUNDS]')

/** @typedef {(output: string) => AsyncIterable<string[]>} Reader yields the SHA-256 of each file of each message */

/** @type {Reader} */
async function* readMail(output) {
  for await (const { mail, error } of siftMailbox(output)) {
    if (error) throw error
    yield mail.attachments.map(({ content }) => createHash('sha256').update(content).digest('hex'))
  }
}

/** @type {Reader} */
async function* readLines(output) {
  for await (const line of createInterface(fs.createReadStream(output))) {
    yield JSON.parse(line).attachments.map((/** @type {{ sha256: string }} */ file) => file.sha256)
  }
}

inTemporaryFolder(async (folder) => {
  const [mbox, out] = [path.join(folder, 'mail.mbox'), path.join(folder, 'out')]
  const output = path.join(out, 'mail')
  const { bytes, messages, digests } = generate(mbox, megabytes * 1e6)
  /** @type {(format: string, read: Reader) => { name: string, command: string[], read: Reader }} */
  const ours = (format, read) => ({
    name: `\`--to ${format}\``,
    command: [
      process.execPath,
      path.join(__dirname, '../bin/mailsift.js'),
      'convert',
      mbox,
      '--to',
      format,
      '-qo',
      output,
    ],
    read,
  })
  const python = ['python3', path.join(__dirname, 'mailbox/jsonl.py'), mbox, output]
  const entries = [
    ours('eml', readMail),
    ours('mbox', readMail),
    ours('jsonl', readLines),
    { name: 'Python, to JSON lines', command: python, read: readLines },
  ].map((entry) => ({ ...entry, runs: /** @type {import('./mailbox/measure').Measure[]} */ ([]) }))

  // The rounds alternate, so that noise falls on all alike.
  for (let round = 0; round < rounds; round++) {
    for (const { name, command, read, runs } of entries) {
      runs.push(measure(command, out))
      if (round > 0) continue
      const missing = new Set(digests)
      let count = 0
      for await (const hashes of read(output)) {
        hashes.forEach((hash) => missing.delete(hash))
        count++
      }
      if (count !== messages || missing.size > 0) fallShort(`${name} does not have every message and file`)
    }
  }

  console.log(`${Math.round(bytes / 1e6)} MB, ${messages} messages; median time of ${rounds}.\n${machine()}.\n`)
  printHead('Tool', 'Seconds', 'CPU seconds', 'Peak memory, MB')
  const [, , jsonl, peer] = entries.map(({ name, command, runs }) => {
    const [seconds, cpuSeconds] = [median(runs.map((run) => run.seconds)), median(runs.map((run) => run.cpuSeconds))]
    const peakMB = Math.max(...runs.map((run) => run.peakMB))
    printRow(name, seconds.toFixed(2), cpuSeconds.toFixed(2), Math.round(peakMB))
    if (command !== python && peakMB >= MAX_PEAK_MB) fallShort(`${name} takes ${MAX_PEAK_MB} MB or more`)
    return seconds
  })
  console.log(`\nTo JSON lines, mailsift is ${(peer / jsonl).toFixed(1)} times as fast.`)
  // On a small mailbox, the time is mostly Node's start.
  if (megabytes >= 1000 && peer < MIN_SPEEDUP * jsonl)
    fallShort(`mailsift is not ${MIN_SPEEDUP} times as fast as Python`)
})
