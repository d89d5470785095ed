'use strict'
// What a caller has changed in a result of `read` or `sift`. Its headers still describe the message as it was.

/**
 * What `read` gave, by the `headers` of its result, which survive a spread.
 * @type {WeakMap<object, { text: unknown, keys: string[] }>}
 */
const asRead = new WeakMap()

/**
 * @template {{ headers: object, text?: unknown }} T
 * @param {T} result of `read`
 */
function rememberRead(result) {
  asRead.set(result.headers, { text: result.text, keys: Object.keys(result) })
  return result
}

/**
 * `format=flowed` would join the lines of any other text. `sift`, whose headers are a list, has joined them already.
 * @param {any} data
 */
const isTextNew = ({ headers, text }) =>
  Array.isArray(headers) || (asRead.has(headers) && asRead.get(headers)?.text !== text)

/**
 * Whether a list of recipients that is `undefined` was taken out, by `delete` or by a spread. `sift` gives every list.
 * A draft that only borrows the headers has not taken any out.
 * @param {any} data
 * @param {string} key
 */
function isCleared(data, key) {
  if (Array.isArray(data.headers)) return Array.isArray(data.dropped)
  const keys = asRead.get(data.headers)?.keys ?? []
  return keys.includes(key) && (key in data || keys.every((name) => name in data || name === 'to' || name === 'cc'))
}

module.exports = { isCleared, isTextNew, rememberRead }
