'use strict'
// What Rust cannot put in mailparser's result: values that are shared, an Error, and the checksums.
const { withCode } = require('../../boundary/errors')
const { addChecksums } = require('./checksums')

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
 * @param {any} mail Rust's answer
 * @param {string | false} [checksumAlgo]
 * @returns {Promise<import('../../../types/mailparser').ParsedMail>}
 */
async function completeMail(mail, checksumAlgo) {
  if (mail.attachments.length > 0 && checksumAlgo !== false) await addChecksums(mail.attachments, checksumAlgo || 'md5')
  if (mail.textConversionError)
    mail.textConversionError = withCode(new Error(mail.textConversionError), 'ERR_MAIL_LIMIT')
  addHeaderFields(mail, mail.headers)
  return mail
}

module.exports = { addHeaderFields, completeMail }
