'use strict'
const { isProxy } = require('node:util').types

/**
 * The options of a call, unless it came from `messages.map(call)`, which passes an index and the array.
 * @param {any} options
 * @param {unknown} third
 */
const unlessMapped = (options, third) => (typeof options === 'number' && Array.isArray(third) ? undefined : options)

/**
 * How many properties a plain object has, so that Rust need not ask for every option that it knows.
 * @param {unknown} options
 * @returns {number | undefined} nothing if it may have others than its own, or in a browser, where that is not known
 */
function propertyCount(options) {
  const isPlain =
    typeof options === 'object' &&
    options !== null &&
    isProxy?.(options) === false &&
    Object.getPrototypeOf(options) === Object.prototype
  if (!isPlain) return undefined
  // Someone may have added to `Object.prototype`.
  for (const key in options) if (!Object.hasOwn(options, key)) return undefined
  return Object.getOwnPropertyNames(options).length
}

module.exports = { propertyCount, unlessMapped }
