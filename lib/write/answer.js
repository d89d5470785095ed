'use strict'
// `reply` and `forward`.
const { toBytes } = require('../boundary/bytes')
const { isObject, wrongType } = require('../boundary/errors')
const { unpack } = require('../boundary/unpack')
const native = require('../native')
const { draftOf } = require('./build')

/** @param {import('../../types/sift').Mail} mail */
function originalOf(mail) {
  if (!isObject(mail) || !Array.isArray(mail.attachments)) throw wrongType('mail', 'the result of sift', mail)
  return draftOf({ ...mail, headers: undefined, bcc: undefined })
}

/**
 * @param {any} note
 * @param {string[]} needed its address fields
 */
function noteOf(note, needed) {
  if (!isObject(note)) throw wrongType('options', 'an object', note)
  const missing = needed.find((key) => note[key] === undefined)
  if (missing) throw wrongType(`options.${missing}`, 'an address', undefined)
  const { from, to, text, html, attachments } = note
  return draftOf({ from, to, text, html, attachments })
}

/** @type {typeof import('../../types/answer').reply} */
function reply(mail, note) {
  return unpack(native.reply(originalOf(mail), noteOf(note, ['from']), note))
}

/** @type {typeof import('../../types/answer').forward} */
function forward(mail, note) {
  const drafts = /** @type {const} */ ([originalOf(mail), noteOf(note, ['from', 'to'])])
  const { original } = note
  const bytes = toBytes(original)
  if (original != null && !bytes) throw wrongType('options.original', 'a string, a Buffer or a Uint8Array', original)
  return unpack(native.forward(...drafts, bytes, note))
}

module.exports = { forward, reply }
