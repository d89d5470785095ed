'use strict'
// The caller's bytes, from when a call returns its promise until they have been read.
//
// Callers are told to leave them alone for that long. But one who reuses a buffer must never get another message's
// files, so small inputs are copied, and larger ones are watched.
const { inputDetached } = require('./errors')
const { hasTime } = require('./schedule')

const ALWAYS_COPIED = 64 << 10
/** Up to this length, an input is copied while the turn of the event loop has lasted less than `COPYING_MS`. */
const COPIED_IF_QUICK = 1 << 20
const COPYING_MS = 6
/** How many bytes are compared: so many from the start, and so many spread over the rest. */
const SAMPLES = 256

/** @param {Uint8Array} bytes */
function fingerprint(bytes) {
  const stride = Math.floor(bytes.length / SAMPLES)
  let hash = bytes.length
  for (let at = 0; at < SAMPLES; at += 1) hash = (Math.imul(hash, 65599) + bytes[at] + (bytes[at * stride] << 8)) | 0
  return hash
}

/**
 * @param {string | Uint8Array} source
 * @returns {{ source: string | Uint8Array, check: () => void }} `check` throws if the bytes are seen to have changed
 */
function borrow(source) {
  if (typeof source === 'string') return { source, check() {} }
  const { length } = source
  if (length <= ALWAYS_COPIED || (length <= COPIED_IF_QUICK && hasTime(COPYING_MS))) {
    return { source: length > 0 ? new Uint8Array(source) : source, check() {} }
  }
  const seen = fingerprint(source)
  return {
    source,
    check() {
      if (source.length !== length || fingerprint(source) !== seen) throw inputDetached()
    },
  }
}

module.exports = { borrow }
