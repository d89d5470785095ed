'use strict'
// Writes parts as the one string that Rust reads them from. src/wire/serialized.rs describes it.
const { wrongType } = require('../boundary/errors')
const { lengthMeter, toText } = require('./values')

/** @typedef {import('../../types/compose').HeaderType} HeaderType */

const TAGS = {
  mediaType: 't',
  boundary: 'b',
  parameter: 'p',
  header: 'h',
  /** Of the parameter or the header before it. */
  value: 'v',
  text: 's',
  /** A whole part, with its headers. */
  compiled: 'c',
  /** The next of the files that are passed beside the string. */
  file: 'f',
  /** The indexes of the branches, with commas. */
  multipart: 'm',
  /** The same, where we chose the boundary and so may change it. */
  pickedMultipart: 'M',
}

/** @type {(tag: string, text: string) => string} */
const item = (tag, text) => `${tag}${text.length}:${text}`

/**
 * @param {HeaderType[]} headers
 * @param {string} tag of each name
 */
function serializeHeaders(headers, metered = lengthMeter(), tag = TAGS.header) {
  let serialized = ''
  for (const header of headers) {
    if (typeof header !== 'object' || header === null) throw wrongType('A header', '{ name, value }', header)
    serialized += item(tag, metered(toText(header.name))) + item(TAGS.value, metered(toText(header.value)))
  }
  return serialized
}

/**
 * @param {string} mediaType
 * @param {string | undefined} boundary
 * @param {HeaderType | undefined} parameter
 */
const serializeContentType = (mediaType, boundary, parameter) =>
  item(TAGS.mediaType, mediaType) +
  (boundary === undefined ? '' : item(TAGS.boundary, boundary)) +
  (parameter ? serializeHeaders([parameter], lengthMeter(), TAGS.parameter) : '')

module.exports = { TAGS, item, serializeContentType, serializeHeaders }
