'use strict'
// `build` and `toEmailAddress` of the eml-format API.

const { callbackOrPromise } = require('./callback')
const { withCode, wrongType } = require('../../boundary/errors')
const { hasTag, lengthMeter, toContent, toText } = require('../../compose/values')
const native = require('../../native')

/** @typedef {ReturnType<typeof lengthMeter>} Meter */

/**
 * @param {unknown} data
 * @param {unknown} [options] unused, as in eml-format
 * @param {unknown} [callback]
 */
function build(data, options, callback) {
  return callbackOrPromise(options, callback, () => native.buildMessage(draftOf(data)))
}

/** @param {unknown} [data] */
function toEmailAddress(data) {
  return typeof data === 'string' ? data : native.displayAddresses(addressesOf(data, lengthMeter()))
}

/**
 * Reads all of the caller's object here, so that none of its getters runs during the call into Rust.
 * @param {any} data
 */
function draftOf(data) {
  if (typeof data !== 'object' || data === null) {
    throw withCode(new TypeError("Argument 'data' expected to be an object!"), 'ERR_INVALID_ARG_TYPE')
  }
  const attachments = data.attachments || []
  if (!Array.isArray(attachments)) throw wrongType('attachments', 'an array', attachments)
  const metered = lengthMeter()
  return {
    headers: headersOf(data.headers ?? {}, metered),
    from: addressesOf(data.from, metered),
    to: addressesOf(data.to, metered),
    cc: addressesOf(data.cc, metered),
    subject: data.subject == null ? undefined : metered(toText(data.subject)),
    date: secondsOf(data.date),
    text: textOf(data.text, metered),
    html: textOf(data.html, metered),
    files: Array.from(attachments, (attachment, index) => fileOf(attachment, `attachments[${index}]`, metered)),
  }
}

/**
 * @param {unknown} value
 * @param {Meter} metered
 */
const textOf = (value, metered) => (value == null || value === false ? '' : metered(toText(value)))

/**
 * Names and values in turn.
 * @param {unknown} headers
 * @param {Meter} metered
 */
function headersOf(headers, metered) {
  if (typeof headers !== 'object' || headers === null || Array.isArray(headers)) {
    throw wrongType('headers', 'an object', headers)
  }
  const flat = []
  for (const [name, values] of hasTag(headers, 'Map')
    ? /** @type {Map<any, any>} */ (headers)
    : Object.entries(headers)) {
    for (const value of [values].flat()) {
      if (value == null) continue
      const text = hasTag(value, 'Date') ? value.toUTCString().replace('GMT', '+0000') : toText(value)
      flat.push(metered(toText(name)), metered(text))
    }
  }
  return flat
}

/**
 * @param {any} value
 * @param {Meter} metered
 */
function addressesOf(value, metered) {
  return [value]
    .flat()
    .map((entry) =>
      typeof entry === 'string'
        ? metered(entry)
        : { name: textOf(entry?.name, metered), email: textOf(entry?.email, metered) },
    )
}

/**
 * Nothing for an invalid date, which is what `read` gives for a header that it cannot parse.
 * @param {any} date
 */
function secondsOf(date) {
  const time = date == null ? NaN : new Date(date).getTime()
  return Number.isNaN(time) ? undefined : Math.floor(time / 1000)
}

/**
 * @param {any} attachment
 * @param {string} label
 * @param {Meter} metered
 */
function fileOf(attachment, label, metered) {
  if (typeof attachment !== 'object' || attachment === null) throw wrongType(label, 'an object', attachment)
  return {
    name: textOf(attachment.filename || attachment.name, metered) || undefined,
    types: [textOf(attachment.contentType, metered), textOf(attachment.mimeType, metered)],
    inline: Boolean(attachment.inline),
    cid: textOf(attachment.cid || attachment.id, metered) || undefined,
    data: metered(toContent(`${label}.data`, attachment.data)),
  }
}

module.exports = { build, toEmailAddress }
