'use strict'
// What `mailsift extract` and `mailsift convert` say when they end.
const { stderr } = require('./output')
const { bytes, counted, printable } = require('./text')

/**
 * @typedef {Record<'bytesRead' | 'bytesWritten' | 'messages' | 'readable' | 'outsideDates' | 'unwanted' | 'written'
 *   | 'duplicates' | 'existing' | 'seen' | 'filtered' | 'dropped' | 'warnings' | 'skipped' | 'failed', number>} Totals
 */

/**
 * @param {Totals} totals
 * @param {{ format?: string, output?: string, dryRun: boolean, seconds: number, isComplete: boolean }} run
 */
function summary(totals, { format, output, dryRun, seconds, isComplete }) {
  const unlessNone = (/** @type {number} */ count, /** @type {string} */ text) => (count > 0 ? [text] : [])
  const destination = output ? ` to ${printable(output)}` : ''
  const written = [
    `${counted(totals.written)} ${dryRun ? 'would be written' : 'written'}${destination} (${bytes(totals.bytesWritten)})`,
    ...unlessNone(totals.duplicates, counted(totals.duplicates, 'duplicate')),
    ...unlessNone(totals.existing, `${counted(totals.existing)} there already`),
    ...unlessNone(totals.seen, `${counted(totals.seen)} seen before`),
    ...unlessNone(totals.filtered, `${counted(totals.filtered)} filtered out`),
  ]
  const dropped = `${counted(totals.dropped, 'part')}${totals.dropped > 0 ? " ('mailsift explain' says why)" : ''}`
  const whyNoFile = !isComplete ? 'it would not be whole' : totals.readable === 0 && 'no message was read'
  const isDiscarded = whyNoFile && output && format !== 'eml'
  const rows = {
    Messages: [
      `${counted(totals.messages)} read (${bytes(totals.bytesRead)} in ${seconds.toFixed(1)} s)`,
      ...unlessNone(totals.outsideDates, `${counted(totals.outsideDates)} outside the dates`),
      ...unlessNone(totals.unwanted, `${counted(totals.unwanted)} filtered out`),
    ],
    ...(format
      ? { Output: isDiscarded ? [`none, as ${whyNoFile}`] : written }
      : { Files: written, Dropped: [dropped] }),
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
