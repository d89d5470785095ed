'use strict'
// `npm run bench` runs the benchmarks of one message. `npm run bench -- mailbox 1000` runs one, with its arguments.
const { spawnSync } = require('node:child_process')
const path = require('node:path')
const { machine } = require('./support/report')

const [only, ...rest] = process.argv.slice(2)

console.log(machine())
for (const name of only ? [only] : ['extract', 'read', 'compose']) {
  console.log(`\n## ${name}\n`)
  const { status } = spawnSync(process.execPath, [path.join(__dirname, name), ...rest], { stdio: 'inherit' })
  if (status !== 0) process.exitCode = 1
}
