'use strict'
// The constants and small helpers of email-attachment-extractor.
const native = require('../../native')
const { wrongType } = require('../../boundary/errors')
const { unpack } = require('../../boundary/unpack')

/** @type {{ minImageSize: number, signaturePatterns: string[], alwaysInclude: string[] }} */
const defaults = unpack(native.defaults())
const BUILT_IN_PATTERNS = defaults.signaturePatterns.map((source) => new RegExp(source, 'i'))

// Both lists are live, as in the original: what a caller pushes applies to later calls.
const SIGNATURE_FILENAME_PATTERNS = [...BUILT_IN_PATTERNS]
const DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES = [...defaults.alwaysInclude]

/**
 * @param {unknown[]} list
 * @param {unknown[]} original
 */
function differs(list, original) {
  for (let index = 0; index < original.length; index += 1) if (list[index] !== original[index]) return true
  return list.length !== original.length
}

const changedPatterns = () =>
  differs(SIGNATURE_FILENAME_PATTERNS, BUILT_IN_PATTERNS) ? SIGNATURE_FILENAME_PATTERNS : undefined

const changedTypes = () =>
  differs(DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES, defaults.alwaysInclude)
    ? DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES
    : undefined

/**
 * @param {string} name
 * @param {unknown} value
 */
function checkString(name, value) {
  if (typeof value !== 'string') throw wrongType(name, 'a string', value)
  return value
}

/**
 * @param {string} name
 * @param {any} value any iterable but a string
 * @param {string} expected
 * @param {(item: any) => boolean} fits
 */
function checkList(name, value, expected, fits) {
  if (typeof value !== 'object' || typeof value?.[Symbol.iterator] !== 'function')
    throw wrongType(name, 'an array', value)
  const list = [...value]
  const wrong = list.findIndex((item) => !fits(item))
  if (wrong >= 0) throw wrongType(`${name}[${wrong}]`, expected, list[wrong])
  return list
}

/** @type {(name: string, value: unknown) => string[]} */
const checkStrings = (name, value) => checkList(name, value, 'a string', (item) => typeof item === 'string')

/** @type {(name: string, value: unknown) => Array<string | RegExp>} */
const checkPatterns = (name, value) =>
  checkList(name, value, 'a string or a RegExp', (item) => typeof item === 'string' || typeof item?.test === 'function')

/**
 * @param {string} filename
 * @param {Array<string | RegExp>} patterns
 */
function testPatterns(filename, patterns) {
  const lower = filename.toLowerCase()
  return patterns.some((pattern) =>
    typeof pattern === 'string' ? pattern.toLowerCase() === lower : pattern.test(lower) || pattern.test(filename),
  )
}

/** @type {typeof import('../../../types/extract').matchesPattern} */
const matchesPattern = (filename, patterns) =>
  testPatterns(checkString('filename', filename), checkPatterns('patterns', patterns))

/** @type {typeof import('../../../types/extract').isSignatureFilename} */
function isSignatureFilename(filename, customPatterns = []) {
  checkString('filename', filename)
  const changed = changedPatterns()
  if (changed ? matchesPattern(filename, changed) : native.isSignatureFilename(filename)) return true
  return testPatterns(filename, checkPatterns('customPatterns', customPatterns ?? []))
}

/** @type {typeof import('../../../types/extract').extractCidReferences} */
const extractCidReferences = (html) => new Set(html ? native.cidReferences(checkString('html', html)) : [])

/** @type {typeof import('../../../types/extract').isCidReferencedInHtml} */
const isCidReferencedInHtml = (cid, cidReferences) =>
  Boolean(cid) && native.isCidReferenced(checkString('cid', cid), checkStrings('cidReferences', cidReferences))

/** @type {typeof import('../../../types/extract').isImageType} */
const isImageType = (contentType) => native.isImageType(checkString('contentType', contentType))

/** @type {typeof import('../../../types/extract').isAlwaysIncludedType} */
const isAlwaysIncludedType = (contentType, alwaysInclude) =>
  native.isListedType(checkString('contentType', contentType), checkStrings('alwaysInclude', alwaysInclude))

module.exports = {
  DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES,
  DEFAULT_MIN_IMAGE_SIZE: defaults.minImageSize,
  SIGNATURE_FILENAME_PATTERNS,
  changedPatterns,
  changedTypes,
  checkPatterns,
  extractCidReferences,
  isAlwaysIncludedType,
  isCidReferencedInHtml,
  isImageType,
  isSignatureFilename,
  matchesPattern,
  testPatterns,
}
