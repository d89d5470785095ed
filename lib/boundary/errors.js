'use strict'
// The errors that JavaScript finds, in the same words as Rust's.

/** How email-attachment-extractor starts the message of each of its errors, which callers may match. */
const PARSE_FAILED = 'Failed to parse email: '

/** @param {unknown} value */
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/** @param {unknown} value */
function describe(value) {
  if (value === null || value === undefined) return String(value)
  if (typeof value === 'number') return `the number ${value}`
  if (Array.isArray(value)) return 'an array'
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`
}

/**
 * @template {Error} E
 * @param {E} error
 * @param {string} code
 */
const withCode = (error, code) => Object.assign(error, { code })

/**
 * @param {string} name the argument or option
 * @param {string} expected what it must be, as in "an array of strings"
 * @param {unknown} value what it was
 */
const wrongType = (name, expected, value) =>
  withCode(new TypeError(`${name} must be ${expected}, but is ${describe(value)}`), 'ERR_INVALID_ARG_TYPE')

/**
 * @param {unknown} value what was passed as a message
 * @param {string} accepted
 */
function wrongInput(value, accepted) {
  if (value != null) return wrongType(`${PARSE_FAILED}rawEmail`, accepted, value)
  return withCode(new TypeError(`${PARSE_FAILED}Input cannot be null or undefined.`), 'ERR_INVALID_ARG_TYPE')
}

const inputDetached = () =>
  withCode(
    new Error(`${PARSE_FAILED}the input was transferred, resized or changed before the call ended`),
    'ERR_INPUT_DETACHED',
  )

module.exports = { PARSE_FAILED, inputDetached, isObject, withCode, wrongInput, wrongType }
