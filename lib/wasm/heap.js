'use strict'
// Reads and writes the memory of a WebAssembly instance.

const { decoder, encoder } = require('../boundary/utf8')

/** Up to this length, a loop is faster than a call of the decoder. */
const SHORT = 24

class Heap {
  /** The instance's exports, set once it exists. @type {any} */
  exports
  #bytes = new Uint8Array(0)
  #view = new DataView(this.#bytes.buffer)

  /** Memory that grows leaves its old views empty. */
  #refresh() {
    this.#bytes = new Uint8Array(this.exports.memory.buffer)
    this.#view = new DataView(this.#bytes.buffer)
  }

  get bytes() {
    if (this.#bytes.length === 0) this.#refresh()
    return this.#bytes
  }

  get view() {
    if (this.#bytes.length === 0) this.#refresh()
    return this.#view
  }

  /** @type {(address: number) => number} */
  u32 = (address) => this.view.getUint32(address, true)

  /** Writes nothing to null, which is how a C caller declines a result. @type {(address: number, value: number) => void} */
  setU32 = (address, value) => void (address && this.view.setUint32(address, value, true))

  /** @type {(address: number, value: bigint) => void} */
  setU64 = (address, value) => this.view.setBigUint64(address, value, true)

  /** A view, good until the module next runs. @type {(address: number, length: number) => Uint8Array} */
  slice = (address, length) => this.bytes.subarray(address, address + length)

  /**
   * @param {number} address
   * @param {number} [length] -1 if the text ends with a zero
   */
  text(address, length = -1) {
    const { bytes } = this
    const end = length === -1 ? bytes.indexOf(0, address) : address + length
    if (end - address <= SHORT) {
      let text = ''
      for (let at = address; at < end && bytes[at] < 0x80; at += 1) text += String.fromCharCode(bytes[at])
      if (text.length === end - address) return text
    }
    return decoder.decode(bytes.subarray(address, end))
  }

  /**
   * @param {Uint8Array} bytes
   * @returns {number} the address of a copy, to be given to `free`
   */
  copyIn(bytes) {
    const address = bytes.length < 2 ** 31 ? this.exports.malloc(bytes.length + 1) : 0
    if (!address) throw new RangeError(`memory allocation of ${bytes.length} bytes failed`)
    // An array that was transferred is empty, and cannot be read.
    if (bytes.length > 0) this.bytes.set(bytes, address)
    return address
  }
}

/** Its bytes as UTF-8. @param {string} text @returns {ArrayLike<number>} */
function utf8(text) {
  // The encoder allocates outside the JavaScript heap, which costs more than this loop.
  if (text.length > 4 * SHORT) return encoder.encode(text)
  const bytes = []
  for (let index = 0; index < text.length; index += 1) {
    if (text.charCodeAt(index) >= 0x80) return encoder.encode(text)
    bytes.push(text.charCodeAt(index))
  }
  return bytes
}

module.exports = { Heap, utf8 }
