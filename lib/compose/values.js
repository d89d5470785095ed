'use strict'
// Turns what callers give the MIME writers into plain strings and bytes.
const { decoder } = require('../boundary/utf8')

const { wrongType } = require('../boundary/errors')
const { readable, tagOf } = require('../boundary/bytes')
const native = require('../native')

/**
 * By its tag, as `instanceof` fails on a value from another realm.
 * @param {unknown} value
 * @param {string} tag
 */
const hasTag = (value, tag) => tagOf(value) === tag

/**
 * @param {unknown} value
 * @returns {Uint8Array | undefined} a view of the same memory, unless that is shared
 */
function asBytes(value) {
  if (ArrayBuffer.isView(value)) return readable(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
  if (hasTag(value, 'ArrayBuffer')) return new Uint8Array(/** @type {ArrayBuffer} */ (value))
  return undefined
}

/**
 * Bytes are read as UTF-8, and any other value prints.
 * @param {unknown} value
 */
function toText(value) {
  if (typeof value === 'string') return value
  const bytes = asBytes(value)
  return bytes ? decoder.decode(bytes) : String(value)
}

/**
 * @param {string} name of the argument
 * @param {any} value
 * @returns {string | Uint8Array}
 */
function toContent(name, value) {
  if (typeof value === 'string') return value
  // What a Buffer becomes in JSON, as in the manifest that `unpack` writes.
  if (value?.type === 'Buffer' && Array.isArray(value.data)) return Uint8Array.from(value.data)
  const bytes = asBytes(value)
  if (!bytes) throw wrongType(name, 'a string, a Buffer or a Uint8Array', value)
  return bytes
}

/** Far below the limit, so that an ordinary message needs no call to ask for it. */
const SURELY_FITS = 1 << 24

/**
 * Gives a function that passes values through and adds up their lengths. Rust copies each string that it is given, so
 * one long string in many places has to be refused before the call.
 */
function lengthMeter() {
  let total = 0
  /**
   * @template {string | Uint8Array} T
   * @param {T} value
   */
  return (value) => {
    total += value.length
    if (total > SURELY_FITS) native.checkComposeLength(total)
    return value
  }
}

module.exports = { hasTag, lengthMeter, toContent, toText }
