'use strict'
// `unpack` of the eml-format API.

const path = require('node:path')
const { callbackOrPromise } = require('../../boundary/callback')
const { badArgument, isMessage, isParsed, parseNow, readNow } = require('./read')
const { getFileExtension } = require('./helpers')
const { isObject, wrongType } = require('../../boundary/errors')
const { toBytes } = require('../../boundary/bytes')
const { unpack: unpackResult } = require('../../boundary/unpack')
const { hasTag, toContent, toText } = require('../../compose/values')
const native = require('../../native')

/** The command's option: a name that no part may get, as it is that of the message itself. */
const SPARE = Symbol('spare')

/** @param {string | Uint8Array} content */
const bytesOf = (content) => /** @type {Uint8Array} */ (toBytes(content))

/**
 * The bodies, then the attachments.
 * @param {any} data
 * @returns {import('../../../binding').EmlFile[]}
 */
function filesOf({ text, html, attachments }) {
  if (attachments != null && !Array.isArray(attachments)) throw wrongType('attachments', 'an array', attachments)
  const files = []
  if (typeof text === 'string') files.push({ name: 'index.txt', content: bytesOf(text) })
  if (typeof html === 'string')
    files.push({ name: 'index.html', content: bytesOf(unpackResult(native.htmlForFile(html))) })
  for (const [index, attachment] of (attachments ?? []).entries()) {
    if (!isObject(attachment)) throw wrongType(`attachments[${index}]`, 'an object', attachment)
    const type = () =>
      attachment.mimeType ??
      toText(attachment.contentType ?? '')
        .split(';')[0]
        .trim()
        .toLowerCase()
    const name = attachment.name || attachment.filename || `attachment_${index + 1}${getFileExtension(type())}`
    const content = bytesOf(toContent(`attachments[${index}].data`, attachment.data))
    files.push({ name: toText(name), content, incomplete: Boolean(attachment.incomplete) })
  }
  return files
}

/**
 * `JSON.stringify(data)` in pieces, with the bytes of each file left for Rust to write as numbers.
 * @param {any} data
 * @returns {Array<string | Uint8Array>}
 */
function compactJson(data) {
  // Required only here, as it is slow to load.
  const mark = require('node:crypto').randomUUID()
  const attachments = data.attachments.map((/** @type {object} */ attachment) => ({ ...attachment, data: mark }))
  const [start, ...rest] = JSON.stringify({ ...data, attachments }).split(`"${mark}"`)
  return [start, ...rest.flatMap((after, at) => ['{"type":"Buffer","data":[', data.attachments[at].data, `]}${after}`])]
}

/**
 * What to unpack, and the name and the text of each JSON file.
 * @param {any} eml
 * @param {Record<string, any>} options
 * @returns {{ data: any, json: [string, Array<string | Uint8Array>][] }}
 */
function open(eml, options) {
  const isRaw = isMessage(eml)
  if (!isRaw && !hasTag(eml, 'Object')) throw badArgument('Expected string or object as argument!')
  if (!isRaw && (typeof eml.pipe === 'function' || typeof eml.then === 'function')) {
    throw badArgument('Expected string or object as argument!')
  }
  if (!isRaw && !isParsed(eml)) return { data: eml, json: [] }

  const { parsedJsonFile, readJsonFile } = options
  for (const [name, value] of Object.entries({ parsedJsonFile, readJsonFile })) {
    if (value && typeof value !== 'string') throw wrongType(`options.${name}`, 'a string', value)
  }
  /** @type {[string, Array<string | Uint8Array>][]} */
  const json = []
  if (parsedJsonFile)
    json.push([parsedJsonFile, [JSON.stringify(isRaw ? parseNow(eml, options, false) : eml, null, 2)]])
  const data = readNow(eml, options)
  if (readJsonFile) json.push([readJsonFile, data.attachments ? compactJson(data) : [JSON.stringify(data, null, 2)]])
  return { data, json }
}

/**
 * @param {unknown} eml
 * @param {unknown} directory
 * @param {Record<string | symbol, any>} options
 * @returns {import('../../../types/eml').UnpackResult}
 */
function unpackNow(eml, directory, options) {
  if (typeof directory !== 'string' || directory === '') throw badArgument('Directory argument is missing!')
  const { data, json } = open(eml, options)
  const files = filesOf(data)

  const [folder, spared] = [path.resolve(directory), options[SPARE]]
  // A relative path with no `..` left in it, so that Rust can tell which name in the folder it takes up.
  const jsonFiles = json.map(([name, pieces]) => ({ path: path.relative(folder, path.resolve(folder, name)), pieces }))
  const written = native.unpackFiles(folder, jsonFiles, files, spared, Boolean(options.simulate))
  const result = { files: [...json.map(([name]) => name), ...written] }
  return Array.isArray(data.warnings) ? { ...result, warnings: data.warnings } : result
}

/**
 * @param {unknown} eml
 * @param {unknown} directory
 * @param {unknown} [options]
 * @param {unknown} [callback]
 * @returns {Promise<import('../../../types/eml').UnpackResult> | undefined}
 */
function unpack(eml, directory, options, callback) {
  // If the directory is missing, the error still goes to the callback.
  if (typeof directory === 'function' && options === undefined) return unpack(eml, undefined, directory)
  return callbackOrPromise(options, callback, (given) => unpackNow(eml, directory, given ?? {}))
}

module.exports = { SPARE, unpack }
