'use strict'
// The functions that take the files out of one message.
const native = require('./native')
const { readStream, toBytes, wrongInput } = require('./input')
const { checkOptions } = require('./options')
const { INLINE_BYTES, fairly, inSlices } = require('./schedule')

/**
 * @param {unknown} rawEmail
 * @param {unknown} given
 * @param {boolean} log
 */
async function extract(rawEmail, given, log) {
  const { options, matches } = checkOptions(given)
  const input = toBytes(rawEmail) ?? (await readStream(rawEmail, options?.limits))
  if (input.length <= INLINE_BYTES) return fairly(native.extract(options, log, matches, input))
  const job = await inSlices(input, () => new native.ExtractJob(options, log, input))
  return job.finish(matches)
}

/**
 * @param {unknown} rawEmail
 * @param {unknown} given
 * @param {boolean} log
 */
function extractSync(rawEmail, given, log) {
  const { options, matches } = checkOptions(given)
  const input = toBytes(rawEmail)
  if (!input) throw wrongInput(rawEmail, 'a string, Buffer, Uint8Array or ArrayBuffer')
  return native.extract(options, log, matches, input)
}

/**
 * `messages.map(extractAttachments)` works with the original, and passes an index and the array.
 * @param {unknown} options
 * @param {unknown} third
 */
const unlessMapped = (options, third) => (typeof options === 'number' && Array.isArray(third) ? undefined : options)

/** @type {(rawEmail: unknown, options?: unknown, third?: unknown) => any} */
const extractAttachments = (rawEmail, options, third) => extract(rawEmail, unlessMapped(options, third), false)

/** @type {typeof extractAttachments} */
const extractAttachmentsWithLog = (rawEmail, options, third) => extract(rawEmail, unlessMapped(options, third), true)

/** @type {typeof extractAttachments} */
const extractAttachmentsSync = (rawEmail, options, third) => extractSync(rawEmail, unlessMapped(options, third), false)

/** @type {typeof extractAttachments} */
const extractAttachmentsWithLogSync = (rawEmail, options, third) =>
  extractSync(rawEmail, unlessMapped(options, third), true)

module.exports = {
  extractAttachments,
  extractAttachmentsSync,
  extractAttachmentsWithLog,
  extractAttachmentsWithLogSync,
}
