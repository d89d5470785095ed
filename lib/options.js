'use strict'
// Checks the extractor's options, and puts them in the form that Rust takes.
const { withCode, wrongType } = require('./errors')
const { changedPatterns, changedTypes, checkPatterns, checkStrings, testPatterns } = require('./filters')

/**
 * @typedef {object} Request
 * @property {import('../binding').ExtractOptions} [options]
 * @property {(filename: string) => boolean} [matches] the name patterns that Rust cannot run
 */

const LIMITS = /** @type {const} */ (['maxBytes', 'maxParts', 'maxDepth', 'maxHeaderBytes'])

/** @param {unknown} value */
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/**
 * @param {any} limits
 * @returns {import('../binding').LimitOptions | undefined}
 */
function checkLimits(limits) {
  if (limits == null) return undefined
  if (!isObject(limits)) throw wrongType('options.limits', 'an object', limits)
  /** @type {import('../binding').LimitOptions} */
  const checked = {}
  for (const name of LIMITS) {
    const value = limits[name] ?? undefined
    if (value !== undefined && !(typeof value === 'number' && value >= 0)) {
      throw wrongType(`options.limits.${name}`, 'a number that is 0 or more', value)
    }
    checked[name] = value
  }
  return checked
}

/**
 * @param {string} name
 * @param {any} value
 * @param {string[]} choices
 * @returns {string | undefined}
 */
function checkChoice(name, value, choices) {
  if (value == null || choices.includes(value)) return value ?? undefined
  const message = `options.${name} must be one of ${choices.map((choice) => `'${choice}'`).join(', ')}`
  throw withCode(new TypeError(message), 'ERR_INVALID_ARG_VALUE')
}

/** @param {unknown} value */
function checkMinImageSize(value) {
  if (value == null) return undefined
  if (value === false || typeof value === 'number' || typeof value === 'bigint') return Number(value)
  if (typeof value === 'string' && !Number.isNaN(Number(value))) return Number(value)
  throw wrongType('options.minImageSize', 'a number', value)
}

/** @param {unknown} value */
const toSwitch = (value) => (value == null ? undefined : Boolean(value))

/** @type {Request} */
const DEFAULT_REQUEST = {}

/**
 * @param {any} given
 * @returns {Request}
 */
function checkOptions(given) {
  const [livePatterns, liveTypes] = [changedPatterns(), changedTypes()]
  // `false` is what `condition && options` gives.
  if (given === undefined || given === false) return livePatterns || liveTypes ? checkOptions({}) : DEFAULT_REQUEST
  if (!isObject(given)) throw wrongType('options', 'an object', given)

  const smart = checkChoice('mode', given.mode, ['classic', 'smart']) === 'smart'
  const ignoreSignaturePatterns = toSwitch(given.ignoreSignaturePatterns)
  const types = given.alwaysIncludeContentTypes ?? (smart ? undefined : liveTypes)
  const minImageSize = checkMinImageSize(given.minImageSize)
  const patterns = checkPatterns('options.customIgnorePatterns', given.customIgnorePatterns ?? [])
  if (livePatterns && (ignoreSignaturePatterns ?? !smart))
    patterns.unshift(...checkPatterns('SIGNATURE_FILENAME_PATTERNS', livePatterns))
  return {
    options: {
      smart,
      attachedMessages: checkChoice('attachedMessages', given.attachedMessages, ['keep', 'open', 'both']),
      limits: checkLimits(given.limits),
      minImageSize,
      minImageSizeText: minImageSize === undefined ? undefined : String(given.minImageSize),
      ignoreInline: toSwitch(given.ignoreInline),
      ignoreCidImages: toSwitch(given.ignoreCidImages),
      ignoreCidReferencedInHtml: toSwitch(given.ignoreCidReferencedInHtml),
      ignoreSignaturePatterns,
      alwaysInclude: types === undefined ? undefined : checkStrings('options.alwaysIncludeContentTypes', types),
      skipBuiltInPatterns: livePatterns !== undefined,
    },
    matches: patterns.length > 0 ? (filename) => testPatterns(filename, patterns) : undefined,
  }
}

module.exports = { checkChoice, checkLimits, checkOptions, isObject }
