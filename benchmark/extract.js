'use strict'
// Extraction beside email-attachment-extractor, postal-mime and a Buffer copy: time, peak memory and the longest stall.
// Each contender has a process of its own for each message, so that no one collects another's garbage. Their rounds
// alternate, so that a change in the machine's speed hits all alike.
const { fork, spawnSync } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { contenders } = require('./extract-contender')
const { inTemporaryFolder } = require('./support/folder')
const { printTable, size } = require('./support/report')
const { median } = require('./support/timing')
const workloads = require('./workloads')

const ROUNDS = 7
const ORIGINAL = 'email-attachment-extractor'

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
 * @param {string} file
 * @param {number} kept
 */
async function measureFile(names, file, kept) {
  const runners = names.map((name) => start(name, file))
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
  }
}

/** @type {(names: string[], message: Buffer, kept: number) => ReturnType<typeof measureFile>} */
const measure = (names, message, kept) =>
  inTemporaryFolder((folder) => {
    const file = path.join(folder, 'message.eml')
    fs.writeFileSync(file, message)
    return measureFile(names, file, kept)
  })

async function main() {
  const hasWasm = spawnSync(process.execPath, ['--no-addons', require.resolve('..')]).status === 0
  if (!hasWasm) console.log('There is no WebAssembly row: run `npm run build:wasm` first.\n')
  const names = Object.keys(contenders).filter((name) => hasWasm || !contenders[name].wasm)

  /** @type {Array<{ title: string, bytes: number, results: Awaited<ReturnType<typeof measure>> }>} */
  const columns = []
  for (const [workload, { make, kept }] of Object.entries(workloads)) {
    const message = make()
    columns.push({
      title: `${workload}, ${size(message.length)}`,
      bytes: message.length,
      results: await measure(names, message, kept),
    })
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
    costRow(tenfold, huge.length, `mailsift, on ${size(huge.length)}`),
  ])
}

main().catch((error) => {
  console.error(error)
  process.exitCode = 1
})
