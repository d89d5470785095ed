'use strict'
// What Rust cannot put in mailparser's result: values that are shared, an Error, and a hash that is made when needed.
const { withCode } = require('../../boundary/errors')
const native = require('../../native')

/** The fields of a message that are the values of its headers. */
const HEADER_FIELDS = Object.entries({
  subject: 'subject',
  references: 'references',
  date: 'date',
  to: 'to',
  from: 'from',
  cc: 'cc',
  bcc: 'bcc',
  messageId: 'message-id',
  inReplyTo: 'in-reply-to',
  replyTo: 'reply-to',
})

/**
 * @param {any} target
 * @param {Map<string, unknown>} headers
 */
function addHeaderFields(target, headers) {
  for (const [field, header] of HEADER_FIELDS) {
    const value = headers.get(header)
    if (value !== undefined) target[field] = value
  }
}

/**
 * @param {string} algorithm
 * @returns {(content: Uint8Array) => string}
 */
function hasher(algorithm) {
  if (algorithm === 'md5') return native.md5
  // Only here, as it is slow to load.
  const crypto = require('node:crypto')
  try {
    crypto.createHash(algorithm)
  } catch (/** @type {any} */ cause) {
    const message = `Checksum algorithm "${algorithm}" is not available: ${cause.message}`
    throw withCode(new Error(message, { cause }), 'ERR_INVALID_ARG_VALUE')
  }
  return (content) => crypto.createHash(algorithm).update(content).digest('hex')
}

/**
 * Hashing takes longer than all the rest of a call, and few callers read the result. So it waits for its first use.
 * @param {{ content: Uint8Array }} attachment
 * @param {(content: Uint8Array) => string} hash
 */
function addChecksum(attachment, hash) {
  /** @type {Uint8Array | undefined} */
  let content = attachment.content
  /** @type {string} */
  let checksum
  /** @param {string} value */
  const set = (value) => {
    ;[checksum, content] = [value, undefined]
    return value
  }
  const get = () => (content ? set(hash(content)) : checksum)
  Object.defineProperty(attachment, 'checksum', { get, set, enumerable: true, configurable: true })
}

/**
 * @param {any} mail Rust's answer
 * @param {string | false} [checksumAlgo]
 * @returns {import('../../../types/mailparser').ParsedMail}
 */
function completeMail(mail, checksumAlgo) {
  if (mail.attachments.length > 0 && checksumAlgo !== false) {
    const hash = hasher(checksumAlgo || 'md5')
    for (const attachment of mail.attachments) addChecksum(attachment, hash)
  }
  if (mail.textConversionError)
    mail.textConversionError = withCode(new Error(mail.textConversionError), 'ERR_MAIL_LIMIT')
  addHeaderFields(mail, mail.headers)
  return mail
}

module.exports = { addHeaderFields, completeMail }
