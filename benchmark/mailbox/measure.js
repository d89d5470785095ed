'use strict'
// The time and memory that a command takes, and the files that it wrote.
const { spawnSync } = require('node:child_process')
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')

/** @typedef {{ seconds: number, cpuSeconds: number, peakMB: number }} Measure */

/** @type {(command: string[], out: string) => Measure} */
function measure(command, out) {
  fs.rmSync(out, { recursive: true, force: true })
  fs.mkdirSync(out)
  // So that nobody pays for the writes of the one before.
  spawnSync('sync')
  const start = performance.now()
  const { status, stderr, error } = spawnSync('time', ['-f', '%U %S %M', ...command], {
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
  })
  if (status !== 0) throw new Error(`time ${command.join(' ')} failed: ${error?.message ?? stderr}`)
  const seconds = (performance.now() - start) / 1000
  const [user, system, peakKiB] = stderr.trim().split(/\s/).slice(-3).map(Number)
  return { seconds, cpuSeconds: user + system, peakMB: (peakKiB * 1024) / 1e6 }
}

/** @type {(out: string, digests: Set<string>) => { written: number, found: number }} */
function check(out, digests) {
  const hashes = fs.readdirSync(out).map((name) =>
    createHash('sha256')
      .update(fs.readFileSync(path.join(out, name)))
      .digest('hex'),
  )
  return { written: hashes.length, found: new Set(hashes.filter((hash) => digests.has(hash))).size }
}

module.exports = { check, measure }
