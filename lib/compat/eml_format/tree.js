'use strict'
// Between the nested object of `parse` and the flat list of parts that Rust gives and takes. Neither way recurses.

const { isObject, withCode, wrongType } = require('../../boundary/errors')
const { toBytes } = require('../../boundary/bytes')
const native = require('../../native')

/** @typedef {import('../../../types/eml').ParsedEmlPart} Part */

/**
 * The raw body of each part whose `body` string is lossy, as for binary data. `read` needs it.
 * @type {WeakMap<object, { body: unknown, raw?: string | Uint8Array, incomplete?: boolean }>}
 */
const asSent = new WeakMap()

/**
 * @param {any[]} nodes
 * @returns {Part}
 */
function nest(nodes) {
  /** @type {any[]} */
  const parts = []
  for (const { parent, boundary, headers, body, raw, incomplete } of nodes) {
    const part = body === undefined ? { headers } : { headers, body }
    if (raw !== undefined || incomplete) asSent.set(part, { body, raw, incomplete })
    if (parent !== undefined) parts[parent].body.push({ boundary, part })
    parts.push(part)
  }
  return parts[0]
}

/**
 * Names and values in turn.
 * @param {unknown} headers
 */
function flatHeaders(headers) {
  if (!isObject(headers)) throw wrongType('The headers of a part', 'an object', headers)
  return Object.entries(/** @type {object} */ (headers)).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => (value == null ? [] : [name, String(value)])),
  )
}

/**
 * @param {Part} root
 * @param {object | undefined} options those of `read`
 */
function flatten(root, options) {
  /** @type {import('../../../binding').EmlNode[]} */
  const nodes = []
  const opened = new Set()
  /** @type {{ part: any, depth: number }[]} */
  const pending = [{ part: root, depth: 0 }]
  let length = 0
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { part, depth } = next
    if (!isObject(part)) throw wrongType('A part', 'an object', part)
    const headers = flatHeaders(part.headers ?? {})
    let { body } = part
    let incomplete = false
    if (Array.isArray(body) && body.length > 0) {
      if (opened.has(body))
        throw withCode(new TypeError('A multipart is in the message twice'), 'ERR_INVALID_ARG_VALUE')
      opened.add(body)
      for (let at = body.length - 1; at >= 0; at--) pending.push({ part: body[at]?.part, depth: depth + 1 })
    } else {
      // The raw body applies only if the caller has not replaced `body`.
      const sent = asSent.get(part)
      if (sent && sent.body === body) [body, incomplete] = [sent.raw ?? body, Boolean(sent.incomplete)]
    }
    const bytes = toBytes(body)
    if (!bytes && body != null && !Array.isArray(body))
      throw wrongType('The body of a part', 'a string or an array', body)
    length += headers.reduce((sum, text) => sum + text.length, bytes?.length ?? 0)
    native.checkEmlLength(options, length)
    nodes.push({ headers, body: bytes, wasString: typeof body === 'string', depth, incomplete })
  }
  return nodes
}

module.exports = { flatten, nest }
