'use strict'
// `parse`, `read` and `useEncodingPlugin` of the eml-format API.

const { answerSync } = require('../../boundary/answer')
const { sourceOf, toBytes } = require('../../boundary/bytes')
const { callbackOrPromise } = require('../../boundary/callback')
const { isObject, withCode, wrongType } = require('../../boundary/errors')
const { printable } = require('../../boundary/printable')
const { unpack } = require('../../boundary/unpack')
const { toText } = require('../../compose/values')
const native = require('../../native')
const { settings } = require('./settings')
const { flatten, nest } = require('./tree')

/** @typedef {Record<string, any> | undefined} Options */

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
 * `CallContext` in Rust. Reading an object is a large share of a short call, so mostly `wasString` stands for it.
 * @param {boolean} wasString
 * @param {boolean} verbose
 */
const callContext = (wasString, verbose) =>
  verbose || plugins.size > 0 ? { wasString, verbose, plugins: [...plugins.keys()] } : wasString

/**
 * @param {import('../../../binding').Api} api
 * @param {unknown} eml a string or bytes
 * @param {Options} options
 * @param {boolean} verbose
 */
function answerFor(api, eml, options, verbose) {
  const result = answerSync(api, eml, options, callContext(typeof eml === 'string', verbose))
  if (!result.trace) return result
  const { trace, ...rest } = result
  for (const { boundary, contentType } of trace) {
    if (boundary === undefined) console.warn(`Multipart without boundary! ${printable(contentType)}`)
    else console.log(`Found boundary: ${printable(boundary)}`)
  }
  return rest
}

/** @param {unknown} eml */
const isMessage = (eml) => sourceOf(eml) !== undefined

/**
 * @param {unknown} eml
 * @param {Options} options
 * @returns {import('../../../types/eml').ParsedEml}
 */
function parseNow(eml, options, verbose = Boolean(settings().verbose)) {
  if (!isMessage(eml)) throw badArgument("Argument 'eml' expected to be string!")
  const { nodes, warnings } = answerFor(native.Api.ParseEml, eml, options, verbose)
  return Object.assign(nest(nodes), warnings && { warnings })
}

/** @param {{ encoding: string, content: string, keepsLineEnds: boolean }} body */
function runPlugin({ encoding, content, keepsLineEnds }) {
  const answer = plugins.get(encoding)?.(content)
  if (typeof answer !== 'string' && !toBytes(answer)) {
    throw wrongType(`The answer of the plugin for ${encoding}`, 'a Buffer or a string', answer)
  }
  return keepsLineEnds ? toText(answer) : toText(answer).replace(/\r?\n/g, '\r\n')
}

/**
 * Rust leaves a body whose charset has a plugin undecoded.
 * @param {any} result of `read`
 */
function withPlugins(result) {
  for (const key of ['text', 'html']) if (typeof result[key] === 'object') result[key] = runPlugin(result[key])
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
 * @param {Options} options
 */
function readParsed(parsed, options) {
  if (!isParsed(parsed)) throw badArgument('Missing EML file content!')
  const nodes = flatten(options?.headersOnly ? { headers: parsed.headers } : parsed, options)
  const result = withPlugins(unpack(native.readEmlNodes(nodes, options, callContext(false, false))))
  if (options?.headersOnly) return result

  // `read` retries a missing boundary, so its warning replaces that of `parse`, unless a copy has lost the content.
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
 * @param {Options} options
 * @returns {import('../../../types/eml').EmlData<unknown>}
 */
function readNow(eml, options) {
  if (!isMessage(eml)) return readParsed(eml, options)
  return withPlugins(answerFor(native.Api.ReadEml, eml, options, Boolean(settings().verbose)))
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

module.exports = { badArgument, isMessage, isParsed, parse, parseNow, read, readNow, useEncodingPlugin }
