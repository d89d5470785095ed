'use strict'
// What the checks of installs and platforms share. They need the network and take minutes, so `npm test` leaves them out.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { ROOT, capture, testFiles } = require('../../scripts/support/shell')
const { temporaryFolder, textAt, writeFiles } = require('./folders')

// The tests of a check share their folders, so these last until the process ends.
const removals = []
process.on('exit', () => removals.forEach((remove) => remove()))
const emptyFolder = () => temporaryFolder({ after: (remove) => removals.push(remove) })

// `npm run` tells its children which project they are in, and Node's runner that they are part of a test.
for (const name of Object.keys(process.env)) {
  if (/^npm_(package|lifecycle|config_local_prefix)|^NODE_TEST_CONTEXT$/.test(name)) delete process.env[name]
}

/** An empty project outside the checkout. */
const project = (files = {}) => writeFiles(emptyFolder(), { 'package.json': '{ "private": true }', ...files })

/** The checkout's files as a clone would have them, with changes that are not committed yet, and nothing that is built. */
function copyOfCheckout() {
  const folder = emptyFolder()
  const names = capture('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).stdout.split('\0')
  for (const name of names) {
    const isFile = fs.lstatSync(path.join(ROOT, name), { throwIfNoEntry: false })?.isFile()
    if (isFile) fs.cpSync(path.join(ROOT, name), path.join(folder, name))
  }
  return folder
}

/** What `npm pack` makes of a checkout that is built. Its build scripts would only build it again. */
function pack() {
  const [source, destination] = [emptyFolder(), emptyFolder()]
  const isPacked = (name) => !['.git', 'node_modules', 'target', 'artifacts'].includes(path.basename(name))
  fs.cpSync(ROOT, source, { recursive: true, filter: isPacked })
  const idle = ['build', 'build:wasm', 'build:notices'].map((name) => `scripts.${name}=exit 0`)
  capture('npm', ['pkg', 'set', ...idle], { cwd: source })
  const manifest = textAt(source, 'package.json')
  capture('npm', ['pack', '--pack-destination', destination], { cwd: source })
  // `prepack` takes `prepare` out, as npm warns of it in a tarball, and `postpack` puts it back as the last script.
  assert.equal(textAt(source, 'package.json'), manifest)
  return path.join(destination, fs.readdirSync(destination)[0])
}

function which(program) {
  return process.env.PATH.split(path.delimiter)
    .map((folder) => path.join(folder, program))
    .find(fs.existsSync)
}

/** An environment whose PATH has Node, npm and a shell, and no compiler. */
function withoutRust() {
  const PATH = emptyFolder()
  fs.symlinkSync(process.execPath, path.join(PATH, 'node'))
  for (const program of ['npm', 'sh', 'env']) fs.symlinkSync(which(program), path.join(PATH, program))
  return { PATH }
}

/** A project that has run `npm install` with these arguments. */
function install(args, env = withoutRust(), folder = project()) {
  capture('npm', ['install', '--no-audit', '--no-fund', ...args], { cwd: folder, env })
  return folder
}

function writeMainJob(folder, name = 'mailsift') {
  const source = fs.readFileSync(path.join(__dirname, '../platforms/main-job.mjs'), 'utf8')
  fs.writeFileSync(path.join(folder, 'main-job.mjs'), source.replace("'PACKAGE'", `'${name}'`))
  return 'main-job.mjs'
}

/** Runs a main job, which must print no warning. Returns what the loader says that it is using. */
function runJob(folder, [program, ...args], env = {}) {
  const { stdout, stderr } = capture(program, args, { cwd: folder, env: { ...env, NODE_DEBUG: 'mailsift' } })
  assert.equal(stdout, 'done\n')
  assert.equal(stderr.replace(/^MAILSIFT .*\n(^ {2}.*\n)*/m, ''), '')
  return stderr.match(/using (\S+)/)?.[1]
}

const mainJob = (folder, { name, command = [process.execPath], env } = {}) =>
  runJob(folder, [...command, writeMainJob(folder, name)], env)

/** Runs the Node tests of a checkout, and returns their count. */
function nodeTests(checkout, node, env) {
  const files = testFiles(checkout)
  const args = ['--test', '--test-reporter=tap', ...files]
  const { stdout } = capture(node, args, { cwd: checkout, env })
  const [passed, skipped] = ['pass', 'skipped'].map((word) =>
    Number(stdout.match(new RegExp(`^# ${word} (\\d+)`, 'm'))[1]),
  )
  assert.ok(passed >= files.length)
  return `${passed} tests passed, ${skipped} skipped`
}

module.exports = {
  copyOfCheckout,
  emptyFolder,
  install,
  mainJob,
  nodeTests,
  pack,
  project,
  runJob,
  which,
  withoutRust,
  writeMainJob,
}
