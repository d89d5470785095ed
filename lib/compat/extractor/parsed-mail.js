'use strict'
// `parseRawEmail`, and the helpers that reshape its result or mailparser's.
const { answer } = require('../../boundary/answer')
const { toBytes } = require('../../boundary/bytes')
const { isObject, wrongType } = require('../../boundary/errors')
const { Api } = require('../../native')
const { completeMail } = require('../mailparser/result')

/** @type {typeof import('../../../types/parsed-mail').parseRawEmail} */
async function parseRawEmail(rawEmail, options) {
  return completeMail(await answer(Api.ParseRawEmail, rawEmail, isObject(options) ? options : undefined))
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

/** @type {typeof import('../../../types/parsed-mail').extractHtmlBody} */
const extractHtmlBody = (parsed) => checkObject('parsed', parsed).html || ''

/** @type {typeof import('../../../types/parsed-mail').getRawAttachments} */
const getRawAttachments = (parsed) =>
  (checkObject('parsed', parsed).attachments ?? []).map((item) => normalizeAttachment(item))

/**
 * As `Buffer.from`, but never a view of Node's pool, whose other bytes would go with it in a `postMessage`.
 * @param {unknown} content
 */
function toOwnBuffer(content) {
  const { Buffer } = globalThis
  if (!Buffer) return toBytes(content)
  const bytes = Buffer.from(/** @type {Uint8Array} */ (content))
  return bytes.length === bytes.buffer.byteLength ? bytes : Buffer.from(new Uint8Array(bytes).buffer)
}

/** @type {typeof import('../../../types/parsed-mail').normalizeAttachment} */
function normalizeAttachment(attachment) {
  const { filename, contentType, size, content, cid, contentDisposition, headers } = checkObject(
    'attachment',
    attachment,
  )
  if (content == null) throw wrongType('attachment.content', 'a Buffer', content)
  const { Buffer } = globalThis
  const isBuffer = Buffer ? Buffer.isBuffer(content) : content instanceof Uint8Array
  const bytes = /** @type {Buffer} */ (isBuffer ? content : toOwnBuffer(content))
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
