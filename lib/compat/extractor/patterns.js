'use strict'
// The name patterns that Rust cannot test: a caller's RegExp has JavaScript's syntax, and its own `lastIndex`.
const { isObject, wrongType } = require('../../boundary/errors')
const { changedPatterns, changedTypes, checkPatterns, testPatterns } = require('./filters')

/**
 * @typedef {object} Request
 * @property {object} [options] the caller's
 * @property {{ types?: string[], replacesPatterns: boolean, hasPatterns: boolean }} [liveLists] `LiveLists` in Rust
 * @property {Array<string | RegExp>} [patterns] to be applied to the result
 */

/** @type {Request} */
const PLAIN_REQUEST = {}

/**
 * @param {any} given the options of an extraction
 * @returns {Request}
 */
function requestOf(given) {
  // `false` is what `condition && options` gives.
  const options = given === false ? undefined : given
  if (options !== undefined && !isObject(options)) throw wrongType('options', 'an object', options)
  const [livePatterns, types, custom] = [changedPatterns(), changedTypes(), options?.customIgnorePatterns]
  if (!livePatterns && !types && custom == null) return options ? { options } : PLAIN_REQUEST

  const patterns = checkPatterns('options.customIgnorePatterns', custom ?? [])
  const isSwitchedOn = options?.ignoreSignaturePatterns
  if (livePatterns && (isSwitchedOn ?? options?.mode !== 'smart')) {
    patterns.unshift(...checkPatterns('SIGNATURE_FILENAME_PATTERNS', livePatterns))
  }
  const hasPatterns = patterns.length > 0 && Boolean(isSwitchedOn ?? true)
  const liveLists = { types, replacesPatterns: livePatterns !== undefined, hasPatterns }
  return { options, liveLists, patterns: hasPatterns ? patterns : undefined }
}

/**
 * Drops the images whose names match. Rust has listed the names to test, each with the log's entry for a match.
 * @param {any} result
 * @param {Array<string | RegExp>} patterns
 */
function applyPatterns({ namesToTest, ...result }, patterns) {
  const matched = new Set()
  for (const { attachment, entry, ifMatched } of namesToTest ?? []) {
    if (!testPatterns(ifMatched.filename, patterns)) continue
    matched.add(attachment)
    if (result.filterLog) result.filterLog[entry] = ifMatched
  }
  result.attachments &&= result.attachments.filter(
    (/** @type {unknown} */ _, /** @type {number} */ at) => !matched.has(at),
  )
  return result
}

module.exports = { applyPatterns, requestOf }
