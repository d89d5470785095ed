'use strict'
// The small functions of the eml-format API.

const { settings } = require('./settings')
const { wrongType } = require('../../boundary/errors')
const { unpack } = require('../../boundary/unpack')
const native = require('../../native')

/**
 * @param {unknown} [mimeType]
 * @returns {string}
 */
function getFileExtension(mimeType) {
  const extension = settings().fileExtensions?.[String(mimeType)]
  // A message may name its type `constructor`, which every object has.
  return typeof extension === 'string' ? extension : ''
}

/**
 * @param {unknown} contentType an array is a header that repeats, of which the first counts
 * @param {string} name
 */
function parameter(contentType, name) {
  const header = Array.isArray(contentType) ? contentType[0] : contentType
  if (header == null) return undefined
  if (typeof header !== 'string') throw wrongType('contentType', 'a string', header)
  return native.contentTypeParameter(header, name) ?? undefined
}

/** @param {unknown} [contentType] */
const getBoundary = (contentType) => parameter(contentType, 'boundary')

/** @param {unknown} [contentType] */
const getCharset = (contentType) => parameter(contentType, 'charset')?.replace(/^'(.*)'$/, '$1')

/** @param {unknown} [raw] */
function getEmailAddress(raw) {
  const headers = Array.isArray(raw) ? Array.from(raw) : [raw ?? '']
  if (headers.some((header) => typeof header !== 'string')) throw wrongType('raw', 'a string', raw)
  return unpack(native.parseAddresses(headers))
}

/** @param {unknown} [text] */
const unquoteString = (text) => (typeof text === 'string' ? native.unquoteWords(text, false) : text)

/** @param {unknown} [text] */
const unquoteUTF8 = (text) => (typeof text === 'string' ? native.unquoteWords(text, true) : text)

/**
 * @param {unknown} [text]
 * @param {unknown} [charset]
 */
function unquotePrintable(text, charset) {
  if (typeof text !== 'string') return text
  return native.unquotePrintable(text, typeof charset === 'string' ? charset : undefined)
}

module.exports = {
  getBoundary,
  getCharset,
  getEmailAddress,
  getFileExtension,
  unquotePrintable,
  unquoteString,
  unquoteUTF8,
}
