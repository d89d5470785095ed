'use strict'
// How the benchmarks print their results: Markdown tables, and the targets that were missed.
const os = require('node:os')

/** @param {...(string | number)} cells */
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`)

/**
 * Starts a table whose first column names the row, and whose others hold figures.
 * @param {...string} titles
 */
function printHead(...titles) {
  printRow(...titles)
  printRow(...titles.map((_, column) => (column ? '---:' : '---')))
}

/** @param {string[][]} rows the titles first */
function printTable([head, ...rows]) {
  printHead(...head)
  for (const row of rows) printRow(...row)
  console.log()
}

/**
 * Reports a missed target, and makes the process exit with 1.
 * @param {string} shortfall
 */
function fallShort(shortfall) {
  console.error(`Falls short: ${shortfall}.`)
  process.exitCode = 1
}

/** @param {number} ms */
const duration = (ms) => (ms < 1 ? `${(ms * 1000).toFixed(1)} µs` : `${ms.toFixed(1)} ms`)

/** @param {number} bytes */
const size = (bytes) => (bytes < 1e6 ? `${Math.round(bytes / 1e3)} KB` : `${Math.round(bytes / 1e6)} MB`)

const machine = () =>
  `Node ${process.version}, ${os.platform()} ${os.arch()}, ${os.cpus().length} cores of ${os.cpus()[0]?.model}`

module.exports = { duration, fallShort, machine, printHead, printRow, printTable, size }
