'use strict'
// Jest runs lib/ in a realm of its own, while an addon always lives in Node's. The addon's errors and arrays would
// then fail `instanceof` and `toStrictEqual`, so they are made again on this side.
const { withCode } = require('./errors')

/** @param {any} error */
function ownError(error) {
  if (error instanceof Error || typeof error?.code !== 'string') return error
  return withCode(new (error.name === 'TypeError' ? TypeError : Error)(error.message), error.code)
}

/**
 * @param {() => any} call into the addon
 * @returns {any}
 */
function cross(call) {
  let result
  try {
    result = call()
  } catch (error) {
    throw ownError(error)
  }
  if (Array.isArray(result)) return Array.from(result)
  if (typeof result?.then === 'function') return Promise.resolve(result).then((value) => cross(() => value))
  // What is left is a plain value, or an instance of one of the addon's classes.
  return typeof result === 'object' && result !== null ? crossing(result) : result
}

/**
 * `holder`, with each of its functions and classes called through `cross`.
 * @param {any} holder
 */
function crossing(holder) {
  /** @type {ProxyHandler<any>} */
  const calls = {
    apply: (method, _, args) => cross(() => method.apply(holder, args)),
    construct: (Class, args) => cross(() => new Class(...args)),
  }
  return new Proxy(holder, {
    get: (_, key) => (typeof holder[key] === 'function' ? new Proxy(holder[key], calls) : holder[key]),
  })
}

/**
 * @template {{ version: () => string }} Addon
 * @param {Addon} addon
 * @returns {Addon}
 */
const inOwnRealm = (addon) => (addon.version instanceof Function ? addon : crossing(addon))

module.exports = { inOwnRealm }
