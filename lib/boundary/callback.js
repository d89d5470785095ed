'use strict'
// The calling convention of `build` and eml-format's other functions: `(…, [options], [callback])`.

const { isObject, wrongType } = require('./errors')

/**
 * Runs `work` at once. Its result or its error goes to the callback, exactly once and before this returns, or else
 * into a Promise. What the callback throws goes to the caller.
 *
 * @template T
 * @param {unknown} options the options, nothing, or the callback
 * @param {unknown} callback
 * @param {(options: Record<string, any> | undefined) => T} work
 * @returns {Promise<T> | undefined}
 */
function callbackOrPromise(options, callback, work) {
  if (typeof options === 'function' && callback == null) return callbackOrPromise(undefined, options, work)
  const run = () => work(isObject(options) ? /** @type {object} */ (options) : undefined)
  if (callback == null) return new Promise((resolve) => resolve(run()))
  if (typeof callback !== 'function') throw wrongType('callback', 'a function', callback)

  let result
  try {
    result = run()
  } catch (error) {
    callback(error)
    return undefined
  }
  callback(null, result)
  return undefined
}

module.exports = { callbackOrPromise }
