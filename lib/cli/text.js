'use strict'
// Text for a terminal. Whatever comes from a message or a file name goes through `printable`, `printableWords` or
// `jsonLine`.

const { printable } = require('../boundary/printable')

const WIDE =
  /\p{Emoji_Presentation}|[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u

/** The runs between the direction marks that Hebrew and Arabic need. The two that reverse letters are not among those. */
const BETWEEN_MARKS = /[^\u061c\u200e\u200f\u202a-\u202c\u2066-\u2069]+/g

/**
 * For a person's words. A file name or an address needs `printable`, as there a mark can disguise an extension or a domain.
 * @param {string} text
 */
const printableWords = (text) => text.replace(BETWEEN_MARKS, printable)

/**
 * JSON.stringify leaves some control characters as they are. Their escapes read back as the same text.
 * @param {unknown} value
 */
const jsonLine = (value) => `${printable(JSON.stringify(value))}\n`

/** @param {string} character */
const columnsOf = (character) =>
  character < '\u0300' ? 1 : ZERO_WIDTH.test(character) ? 0 : WIDE.test(character) ? 2 : 1

/** @param {string} text */
function width(text) {
  let columns = 0
  for (const character of text) columns += columnsOf(character)
  return columns
}

/**
 * Breaks at spaces, and inside a word that is longer than a line.
 * @param {string} text
 * @param {number} columns
 */
function wrap(text, columns) {
  /** @type {string[]} */
  const lines = []
  let [line, used] = ['', 0]
  const breakLine = () => (lines.push(line.trimEnd()), ([line, used] = ['', 0]))
  for (const word of text.split(/(?<= )/)) {
    if (used > 0 && used + width(word.trimEnd()) > columns) breakLine()
    for (const character of word) {
      if (character !== ' ' && used > 0 && used + columnsOf(character) > columns) breakLine()
      line += character
      used += columnsOf(character)
    }
  }
  breakLine()
  return lines
}

/** @param {number} count */
function bytes(count) {
  const units = ['B', 'kB', 'MB', 'GB', 'TB']
  let [value, unit] = [count, 0]
  while (value >= 999.5 && unit < units.length - 1) [value, unit] = [value / 1000, unit + 1]
  return `${value.toFixed(unit > 0 && value < 99.95 ? 1 : 0)} ${units[unit]}`
}

/**
 * @param {number} count
 * @param {string} [noun] in the singular
 */
function counted(count, noun) {
  const digits = count.toLocaleString('en-US')
  return noun ? `${digits} ${noun}${count === 1 ? '' : 's'}` : digits
}

/** @param {import('../../types/mailbox').MailboxSource} source */
function describeSource({ path, inside = [], number }) {
  const file = [path === '-' ? 'standard input' : path, ...inside].join(' > ')
  return printable(number === undefined ? file : `${file}, message ${number}`)
}

module.exports = { bytes, counted, jsonLine, describeSource, printable, printableWords, width, wrap }
