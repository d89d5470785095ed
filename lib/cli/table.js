'use strict'
// Rows of text in columns that fit a width. No text is cut: a long cell takes more lines.
const { width, wrap } = require('./text')

const GAP = '  '
/** No column is narrowed below this. */
const MIN_COLUMNS = 12

/**
 * @param {string[][]} rows
 * @param {object} layout
 * @param {number} layout.columns the width to fit
 * @param {number} layout.rightAligned the index of the column of numbers
 * @param {(text: string, row: number, column: number) => string} layout.paint
 */
function table(rows, { columns, rightAligned, paint }) {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, Math.min(width(row[column]), columns)), 0),
  )
  // The last column is prose, and gets twice the share of the others.
  const weight = (/** @type {number} */ column) =>
    widths[column] > MIN_COLUMNS ? widths[column] / (column === widths.length - 1 ? 2 : 1) : 0
  for (let excess = widths.reduce((sum, one) => sum + one + GAP.length, -GAP.length) - columns; excess > 0; excess--) {
    const widest = widths.reduce((best, _, column) => (weight(column) > weight(best) ? column : best), 0)
    if (weight(widest) > 0) widths[widest]--
  }
  const lines = rows.flatMap((row, index) => {
    const cells = row.map((text, column) => wrap(text, widths[column]))
    return Array.from({ length: Math.max(...cells.map((cell) => cell.length)) }, (_, line) => {
      const padded = cells.map((cell, column) => {
        const text = cell[line] ?? ''
        const padding = ' '.repeat(Math.max(widths[column] - width(text), 0))
        const painted = text && paint(text, index, column)
        return column === rightAligned ? padding + painted : painted + padding
      })
      return `${padded.join(GAP).trimEnd()}\n`
    })
  })
  return lines.join('')
}

module.exports = { table }
