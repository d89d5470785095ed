'use strict'
// Times `mailsift extract` on a generated mbox inside a zip, beside `unzip -p` to /dev/null.
//
//   node benchmark/mailbox-zip.js [MEGABYTES, default 1000] [ROUNDS, default 3]
//
// It needs GNU time, zip and unzip. Exits with 1 if mailsift misses a target or writes the wrong files.
const { execFileSync } = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')
const { generate } = require('./mailbox/generate')
const { check, measure } = require('./mailbox/measure')
const { inTemporaryFolder } = require('./support/folder')
const { fallShort, printHead, printRow, size } = require('./support/report')
const { median } = require('./support/timing')

const MAX_RATIO = 1.5
const MAX_PEAK_MB = 300

const [megabytes = 1000, rounds = 3] = process.argv.slice(2).map(Number)
if (!(megabytes > 0 && rounds >= 1)) throw new Error('Usage: mailbox-zip.js [MEGABYTES] [ROUNDS]')

inTemporaryFolder((folder) => {
  const [mbox, zip, out] = ['mail.mbox', 'mail.zip', 'out'].map((name) => path.join(folder, name))
  const { bytes, digests } = generate(mbox, megabytes * 1e6)
  execFileSync('zip', ['-qjm', zip, mbox])
  const contenders = {
    '`unzip -p` to /dev/null': ['unzip', '-p', zip],
    '`mailsift extract`': [process.execPath, path.join(__dirname, '../bin/mailsift.js'), 'extract', zip, '-qo', out],
  }
  // The rounds alternate, so that noise falls on both alike.
  const runs = Array.from({ length: rounds }, () => Object.values(contenders).map((command) => measure(command, out)))
  const results = Object.keys(contenders).map((name, index) => ({
    name,
    seconds: median(runs.map((run) => run[index].seconds)),
    peakMB: Math.max(...runs.map((run) => run[index].peakMB)),
  }))
  const [unzip, ours] = results

  console.log(`${size(bytes)} in a zip of ${size(fs.statSync(zip).size)}; median time of ${rounds}.\n`)
  printHead('Tool', 'Seconds', "Times unzip's time", 'Peak memory, MB')
  for (const { name, seconds, peakMB } of results) {
    printRow(name, seconds.toFixed(2), (seconds / unzip.seconds).toFixed(2), Math.round(peakMB))
  }
  const { written, found } = check(out, digests)
  if (written !== digests.size || found !== digests.size) fallShort('mailsift did not write exactly the files sent')
  if (ours.peakMB >= MAX_PEAK_MB) fallShort(`mailsift's peak memory is not under ${MAX_PEAK_MB} MB`)
  if (ours.seconds > MAX_RATIO * unzip.seconds) fallShort(`mailsift takes over ${MAX_RATIO} times as long as unzip`)
})
