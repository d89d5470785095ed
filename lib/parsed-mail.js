'use strict'
// `parseRawEmail`, and the helpers that reshape its result or mailparser's.
const native = require('./native')
const { wrongType } = require('./errors')
const { readStream, toBytes } = require('./input')
const { checkLimits, isObject } = require('./options')
const { INLINE_BYTES, fairly, inSlices } = require('./schedule')

/** @type {typeof import('../types/parsed-mail').parseRawEmail} */
async function parseRawEmail(rawEmail, options) {
  const limits = checkLimits(options?.limits)
  const input = toBytes(rawEmail) ?? (await readStream(rawEmail, limits))
  if (input.length <= INLINE_BYTES) return fairly(native.parseMail(limits, Date.now(), input))
  const job = await inSlices(input, () => new native.ParseMailJob(limits, Date.now(), input))
  return job.finish()
}

/**
 * @template T
 * @param {string} name
 * @param {T} value
 */
function checkObject(name, value) {
  if (!isObject(value)) throw wrongType(name, 'an object', value)
  return value
}

/** @type {typeof import('../types/parsed-mail').extractHtmlBody} */
const extractHtmlBody = (parsed) => checkObject('parsed', parsed).html || ''

/** @type {typeof import('../types/parsed-mail').getRawAttachments} */
const getRawAttachments = (parsed) =>
  (checkObject('parsed', parsed).attachments ?? []).map((item) => normalizeAttachment(item))

/** @type {typeof import('../types/parsed-mail').normalizeAttachment} */
function normalizeAttachment(attachment) {
  const { filename, contentType, size, content, cid, contentDisposition, headers } = checkObject(
    'attachment',
    attachment,
  )
  if (content == null) throw wrongType('attachment.content', 'a Buffer', content)
  const { Buffer } = globalThis
  const isBuffer = Buffer ? Buffer.isBuffer(content) : content instanceof Uint8Array
  const bytes = /** @type {Buffer} */ (
    isBuffer ? content : (Buffer?.from(/** @type {Uint8Array} */ (content)) ?? toBytes(content))
  )
  return {
    filename,
    contentType: (contentType || 'application/octet-stream').toLowerCase().trim(),
    size: size ?? (isBuffer ? bytes.length : 0),
    content: bytes,
    cid: cid?.replace(/^<|>$/g, '').trim() || undefined,
    contentDisposition: contentDisposition ?? undefined,
    headers: headers ?? new Map(),
  }
}

module.exports = { extractHtmlBody, getRawAttachments, normalizeAttachment, parseRawEmail }
