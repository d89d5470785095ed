'use strict'
// `build` and `toEmailAddress`.

const { callbackOrPromise } = require('../boundary/callback')
const { isObject, withCode, wrongType } = require('../boundary/errors')
const { hasTag, lengthMeter, toContent, toText } = require('../compose/values')
const native = require('../native')

/** @typedef {ReturnType<typeof lengthMeter>} Meter */

/**
 * @param {unknown} data
 * @param {unknown} [options]
 * @param {unknown} [callback]
 */
function build(data, options, callback) {
  return callbackOrPromise(options, callback, (given) => native.buildMessage(draftOf(data), given))
}

/** @param {unknown} [data] */
function toEmailAddress(data) {
  return typeof data === 'string' ? data : native.displayAddresses(addressesOf(data, lengthMeter()))
}

/**
 * The caller's object, which may be a result of `read` or of `sift`, as plain strings and bytes.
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
    bcc: addressesOf(data.bcc, metered),
    replyTo: addressesOf(data.replyTo, metered),
    messageId: textOf(data.messageId, metered),
    inReplyTo: textOf([data.inReplyTo].flat().join(' '), metered),
    references: [data.references].flat().map((id) => textOf(id, metered)),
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
 * @param {any} headers an object, a Map, or the list that `sift` gives
 * @returns {Iterable<[unknown, any]>}
 */
function entriesOf(headers) {
  const isList = Array.isArray(headers) && headers.every((header) => typeof header?.name === 'string')
  if (isList) return headers.map(({ name, value }) => [name, value])
  if (!isObject(headers)) throw wrongType('headers', 'an object', headers)
  return hasTag(headers, 'Map') ? headers : Object.entries(headers)
}

/**
 * Names and values in turn.
 * @param {unknown} headers
 * @param {Meter} metered
 */
function headersOf(headers, metered) {
  const flat = []
  for (const [name, values] of entriesOf(headers)) {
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
    .filter(Boolean)
    .map((entry) =>
      typeof entry === 'string'
        ? metered(entry)
        : { name: textOf(entry.name, metered), email: textOf(entry.email || entry.address, metered) },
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
  const key = attachment.data === undefined && attachment.content !== undefined ? 'content' : 'data'
  return {
    name: textOf(attachment.filename || attachment.name, metered) || undefined,
    types: [textOf(attachment.contentType, metered), textOf(attachment.mimeType, metered)],
    inline: Boolean(attachment.inline),
    cid: textOf(attachment.cid || attachment.id, metered) || undefined,
    location: textOf(attachment.contentLocation, metered) || undefined,
    shown: Boolean(attachment.shown),
    data: metered(toContent(`${label}.${key}`, attachment[key])),
  }
}

module.exports = { build, toEmailAddress }
