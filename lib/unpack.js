'use strict'
// `unpack` of the eml-format API. It is apart from lib/eml.js because it needs a file system.

const { randomUUID } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { callbackOrPromise } = require('./callback')
const { badArgument, isParsed, parseNow, readNow } = require('./eml')
const { getFileExtension } = require('./eml-helpers')
const { wrongType } = require('./errors')
const { toBytes } = require('./input')
const { hasTag, toContent, toText } = require('./mime-values')
const native = require('./native')
const { isObject } = require('./options')

/** The command's option: a name that no part may get, as it is that of the message itself. */
const SPARE = Symbol('spare')

/** @param {string | Uint8Array} content */
const bytesOf = (content) => /** @type {Uint8Array} */ (toBytes(content))

/**
 * The bodies, then the attachments.
 * @param {any} data
 * @returns {import('../binding').EmlFile[]}
 */
function filesOf({ text, html, attachments }) {
  if (attachments != null && !Array.isArray(attachments)) throw wrongType('attachments', 'an array', attachments)
  const files = []
  if (typeof text === 'string') files.push({ name: 'index.txt', content: bytesOf(text) })
  if (typeof html === 'string') files.push({ name: 'index.html', content: bytesOf(html) })
  for (const [index, attachment] of (attachments ?? []).entries()) {
    if (!isObject(attachment)) throw wrongType(`attachments[${index}]`, 'an object', attachment)
    const type = () =>
      attachment.mimeType ??
      toText(attachment.contentType ?? '')
        .split(';')[0]
        .trim()
        .toLowerCase()
    const name = attachment.name || attachment.filename || `attachment_${index + 1}${getFileExtension(type())}`
    files.push({ name: toText(name), content: bytesOf(toContent(`attachments[${index}].data`, attachment.data)) })
  }
  return files
}

/**
 * `JSON.stringify(data)` in pieces. At once, it would take 35 times the size of the files.
 * @param {any} data
 */
function* compactJson(data) {
  const PIECE = 1 << 16
  const mark = randomUUID()
  const attachments = data.attachments.map((/** @type {object} */ attachment) => ({ ...attachment, data: mark }))
  const [start, ...rest] = JSON.stringify({ ...data, attachments }).split(`"${mark}"`)
  yield start
  for (const [index, after] of rest.entries()) {
    const bytes = data.attachments[index].data
    yield '{"type":"Buffer","data":['
    for (let at = 0; at < bytes.length; at += PIECE) yield `${at ? ',' : ''}${bytes.subarray(at, at + PIECE).join()}`
    yield `]}${after}`
  }
}

/**
 * Replaces a link that is there, and does not write through it.
 * @param {string} file
 * @param {Iterable<string>} pieces
 */
function writeText(file, pieces) {
  if (fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) fs.unlinkSync(file)
  const descriptor = fs.openSync(file, 'w')
  try {
    for (const piece of pieces) fs.writeFileSync(descriptor, piece)
  } finally {
    fs.closeSync(descriptor)
  }
}

/**
 * What to unpack, and the name and the text of each JSON file.
 * @param {any} eml
 * @param {Record<string, any>} options
 * @returns {{ data: any, json: [string, Iterable<string>][] }}
 */
function open(eml, options) {
  const isMessage = typeof eml === 'string' || toBytes(eml) !== undefined
  if (!isMessage && !hasTag(eml, 'Object')) throw badArgument('Expected string or object as argument!')
  if (!isMessage && (typeof eml.pipe === 'function' || typeof eml.then === 'function')) {
    throw badArgument('Expected string or object as argument!')
  }
  if (!isMessage && !isParsed(eml)) return { data: eml, json: [] }

  const { parsedJsonFile, readJsonFile } = options
  for (const [name, value] of Object.entries({ parsedJsonFile, readJsonFile })) {
    if (value && typeof value !== 'string') throw wrongType(`options.${name}`, 'a string', value)
  }
  /** @type {[string, Iterable<string>][]} */
  const json = []
  if (parsedJsonFile)
    json.push([parsedJsonFile, [JSON.stringify(isMessage ? parseNow(eml, options, false) : eml, null, 2)]])
  const data = readNow(eml, options)
  if (readJsonFile) json.push([readJsonFile, data.attachments ? compactJson(data) : [JSON.stringify(data, null, 2)]])
  return { data, json }
}

/**
 * @param {unknown} eml
 * @param {unknown} directory
 * @param {Record<string, any>} options
 * @returns {import('../types/eml').UnpackResult}
 */
function unpackNow(eml, directory, options) {
  if (typeof directory !== 'string' || directory === '') throw badArgument('Directory argument is missing!')
  const { data, json } = open(eml, options)
  const files = filesOf(data)

  fs.mkdirSync(directory, { recursive: true })
  const reserved = json.map(([name, text]) => {
    const file = path.resolve(directory, name)
    fs.mkdirSync(path.dirname(file), { recursive: true })
    writeText(file, text)
    return path.relative(directory, file).split(path.sep)[0]
  })
  if (SPARE in options) reserved.push(String(options[SPARE]))
  const written = native.unpackFiles(path.resolve(directory), reserved, files, Boolean(options.simulate))
  const result = { files: [...json.map(([name]) => name), ...written] }
  return Array.isArray(data.warnings) ? { ...result, warnings: data.warnings } : result
}

/**
 * @param {unknown} eml
 * @param {unknown} directory
 * @param {unknown} [options]
 * @param {unknown} [callback]
 * @returns {Promise<import('../types/eml').UnpackResult> | undefined}
 */
function unpack(eml, directory, options, callback) {
  // With the folder left out, the callback is still the one to hear of it.
  if (typeof directory === 'function' && options === undefined) return unpack(eml, undefined, directory)
  return callbackOrPromise(options, callback, (given) => unpackNow(eml, directory, given))
}

module.exports = { SPARE, unpack }
