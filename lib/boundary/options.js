'use strict'

/**
 * The options of a call, unless it came from `messages.map(call)`, which passes an index and the array.
 * @param {any} options
 * @param {unknown} third
 */
const unlessMapped = (options, third) => (typeof options === 'number' && Array.isArray(third) ? undefined : options)

module.exports = { unlessMapped }
