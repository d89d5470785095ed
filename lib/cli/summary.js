'use strict'
// What `mailsift extract` says when it ends.
const { stderr } = require('./output')
const { bytes, counted, printable } = require('./text')

/**
 * @typedef {Record<'bytesRead' | 'bytesWritten' | 'messages' | 'readable' | 'outsideDates' | 'unwanted' | 'written'
 *   | 'duplicates' | 'existing' | 'filtered' | 'dropped' | 'warnings' | 'skipped' | 'failed', number>} Totals
 */

/**
 * @param {Totals} totals
 * @param {{ output?: string, dryRun: boolean, seconds: number }} run
 */
function summary(totals, { output, dryRun, seconds }) {
  const unlessNone = (/** @type {number} */ count, /** @type {string} */ text) => (count > 0 ? [text] : [])
  const destination = output ? ` to ${printable(output)}` : ''
  const rows = {
    Messages: [
      `${counted(totals.messages)} read (${bytes(totals.bytesRead)} in ${seconds.toFixed(1)} s)`,
      ...unlessNone(totals.outsideDates, `${counted(totals.outsideDates)} outside the dates`),
      ...unlessNone(totals.unwanted, `${counted(totals.unwanted)} filtered out`),
    ],
    Files: [
      `${counted(totals.written)} ${dryRun ? 'would be written' : 'written'}${destination} (${bytes(totals.bytesWritten)})`,
      ...unlessNone(totals.duplicates, counted(totals.duplicates, 'duplicate')),
      ...unlessNone(totals.existing, `${counted(totals.existing)} there already`),
      ...unlessNone(totals.filtered, `${counted(totals.filtered)} filtered out`),
    ],
    Dropped: [`${counted(totals.dropped, 'part')}${totals.dropped > 0 ? " ('mailsift explain' says why)" : ''}`],
    Skipped: unlessNone(totals.skipped, `${counted(totals.skipped)} not read as mail`),
    Warnings: unlessNone(totals.warnings, stderr.paint('yellow', counted(totals.warnings))),
    Failed: [totals.failed > 0 ? stderr.paint('red', counted(totals.failed)) : '0'],
  }
  return Object.entries(rows)
    .filter(([, facts]) => facts.length > 0)
    .map(([label, facts]) => `${stderr.paint('bold', label.padEnd(9))} ${facts.join(', ')}\n`)
    .join('')
}

module.exports = { summary }
