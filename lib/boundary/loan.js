'use strict'
// Guards the caller's bytes from the start of a call until they have been read.
//
// The caller may refill them meanwhile, and must then never get another message's files. So a small input is copied,
// and a larger one is checksummed. Rust verifies each chunk as it reads it: see src/node/checksums.rs.
const native = require('../native')
const { readable } = require('./bytes')
const { inputDetached } = require('./errors')

/** @typedef {import('../../binding').Checksums} Checksums */

const ALWAYS_COPIED = 64 << 10
/** How many bytes, or characters, are copied in one step. It is a whole number of checksummed chunks. */
const SLICE_LENGTH = 16 * native.CHECKSUM_CHUNK_BYTES

/** @param {Uint8Array} bytes */
function checksumsOf(bytes) {
  // WebAssembly and shared memory are read through a copy, which slices keep small.
  /** @type {Checksums | undefined} */
  let all
  for (let start = 0; start < bytes.length; start += SLICE_LENGTH) {
    const checksums = native.checksumsOf(readable(bytes.subarray(start, start + SLICE_LENGTH)), all?.seed)
    if (all) all.sums.push(...checksums.sums)
    else all = { seed: checksums.seed, sums: [...checksums.sums] }
  }
  return all
}

class Loan {
  /** @param {string | Uint8Array} source as it is now */
  constructor(source) {
    const isSmall = source.length <= ALWAYS_COPIED
    this.length = source.length
    this.source = typeof source !== 'string' && isSmall ? new Uint8Array(source) : source
    /** Absent if the caller cannot change `source`. */
    this.checksums = typeof source === 'string' || isSmall ? undefined : checksumsOf(source)
  }

  /** All of it, for Rust to verify against `checksums`. */
  bytes() {
    return readable(this.#unlessResized())
  }

  /**
   * All of it in slices, each with the checksums that Rust must verify it against.
   * @returns {Generator<[string | Uint8Array, Checksums | undefined]>}
   */
  *slices() {
    const { checksums, length } = this
    for (let start = 0, end; start < length; start = end) {
      const source = this.#unlessResized()
      end = start + SLICE_LENGTH
      if (typeof source === 'string') {
        // A surrogate pair must be encoded together.
        if ((source.charCodeAt(end) & 0xfc00) === 0xdc00) end += 1
        yield [source.slice(start, end), undefined]
      } else {
        const sums = checksums?.sums.slice(start / native.CHECKSUM_CHUNK_BYTES, end / native.CHECKSUM_CHUNK_BYTES)
        yield [source.subarray(start, end), checksums && sums && { seed: checksums.seed, sums }]
      }
    }
  }

  #unlessResized() {
    if (this.source.length !== this.length) throw inputDetached()
    return this.source
  }
}

module.exports = { Loan, SLICE_LENGTH }
