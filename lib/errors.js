'use strict'
// Errors about arguments, which are found before a call reaches Rust.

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

const inputDetached = () =>
  withCode(
    new Error('Failed to parse email: the input was transferred or resized before the call ended'),
    'ERR_INPUT_DETACHED',
  )

module.exports = { inputDetached, withCode, wrongType }
