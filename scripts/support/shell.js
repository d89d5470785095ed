'use strict'
// What the scripts share: where things are, and how to run a program.
const { spawnSync } = require('node:child_process')
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')

const ROOT = path.resolve(__dirname, '../..')
/** Toolchains, tools and target folders, kept between runs. It is safe to delete. */
const CACHE =
  process.env.MAILSIFT_CACHE ?? path.join(process.env.XDG_CACHE_HOME ?? path.join(os.homedir(), '.cache'), 'mailsift')

/** @typedef {{ cwd?: string, env?: NodeJS.ProcessEnv }} RunOptions `env` is added to this process's own */

/**
 * @param {string} program
 * @param {string[]} args
 * @param {RunOptions} options
 * @param {'inherit' | 'pipe'} output
 */
function spawn(program, args, { cwd = ROOT, env }, output) {
  const result = spawnSync(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', output, output],
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  if (result.status === 0) return result
  const why = result.error?.message ?? result.signal ?? `exit code ${result.status}`
  throw new Error(`${program} ${args.join(' ')} failed (${why})\n${result.stdout ?? ''}${result.stderr ?? ''}`.trim())
}

/** @type {(program: string, args: string[], options?: RunOptions) => void} */
const run = (program, args, options = {}) => void spawn(program, args, options, 'inherit')

/** @type {(program: string, args: string[], options?: RunOptions) => { stdout: string, stderr: string }} */
const capture = (program, args, options = {}) => spawn(program, args, options, 'pipe')

/** @param {string} program */
const isInstalled = (program) => !spawnSync(program, ['--version'], { stdio: 'ignore' }).error

/** @param {...string} folders */
const pathWith = (...folders) => [...folders, process.env.PATH].join(path.delimiter)

const testFiles = (checkout = ROOT) =>
  fs
    .readdirSync(path.join(checkout, '__test__'))
    .flatMap((name) => (name.endsWith('.test.js') ? [`__test__/${name}`] : []))

/**
 * A folder in the cache, which `install` fills unless an earlier run finished doing so.
 * @param {string} name
 * @param {(folder: string) => void} install
 */
function cached(name, install) {
  const folder = path.join(CACHE, name)
  const done = `${folder}.done`
  if (fs.existsSync(done) && fs.existsSync(folder)) return folder
  console.error(`Installing ${folder}`)
  fs.rmSync(folder, { recursive: true, force: true })
  fs.mkdirSync(folder, { recursive: true })
  install(folder)
  fs.writeFileSync(done, '')
  return folder
}

/**
 * Runs a script's work, and reports a failure without a stack trace.
 * @param {() => unknown} work
 */
async function main(work) {
  try {
    await work()
  } catch (error) {
    console.error(/** @type {Error} */ (error).message)
    process.exitCode = 1
  }
}

module.exports = { CACHE, ROOT, cached, capture, isInstalled, main, pathWith, run, testFiles }
