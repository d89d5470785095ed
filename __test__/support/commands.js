'use strict'
// Runs the two commands, and scripts that need a process of their own.
const { execFileSync, spawn, spawnSync } = require('node:child_process')
const path = require('node:path')
const { ROOT } = require('../../scripts/support/shell')

const MAILSIFT = path.join(ROOT, 'bin/mailsift.js')
const EML_UNPACK = path.join(ROOT, 'bin/eml-unpack.js')

/** Runs Node to its end, and gives `{ status, stdout, stderr }`. `env` is added to this process's own. */
const runNode = (args, { env, ...options } = {}) =>
  spawnSync(process.execPath, args, { encoding: 'utf8', env: { ...process.env, ...env }, ...options })

/** What Node prints. Throws unless it exits with 0. */
const outputOfNode = (args, options) => execFileSync(process.execPath, args, { encoding: 'utf8', ...options })

/** As `runNode`, but a write fails with EFBIG once its file passes `blocks` of the shell's `ulimit`. */
const runNodeWithFileLimit = (blocks, args, options) =>
  spawnSync('sh', ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, ...args], {
    encoding: 'utf8',
    ...options,
  })

/** Runs the `mailsift` command to its end. */
const run = (cwd, args, input) => runNode([MAILSIFT, ...args], { cwd, input, timeout: 60_000 })

/**
 * Runs `mailsift` with `cwd/disk` as a file system of `kilobytes`, and then again with room to spare. What the disk held
 * after each run is left in `cwd/first` and `cwd/second`. Returns the two exit codes and the first run's standard error,
 * or `undefined` where a process cannot have mounts of its own.
 */
function runOnFullDisk(cwd, kilobytes, args) {
  const script = `mkdir disk && mount -t tmpfs -o size=${kilobytes}k tmpfs disk || exit 1
    "$@" >/dev/null; echo $?; cp -R disk first
    mount -t tmpfs -o remount,size=64m tmpfs disk
    "$@" >/dev/null 2>&1; echo $?; cp -R disk second`
  const command = ['-rm', 'sh', '-c', script, 'sh', process.execPath, MAILSIFT, ...args]
  const { stdout, stderr } = spawnSync('unshare', command, { cwd, encoding: 'utf8' })
  return stdout ? { statuses: stdout.trim().split('\n').map(Number), stderr } : undefined
}

/** Resolves once `condition` holds. */
async function until(condition) {
  const deadline = Date.now() + 60_000
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`it never came true: ${condition}`)
    await new Promise((resolve) => setTimeout(resolve, 5))
  }
}

/** Starts `mailsift` with its standard input open. `ended` resolves to its exit code and standard error. */
function start(cwd, args) {
  const child = spawn(process.execPath, [MAILSIFT, ...args], { cwd })
  let stderr = ''
  child.stdin.on('error', () => {})
  child.stderr.on('data', (text) => (stderr += text))
  return { child, ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, stderr }))) }
}

/**
 * Runs an async function in a process of its own, which must not crash, and gives what it resolves to.
 * Only its source gets there, so it is passed the package, the message builders and the package's path.
 * `prelude` is code to run before the package loads.
 */
function inChild(work, { prelude = '', ...options } = {}) {
  const [root, builders] = ['../..', './mail'].map((name) => JSON.stringify(require.resolve(name)))
  const script = `${prelude};(${work})(require(${root}), require(${builders}), ${root}).then((result) => console.log(JSON.stringify(result)))`
  return JSON.parse(outputOfNode(['--expose-gc', '-e', script], options))
}

module.exports = {
  EML_UNPACK,
  MAILSIFT,
  inChild,
  outputOfNode,
  run,
  runNode,
  runNodeWithFileLimit,
  runOnFullDisk,
  start,
  until,
}
