'use strict'
// Makes the JavaScript value of a result that Rust has packed. src/wire/packed.rs says why results come in this form.
const native = require('../native')

/**
 * A result as Rust hands it over: pages of instructions, long strings, Buffers and sizes. The first is the first page.
 * @typedef {any[]} Pieces
 */

// The instructions, by their character codes, and what follows each. A text is its length and then its characters.
const UNDEFINED = 0x75 // u
const NULL = 0x6e // n
const TRUE = 0x74 // t
const FALSE = 0x66 // f
const NUMBER = 0x69 // i, a number
const TEXT = 0x73 // s, a text
const LONG_TEXT = 0x53 // S, the index of its first piece, and the index after its last
const DATE = 0x64 // d, a text: seconds since 1970, or empty for the present
const BYTES = 0x62 // b, an index
const SIZE = 0x6c // l, the index of a Buffer or of a number
const ARRAY = 0x5b // [
const OBJECT = 0x7b // {
const NAME_AND_VALUE = 0x68 // h, two texts
const DICTIONARY = 0x3c // <
const MAP = 0x6d // m
const KEY = 0x6b // k, a text: the key of the next value
const COMMON_KEY = 0x63 // c, an index in `COMMON_KEYS`
const END = 0x5d // ]
const NEXT_PAGE = 0x3e // >, an index

/** V8 copies a shorter slice of a string. From this length it makes a view, which keeps the whole string alive. */
const SHORTEST_VIEW = 13

const COMMON_KEYS = native.commonKeys()
const ORDINARY = { writable: true, enumerable: true, configurable: true }

class Unpacker {
  /** The value that is being filled. At the outset, a list that the whole result goes into. @type {any} */
  container = []
  kind = ARRAY
  /** The containers around that one, each followed by its kind. @type {any[]} */
  outer = []
  key = ''
  offset = 0

  /** @param {Pieces} pieces */
  constructor(pieces) {
    this.pieces = pieces
    /** @type {string} */
    this.page = pieces[0]
  }

  get result() {
    return this.container[0]
  }

  /** Tells whether the page was the last. */
  readPage() {
    const { page } = this
    while (this.offset < page.length) {
      const instruction = page.charCodeAt(this.offset++)
      if (instruction === COMMON_KEY) {
        this.key = COMMON_KEYS[this.number()]
      } else if (instruction === KEY) {
        this.key = this.text()
      } else if (instruction === END) {
        this.kind = this.outer.pop()
        this.container = this.outer.pop()
      } else if (instruction === NEXT_PAGE) {
        this.page = this.pieces[this.number()]
        this.offset = 0
        return false
      } else {
        this.add(instruction)
      }
    }
    return true
  }

  /** @param {number} instruction */
  add(instruction) {
    const { container, kind, key } = this
    const value = this.value(instruction)
    if (kind === ARRAY) container.push(value)
    else if (kind === MAP) container.set(key, value)
    // A name that every object inherits, such as `__proto__`, cannot just be set.
    else if (kind === DICTIONARY && key in container) Object.defineProperty(container, key, { ...ORDINARY, value })
    else container[key] = value
  }

  /** @param {number} instruction */
  value(instruction) {
    switch (instruction) {
      case TEXT:
        return this.text()
      case NAME_AND_VALUE:
        return { name: this.text(), value: this.text() }
      case OBJECT:
      case DICTIONARY:
        return this.enter({}, instruction)
      case ARRAY:
        return this.enter([], instruction)
      case MAP:
        return this.enter(new Map(), instruction)
      case BYTES:
        return this.pieces[this.number()]
      case SIZE: {
        const piece = this.pieces[this.number()]
        return typeof piece === 'number' ? piece : piece.length
      }
      case NUMBER:
        return this.number()
      case TRUE:
      case FALSE:
        return instruction === TRUE
      case LONG_TEXT:
        // `+` makes a rope and copies nothing, where `join` would copy every piece.
        return this.pieces.slice(this.number(), this.number()).reduce((text, piece) => text + piece, '')
      case DATE: {
        const seconds = this.text()
        return seconds === '' ? new Date() : new Date(Number(seconds) * 1000)
      }
      case NULL:
        return null
      case UNDEFINED:
        return undefined
      default:
        throw new Error(`mailsift hit a bug of its own, please report it: a result has the instruction ${instruction}`)
    }
  }

  /**
   * @param {object} container
   * @param {number} kind
   */
  enter(container, kind) {
    this.outer.push(this.container, this.kind)
    this.container = container
    this.kind = kind
    return container
  }

  /** A varint of six bits to a character, lowest first, with bit 6 as the continuation flag. */
  number() {
    let number = 0
    for (let weight = 1; ; weight *= 64) {
      const digit = this.page.charCodeAt(this.offset++)
      number += (digit & 63) * weight
      if (!(digit & 64)) return number
    }
  }

  text() {
    const length = this.number()
    const slice = this.page.slice(this.offset, (this.offset += length))
    // Slicing a concatenation makes the engine flatten it into a new string, which no longer refers to the page.
    return length < SHORTEST_VIEW ? slice : (' ' + slice).slice(1)
  }
}

/**
 * The whole result in one go.
 * @param {unknown} packed its pieces, or its only page
 * @returns {any}
 */
function unpack(packed) {
  // Most messages have no files.
  if (packed === '[]') return []
  const unpacker = new Unpacker(typeof packed === 'string' ? [packed] : /** @type {Pieces} */ (packed))
  while (!unpacker.readPage());
  return unpacker.result
}

/**
 * The next result of a delivery, in steps that are each short.
 * @param {import('../../binding').Delivery} delivery
 * @param {Uint8Array} [input] the caller's array, if the result was made from that
 * @returns {import('./schedule').Steps<any>}
 */
function* receive(delivery, input) {
  /** @type {Pieces} */
  const pieces = []
  while (!delivery.step(pieces, input)) yield
  const unpacker = new Unpacker(pieces)
  while (!unpacker.readPage()) yield
  return unpacker.result
}

module.exports = { receive, unpack }
