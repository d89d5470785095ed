'use strict'
// Strings and bytes in any of their forms, as the Uint8Array that Rust takes.
const { inputDetached } = require('./errors')
const { encoder } = require('./utf8')

const NodeBuffer = globalThis.Buffer

/**
 * By tag and not by `instanceof`, which fails for a value from another realm, as under Jest.
 * @param {unknown} value
 */
const tagOf = (value) => Object.prototype.toString.call(value).slice(8, -1)

/** @param {string} text */
const utf8 = (text) => (NodeBuffer ? NodeBuffer.from(text) : encoder.encode(text))

/**
 * A detached buffer would otherwise read as an empty message.
 * @param {ArrayBuffer} buffer
 */
function isDetached(buffer) {
  try {
    return !new Uint8Array(buffer)
  } catch {
    return true
  }
}

/**
 * @param {any} value
 * @returns {Uint8Array | undefined} a view of the same memory, if it is a Uint8Array or an ArrayBuffer, shared or not
 */
function viewOf(value) {
  if (value instanceof Uint8Array && value.length > 0) return value
  const tag = tagOf(value)
  if (tag !== 'Uint8Array' && tag !== 'ArrayBuffer' && tag !== 'SharedArrayBuffer') return undefined
  if (isDetached(tag === 'Uint8Array' ? value.buffer : value)) throw inputDetached()
  return tag === 'Uint8Array' ? value : new Uint8Array(value)
}

/** @param {Uint8Array} bytes */
const isShared = ({ buffer }) => !(buffer instanceof ArrayBuffer) && tagOf(buffer) === 'SharedArrayBuffer'

/**
 * Shared memory is copied, as another thread could write to it while Rust reads it.
 * @param {string | Uint8Array} source
 * @returns {Uint8Array}
 */
function readable(source) {
  if (typeof source === 'string') return utf8(source)
  return isShared(source) ? new Uint8Array(source) : source
}

/** It holds a string of a mebibyte, with room for some characters of several bytes. */
const SCRATCH_LENGTH = (1 << 20) + (64 << 10)
/** Absent while it is lent, as a getter among the options may start another call. @type {Uint8Array | undefined} */
let scratch

/**
 * Calls `read` with the bytes of `source`, which it must not keep. Allocating takes longer than encoding a string, so
 * one buffer serves every string that fits.
 * @template T
 * @param {string | Uint8Array} source
 * @param {(bytes: Uint8Array) => T} read
 */
function lend(source, read) {
  if (typeof source !== 'string' || source.length > SCRATCH_LENGTH) return read(readable(source))
  const buffer = scratch ?? new Uint8Array(SCRATCH_LENGTH)
  scratch = undefined
  try {
    const encoded = encoder.encodeInto(source, buffer)
    return read(encoded.read === source.length ? buffer.subarray(0, encoded.written) : utf8(source))
  } finally {
    scratch = buffer
  }
}

/**
 * @param {unknown} value
 * @returns {string | Uint8Array | undefined} undefined unless it is a string or bytes
 */
const sourceOf = (value) => (typeof value === 'string' ? value : viewOf(value))

/**
 * @param {unknown} value
 * @returns {Uint8Array | undefined} undefined unless it is a string or bytes
 */
function toBytes(value) {
  const source = sourceOf(value)
  return source === undefined ? undefined : readable(source)
}

module.exports = { isShared, lend, readable, sourceOf, tagOf, toBytes }
