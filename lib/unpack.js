'use strict'
// `unpack` of the eml-format API. It is apart from lib/eml.js because it needs a file system.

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
    const type = () => attachment.mimeType ?? toText(attachment.contentType ?? '').split(';')[0].trim().toLowerCase()
    const name = attachment.name || attachment.filename || `attachment_${index + 1}${getFileExtension(type())}`
    files.push({ name: toText(name), content: bytesOf(toContent(`attachments[${index}].data`, attachment.data)) })
  }
  return files
}

/**
 * What to unpack, and the name and the text of each JSON file.
 * @param {any} eml
 * @param {Record<string, any>} options
 * @returns {{ data: any, json: [string, string][] }}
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
  /** @type {[string, string][]} */
  const json = []
  if (parsedJsonFile) json.push([parsedJsonFile, JSON.stringify(isMessage ? parseNow(eml, options, false) : eml, null, 2)])
  const data = readNow(eml, options)
  if (readJsonFile) json.push([readJsonFile, JSON.stringify(data, null, data.attachments ? undefined : 2)])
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
    fs.writeFileSync(file, text)
    return path.relative(directory, file).split(path.sep)[0]
  })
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

module.exports = { unpack }
