'use strict'
// The chunks of a Node stream, a web stream, or any other async iterable.
const { PARSE_FAILED, withCode } = require('./errors')

/** @param {any} value */
const isStream = (value) =>
  [value?.[Symbol.asyncIterator], value?.getReader, value?.pipe].some((method) => typeof method === 'function')

/**
 * @param {any} stream
 * @param {AbortSignal} [signal] ends the stream, even while it has nothing to give
 * @returns {AsyncGenerator<unknown>}
 */
async function* chunksOf(stream, signal) {
  let stop = () => stream.destroy?.()
  const onAbort = () => stop()
  signal?.addEventListener('abort', onAbort)
  try {
    if (stream.readableEnded) throw new Error('the stream has already been read to its end')
    if (typeof stream.getReader === 'function') {
      const reader = stream.getReader()
      stop = () => reader.cancel().catch(() => {})
      yield* readerChunks(reader)
    } else {
      yield* typeof stream[Symbol.asyncIterator] === 'function' ? stream : eventChunks(stream)
    }
  } catch (cause) {
    const message = /** @type {Error | undefined} */ (cause)?.message ?? cause
    throw withCode(new Error(`${PARSE_FAILED}${message}`, { cause }), 'ERR_MAIL_STREAM')
  } finally {
    signal?.removeEventListener('abort', onAbort)
  }
}

/**
 * By its reader, as Safari's streams are not iterable, and an iterator cannot be cancelled while it waits.
 * @param {ReadableStreamDefaultReader} reader
 */
async function* readerChunks(reader) {
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value
  } finally {
    reader.cancel().catch(() => {})
    reader.releaseLock?.()
  }
}

/**
 * Those of readable-stream 2, which many mail libraries still use, are not iterable.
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

module.exports = { chunksOf, isStream }
