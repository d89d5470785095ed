'use strict'
// Makes text from a message safe to print: it cannot send control sequences to a terminal.

/** Control characters, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu

/** @param {string} text */
const printable = (text) => text.replace(UNSAFE, (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, '0')}`)

module.exports = { printable }
