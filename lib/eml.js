'use strict'
// `parse`, `read` and `useEncodingPlugin` of the eml-format API.

const { callbackOrPromise } = require('./callback')
const { settings } = require('./eml-settings')
const { flatten, headerObject, nest } = require('./eml-tree')
const { withCode, wrongType } = require('./errors')
const { toBytes } = require('./input')
const { toText } = require('./mime-values')
const native = require('./native')
const { checkChoice, checkLimits, isObject } = require('./options')

/** @typedef {import('../binding').EmlOptions} EmlOptions */

/**
 * By encoding, in lower case.
 * @type {Map<string, (content: string) => unknown>}
 */
const plugins = new Map()

/** @param {any} plugin */
function useEncodingPlugin(plugin) {
  if (!isObject(plugin)) throw wrongType('plugin', 'an object', plugin)
  const { encoding, encoder } = plugin
  if (typeof encoding !== 'string') throw wrongType('plugin.encoding', 'a string', encoding)
  if (typeof encoder !== 'function') throw wrongType('plugin.encoder', 'a function', encoder)
  plugins.set(encoding.trim().toLowerCase(), encoder.bind(plugin))
}

/** @param {string} message one of the original's */
const badArgument = (message) => withCode(new TypeError(message), 'ERR_INVALID_ARG_TYPE')

/**
 * Replaces what would let text from a message steer a terminal.
 * @param {string} text
 */
const printable = (text) => text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd')

/**
 * @param {Record<string, any>} options
 * @param {boolean} verbose
 * @returns {EmlOptions | undefined} nothing for the defaults, as reading an object is much of a small message's cost
 */
function nativeOptions({ headersOnly, addressFormat, limits }, verbose) {
  if (!headersOnly && addressFormat == null && limits == null && !verbose && plugins.size === 0) return undefined
  checkChoice('addressFormat', addressFormat, ['object', 'string'])
  return {
    headersOnly: Boolean(headersOnly),
    addressesAsStrings: addressFormat === 'string',
    plugins: [...plugins.keys()],
    verbose,
    limits: checkLimits(limits),
  }
}

/**
 * @param {typeof native.readEml} call
 * @param {unknown} eml
 * @param {Record<string, any>} options
 * @param {boolean} verbose
 * @returns {any} undefined unless `eml` is a string or bytes
 */
function callWithMessage(call, eml, options, verbose) {
  const checked = nativeOptions(options, verbose)
  const bytes = toBytes(eml)
  if (!bytes) return undefined
  const answer = call(bytes, typeof eml === 'string', checked)
  if (!verbose) return answer
  for (const { boundary, contentType } of answer[1]) {
    if (boundary === undefined) console.warn(`Multipart without boundary! ${printable(contentType)}`)
    else console.log(`Found boundary: ${printable(boundary)}`)
  }
  return answer[0]
}

/**
 * @param {unknown} eml
 * @param {Record<string, any>} options
 * @returns {import('../types/eml').ParsedEml}
 */
function parseNow(eml, options, verbose = Boolean(settings().verbose)) {
  const flat = callWithMessage(native.parseEml, eml, options, verbose)
  if (!flat) throw badArgument("Argument 'eml' expected to be string!")
  return Object.assign(nest(flat.nodes), flat.warnings && { warnings: flat.warnings })
}

/** @param {{ encoding: string, content: string, keepsLineEnds: boolean }} body */
function runPlugin({ encoding, content, keepsLineEnds }) {
  const answer = plugins.get(encoding)?.(content)
  if (typeof answer !== 'string' && !toBytes(answer)) {
    throw wrongType(`The answer of the plugin for ${encoding}`, 'a Buffer or a string', answer)
  }
  return keepsLineEnds ? toText(answer) : toText(answer).replace(/\r?\n/g, '\r\n')
}

/** @param {any} body */
const bodyText = (body) => (typeof body === 'string' ? body : runPlugin(body))

/**
 * The result of `read`, from what Rust gives.
 * @param {any[]} packed JSON, and then the headers, bodies and files, to which the JSON refers by their places
 */
function finish(packed) {
  const result = JSON.parse(packed[0])
  // A string is a date in no form that mail has. The original knows every form that JavaScript does.
  if (result.date !== undefined) result.date = new Date(result.date)
  result.headers = headerObject(packed[result.headers])
  if (result.text) result.text = bodyText(packed[result.text])
  if (result.html) result.html = bodyText(packed[result.html])
  for (const attachment of result.attachments ?? []) attachment.data = packed[attachment.data]
  return result
}

const READ_KEYS = ['date', 'subject', 'from', 'to', 'cc', 'text', 'html', 'attachments']

/**
 * Tells the object from `parse` from the one from `read`, which has headers too.
 * @param {any} value
 */
function isParsed(value) {
  if (!isObject(value) || !isObject(value.headers)) return false
  return value.body != null || READ_KEYS.every((key) => value[key] == null)
}

/**
 * @param {any} parsed
 * @param {Record<string, any>} options
 */
function readParsed(parsed, options) {
  if (!isParsed(parsed)) throw badArgument('Missing EML file content!')
  const checked = nativeOptions(options, false)
  const nodes = flatten(checked?.headersOnly ? { headers: parsed.headers } : parsed, checked?.limits)
  const result = finish(native.readEmlNodes(nodes, checked))
  if (checked?.headersOnly) return result

  // `read` has the last word on a boundary, unless the object is a copy that lacks the multipart's content.
  const hasUnsplit = nodes.some(({ headers, body }) => body && headers.some((text) => /^multipart\//i.test(text)))
  const own = result.warnings ?? []
  const inherited = (Array.isArray(parsed.warnings) ? parsed.warnings : []).filter(
    (/** @type {any} */ warning) =>
      !(hasUnsplit && warning?.code === 'BOUNDARY_NOT_FOUND') &&
      !own.some((/** @type {any} */ { code }) => code === warning?.code),
  )
  if (inherited.length > 0) result.warnings = [...inherited, ...own]
  return result
}

/**
 * @param {unknown} eml
 * @param {Record<string, any>} options
 * @returns {import('../types/eml').EmlData<unknown>}
 */
function readNow(eml, options) {
  const packed = callWithMessage(native.readEml, eml, options, Boolean(settings().verbose))
  return packed ? finish(packed) : readParsed(eml, options)
}

/**
 * @param {unknown} eml
 * @param {unknown} [options]
 * @param {unknown} [callback]
 */
function parse(eml, options, callback) {
  return callbackOrPromise(options, callback, (given) => parseNow(eml, given))
}

/**
 * @param {unknown} eml
 * @param {unknown} [options]
 * @param {unknown} [callback]
 */
function read(eml, options, callback) {
  return callbackOrPromise(options, callback, (given) => readNow(eml, given))
}

module.exports = { badArgument, isParsed, parse, parseNow, printable, read, readNow, useEncodingPlugin }
