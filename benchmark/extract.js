'use strict'
// Extraction beside email-attachment-extractor, postal-mime and a Buffer copy: time, peak memory and the longest stall.
// Each contender has a process of its own for each message, so that no one collects another's garbage. Their rounds
// alternate, so that a change in the machine's speed hits all alike.
const { fork, spawnSync } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const { contenders } = require('./extract-contender')
const workloads = require('./workloads')

const ROUNDS = 7
const ORIGINAL = 'email-attachment-extractor'

/** @param {number[]} values */
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1]

/** @param {number} value */
const figure = (value) => (value >= 100 ? Math.round(value).toLocaleString('en') : String(Number(value.toPrecision(2))))

/**
 * @param {string} name
 * @param {string} file
 */
function start(name, file) {
  const execArgv = ['--expose-gc', ...(contenders[name].wasm ? ['--no-addons'] : [])]
  const child = fork(require.resolve('./extract-contender'), [name, file], { execArgv })
  const failed = once(child, 'exit').then(([code]) => (code ? Promise.reject(new Error(`${name} failed`)) : []))
  /** @type {(request: string) => Promise<any>} */
  const ask = async (request) => (child.send(request), (await Promise.race([once(child, 'message'), failed]))[0])
  return {
    name,
    ask,
    stop: () => child.disconnect(),
    times: /** @type {number[]} */ ([]),
    first: { files: 0, megabytes: 0 },
  }
}

/**
 * @param {string[]} names
 * @param {Buffer} message
 * @param {number} kept
 */
async function measure(names, message, kept) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailsift-bench-'))
  fs.writeFileSync(path.join(folder, 'message.eml'), message)
  const runners = names.map((name) => start(name, path.join(folder, 'message.eml')))
  try {
    for (const runner of runners) {
      runner.first = await runner.ask('first')
      if (contenders[runner.name].filters && runner.first.files !== kept)
        throw new Error(`${runner.name} kept ${runner.first.files} files`)
    }
    for (let round = 0; round < ROUNDS; round += 1)
      for (const runner of runners) runner.times.push(await runner.ask('time'))
    const results = []
    for (const { name, ask, times, first } of runners)
      results.push({ name, time: median(times), memory: first.megabytes, stall: await ask('stall') })
    return results
  } finally {
    runners.forEach((runner) => runner.stop())
    fs.rmSync(folder, { recursive: true })
  }
}

/** @param {string[][]} rows */
function printTable([head, ...rows]) {
  for (const row of [head, head.map((_, column) => (column ? '---:' : '---')), ...rows])
    console.log(`| ${row.join(' | ')} |`)
  console.log()
}

async function main() {
  const hasWasm = spawnSync(process.execPath, ['--no-addons', require.resolve('..')]).status === 0
  if (!hasWasm) console.log('There is no WebAssembly row: run `npm run build:wasm` first.\n')
  const names = Object.keys(contenders).filter((name) => hasWasm || !contenders[name].wasm)

  /** @type {Array<{ title: string, bytes: number, results: Awaited<ReturnType<typeof measure>> }>} */
  const columns = []
  for (const [workload, { make, kept }] of Object.entries(workloads)) {
    const message = make()
    const size =
      message.length < 1e6 ? `${Math.round(message.length / 1e3)} KB` : `${Math.round(message.length / 1e6)} MB`
    columns.push({ title: `${workload}, ${size}`, bytes: message.length, results: await measure(names, message, kept) })
  }
  const timeRows = names.map((name, row) => [
    name,
    ...columns.map(
      ({ results }) =>
        `${figure(results[row].time)} (${figure(results[names.indexOf(ORIGINAL)].time / results[row].time)}×)`,
    ),
  ])
  printTable([['Milliseconds (times as fast)', ...columns.map(({ title }) => title)], ...timeRows])

  const large = columns[columns.length - 1]
  const huge = workloads.large.make(10)
  const [tenfold] = await measure(['mailsift'], huge, workloads.large.kept)
  /** @type {(result: typeof tenfold, bytes: number, name?: string) => string[]} */
  const costRow = ({ name, time, memory, stall }, bytes, label = name) => [
    label,
    figure(time),
    `${figure(memory)} (${((memory * 1e6) / bytes).toFixed(2)}×)`,
    figure(stall),
  ]
  printTable([
    [large.title, 'Milliseconds', 'Peak memory growth, MB (times the input)', 'Longest stall, ms'],
    ...large.results.map((result) => costRow(result, large.bytes)),
    costRow(tenfold, huge.length, `mailsift, on ${Math.round(huge.length / 1e6)} MB`),
  ])
}

main().catch((error) => {
  console.error(error)
  process.exitCode = 1
})
