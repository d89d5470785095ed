'use strict'
// A message in any of its accepted forms, as bytes.
const native = require('./native')
const { inputDetached, withCode, wrongType } = require('./errors')

const FAILED = 'Failed to parse email: '
const NodeBuffer = globalThis.Buffer

/**
 * By tag and not by `instanceof`, which fails for a value from another realm, as under Jest.
 * @param {unknown} value
 */
const tagOf = (value) => Object.prototype.toString.call(value).slice(8, -1)

/** @param {string} text */
const utf8 = (text) => (NodeBuffer ? NodeBuffer.from(text) : new TextEncoder().encode(text))

/**
 * It would read as an empty message.
 * @param {ArrayBuffer} buffer
 */
function isDetached(buffer) {
  try {
    return !new Uint8Array(buffer)
  } catch {
    return true
  }
}

/**
 * @param {any} value
 * @returns {Uint8Array | undefined} undefined unless it is a string, a Uint8Array or an ArrayBuffer
 */
function toBytes(value) {
  if (typeof value === 'string') return utf8(value)
  if (value instanceof Uint8Array && value.length > 0 && value.buffer instanceof ArrayBuffer) return value
  const tag = tagOf(value)
  if (tag !== 'Uint8Array' && tag !== 'ArrayBuffer' && tag !== 'SharedArrayBuffer') return undefined
  if (isDetached(tag === 'Uint8Array' ? value.buffer : value)) throw inputDetached()
  const bytes = tag === 'Uint8Array' ? value : new Uint8Array(value)
  // Another thread could write to shared memory while Rust reads it.
  return tagOf(bytes.buffer) === 'SharedArrayBuffer' ? new Uint8Array(bytes) : bytes
}

/**
 * @param {unknown} value
 * @param {string} accepted
 */
function wrongInput(value, accepted) {
  if (value != null) return wrongType(`${FAILED}rawEmail`, accepted, value)
  return withCode(new TypeError(`${FAILED}Input cannot be null or undefined.`), 'ERR_INVALID_ARG_TYPE')
}

/**
 * @param {any} stream
 * @returns {AsyncGenerator<unknown>}
 */
async function* chunksOf(stream) {
  try {
    if (stream.readableEnded) throw new Error('the stream has already been read to its end')
    if (typeof stream[Symbol.asyncIterator] === 'function') yield* stream
    else if (typeof stream.getReader === 'function') yield* readerChunks(stream.getReader())
    else yield* eventChunks(stream)
  } catch (cause) {
    const message = /** @type {Error | undefined} */ (cause)?.message ?? cause
    throw withCode(new Error(`${FAILED}${message}`, { cause }), 'ERR_MAIL_STREAM')
  }
}

/**
 * Safari's streams are not iterable.
 * @param {ReadableStreamDefaultReader} reader
 */
async function* readerChunks(reader) {
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value
  } finally {
    reader.cancel().catch(() => {})
  }
}

/**
 * Nor are those of readable-stream 2, which many mail libraries still use.
 * @param {NodeJS.ReadableStream} stream
 */
async function* eventChunks(stream) {
  /** @type {unknown[]} */
  const chunks = []
  /** @type {{ error?: unknown } | undefined} */
  let end
  let wake = () => {}
  stream.on('data', (chunk) => (chunks.push(chunk), wake()))
  stream.once('end', () => ((end ??= {}), wake()))
  stream.once('close', () => ((end ??= { error: new Error('Premature close') }), wake()))
  stream.on('error', (error) => ((end ??= { error }), wake()))
  stream.resume?.()
  try {
    while (chunks.length > 0 || !end) {
      if (chunks.length > 0) yield* chunks.splice(0)
      else await new Promise((resolve) => (wake = () => resolve(undefined)))
    }
  } finally {
    stream.removeAllListeners('data')
  }
  if (end.error) throw end.error
}

/**
 * Reads a Node or web stream to its end, or until it passes `maxBytes`.
 * @param {any} stream
 * @param {import('../binding').LimitOptions | undefined} limits
 */
async function readStream(stream, limits) {
  if (
    ![stream?.[Symbol.asyncIterator], stream?.getReader, stream?.pipe].some((method) => typeof method === 'function')
  ) {
    throw wrongInput(stream, 'a string, Buffer, Uint8Array, ArrayBuffer or readable stream')
  }
  const chunks = []
  let length = 0
  for await (const chunk of chunksOf(stream)) {
    const bytes = toBytes(chunk)
    if (!bytes) throw wrongType(`${FAILED}each chunk of rawEmail`, 'a string or bytes', chunk)
    // A stream gives its chunks away, but a generator may fill the same one again.
    chunks.push(stream.pipe || stream.getReader ? bytes : new Uint8Array(bytes))
    length += bytes.length
    native.checkInputLength(limits, length)
  }
  const whole = new Uint8Array(length)
  chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0)
  return whole
}

module.exports = { readStream, tagOf, toBytes, wrongInput }
