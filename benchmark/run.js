'use strict'
// `npm run bench` runs the benchmarks of one message. `npm run bench -- mailbox 1000` runs one, with its arguments.
const { spawnSync } = require('node:child_process')
const os = require('node:os')
const path = require('node:path')

const [only, ...rest] = process.argv.slice(2)

console.log(
  `Node ${process.version}, ${os.platform()} ${os.arch()}, ${os.cpus().length} cores of ${os.cpus()[0]?.model}`,
)
for (const name of only ? [only] : ['extract', 'read', 'compose']) {
  console.log(`\n## ${name}\n`)
  const { status } = spawnSync(process.execPath, [path.join(__dirname, name), ...rest], { stdio: 'inherit' })
  if (status !== 0) process.exitCode = 1
}
