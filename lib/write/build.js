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
  const metered = lengthMeter()
  /** @param {string} key */
  const recipients = (key) =>
    data[key] === undefined && !Object.hasOwn(data, key) ? undefined : addressesOf(data[key], metered)
  /** @param {unknown} value */
  const ids = (value) =>
    value === undefined
      ? undefined
      : [value]
          .flat()
          .map((id) => textOf(id, metered))
          .join(' ')
  return {
    headers: headersOf(data.headers ?? {}, metered),
    from: data.from === undefined ? undefined : addressesOf(data.from, metered),
    to: recipients('to'),
    cc: recipients('cc'),
    bcc: recipients('bcc'),
    replyTo: recipients('replyTo'),
    messageId: ids(data.messageId),
    inReplyTo: ids(data.inReplyTo),
    references: ids(data.references),
    subject: data.subject == null ? data.subject : metered(toText(data.subject)),
    date: data.date == null ? data.date : secondsOf(data.date),
    text: bodyOf('text', data.text, metered),
    html: bodyOf('html', data.html, metered),
    files: filesOf('attachments', data.attachments || [], metered),
    dropped: Array.isArray(data.dropped) ? filesOf('dropped', data.dropped, metered) : [],
  }
}

/**
 * Nodemailer reads a `path` or fetches an `href`. `build` does neither, so that data from outside cannot name a file.
 * @param {string} label
 * @param {any} source
 */
function refuseReference(label, source) {
  const key = ['path', 'href'].find((name) => source?.[name])
  if (!key) return
  const message = `${label}.${key} is not supported, as build reads no file and no URL. Read it yourself, and pass the bytes`
  throw withCode(new TypeError(message), 'ERR_INVALID_ARG_VALUE')
}

/**
 * @param {string} label
 * @param {unknown} value
 * @param {Meter} metered
 */
function bodyOf(label, value, metered) {
  refuseReference(label, value)
  const text = textOf(value, metered)
  if (isObject(value) && text === '[object Object]') throw wrongType(label, 'a string', value)
  return text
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
  const time = new Date(date).getTime()
  return Number.isNaN(time) ? undefined : Math.floor(time / 1000)
}

/**
 * @param {string} label
 * @param {unknown} files
 * @param {Meter} metered
 */
function filesOf(label, files, metered) {
  if (!Array.isArray(files)) throw wrongType(label, 'an array', files)
  return Array.from(files, (file, index) => fileOf(file, `${label}[${index}]`, metered))
}

/**
 * @param {any} file
 * @param {string} label
 * @param {Meter} metered
 */
function fileOf(file, label, metered) {
  if (typeof file !== 'object' || file === null) throw wrongType(label, 'an object', file)
  const key = file.data === undefined && file.content !== undefined ? 'content' : 'data'
  // Other libraries' files have a `path` beside their bytes. A stream has one too, and gets the error for its type.
  if (!file[key]) refuseReference(label, file)
  /** @type {any[]} */
  const origin = Array.isArray(file.origin) ? Array.from(file.origin) : []
  /** @param {unknown} value */
  const optional = (value) => textOf(value, metered) || undefined
  return {
    name: optional(file.filename || file.name),
    sentName: optional(file.originalFilename),
    types: [textOf(file.contentType, metered), textOf(file.mimeType, metered)],
    charset: optional(file.charset),
    method: optional(file.method),
    allowsEightBits: file.contentTransferEncoding === '8bit',
    inline: Boolean(file.inline),
    cid: optional(file.cid || file.id),
    location: optional(file.contentLocation),
    aliases: Array.from(file.aliases ?? [], String),
    shown: file.shown == null ? undefined : Boolean(file.shown),
    incomplete: Boolean(file.incomplete),
    origin: origin.map((container) => textOf(container?.kind, metered)),
    inAttachedMessage: origin.some((container) => container?.message),
    encoding: optional(file.encoding),
    data: metered(toContent(`${label}.${key}`, file[key])),
  }
}

module.exports = { build, draftOf, toEmailAddress }
