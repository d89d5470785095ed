'use strict'
// Gives each attachment its `checksum` before the caller sees its content, in steps that do not hold the event loop.
const { withCode } = require('../../boundary/errors')
const { dueFor, hasTime, run } = require('../../boundary/schedule')
const native = require('../../native')

/** @typedef {{ update(bytes: Uint8Array): unknown, digest(encoding: 'hex'): string }} Hash */
/** @typedef {{ content: Uint8Array, checksum?: string }} Attachment */

/** About a millisecond of hashing. */
const STEP_BYTES = 512 << 10

/**
 * @param {string} algorithm
 * @returns {Hash}
 */
function createHash(algorithm) {
  if (algorithm === 'md5') return new native.Md5()
  try {
    // Required only here, as it is slow to load.
    return require('node:crypto').createHash(algorithm)
  } catch (/** @type {any} */ cause) {
    const message = `Checksum algorithm "${algorithm}" is not available: ${cause.message}`
    throw withCode(new Error(message, { cause }), 'ERR_INVALID_ARG_VALUE')
  }
}

/**
 * @param {Attachment[]} attachments
 * @param {string} algorithm
 * @returns {import('../../boundary/schedule').Steps<void>}
 */
function* hashEach(attachments, algorithm) {
  for (const attachment of attachments) {
    const hash = createHash(algorithm)
    let start = 0
    do {
      if (!hasTime()) yield
      hash.update(attachment.content.subarray(start, (start += STEP_BYTES)))
    } while (start < attachment.content.length)
    attachment.checksum = hash.digest('hex')
  }
}

/**
 * @param {Attachment[]} attachments
 * @param {string} algorithm
 */
function addChecksums(attachments, algorithm) {
  const length = attachments.reduce((sum, { content }) => sum + content.length, 0)
  return run(hashEach(attachments, algorithm), dueFor(length))
}

module.exports = { addChecksums }
