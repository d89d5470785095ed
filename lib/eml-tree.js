'use strict'
// Between the nested object of `parse` and the flat list of parts that Rust gives and takes. Neither way recurses.

const { withCode, wrongType } = require('./errors')
const { toBytes } = require('./input')
const native = require('./native')
const { isObject } = require('./options')

/** @typedef {import('../types/eml').ParsedEmlPart} Part */

/**
 * What `read` needs of a part and its `body` cannot hold, such as binary data with its line ends.
 * @type {WeakMap<object, { body: unknown, raw?: string | Uint8Array, incomplete?: boolean }>}
 */
const asSent = new WeakMap()

const ORDINARY = { writable: true, enumerable: true, configurable: true }

/**
 * @param {string} fields each is a name, a colon, a value and two line feeds
 * @returns {import('../types/eml').EmlHeaders}
 */
function headerObject(fields) {
  /** @type {import('../types/eml').EmlHeaders} */
  const headers = {}
  for (let at = 0; at < fields.length;) {
    const colon = fields.indexOf(':', at)
    const end = fields.indexOf('\n\n', colon)
    const name = fields.slice(at, colon)
    const value = fields.slice(colon + 1, end)
    at = end + 2

    const earlier = headers[name]
    if (earlier === undefined) headers[name] = value
    // A name that every object inherits, such as `__proto__`, cannot just be set.
    else if (!Object.hasOwn(headers, name)) Object.defineProperty(headers, name, { ...ORDINARY, value })
    else if (typeof earlier === 'string') headers[name] = [earlier, value]
    else earlier.push(value)
  }
  return headers
}

/**
 * @param {any[]} nodes
 * @returns {Part}
 */
function nest(nodes) {
  /** @type {any[]} */
  const parts = []
  for (const { parent, boundary, headers: fields, body, raw, incomplete } of nodes) {
    const headers = headerObject(fields)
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
 * @param {import('../binding').LimitOptions | undefined} limits
 */
function flatten(root, limits) {
  /** @type {import('../binding').EmlNode[]} */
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
      // It counts only while the caller has left the body alone.
      const sent = asSent.get(part)
      if (sent && sent.body === body) [body, incomplete] = [sent.raw ?? body, Boolean(sent.incomplete)]
    }
    const bytes = toBytes(body)
    if (!bytes && body != null && !Array.isArray(body))
      throw wrongType('The body of a part', 'a string or an array', body)
    length += headers.reduce((sum, text) => sum + text.length, bytes?.length ?? 0)
    native.checkInputLength(limits, length)
    nodes.push({ headers, body: bytes, wasString: typeof body === 'string', depth, incomplete })
  }
  return nodes
}

module.exports = { flatten, headerObject, nest }
