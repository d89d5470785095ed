'use strict'
// Reads a Node stream, a web stream, or any other async iterable. The stream stays the caller's: only an aborted signal
// destroys it. After any other failure, the caller can read the rest.
const { PARSE_FAILED, withCode } = require('./errors')
const { abortError, throwIfAborted } = require('./signal')

/**
 * Gets each chunk. If it returns a promise, reading pauses until that settles. If it throws or rejects, reading stops.
 * @typedef {(chunk: unknown) => Promise<void> | undefined} OnChunk
 */

const ignore = () => {}

/** @param {any} value */
const isNodeStream = (value) => typeof value?.pipe === 'function' && typeof value.on === 'function'

/** @param {any} value */
const isWebStream = (value) => typeof value?.getReader === 'function'

/** @param {any} value */
const isStream = (value) =>
  isNodeStream(value) || isWebStream(value) || typeof value?.[Symbol.asyncIterator] === 'function'

/** @param {any} stream a Node stream */
const readerCount = (stream) => (stream.listenerCount?.('data') ?? 0) + (stream.listenerCount?.('readable') ?? 0)

/** @param {any} cause */
const streamError = (cause) =>
  withCode(new Error(`${PARSE_FAILED}${cause?.message ?? cause}`, { cause }), 'ERR_MAIL_STREAM')

/**
 * Ignores a throw or a rejection, as the call has failed already.
 * @param {() => unknown} close
 */
const quietly = (close) => void new Promise((resolve) => resolve(close())).catch(ignore)

/**
 * Destroys a stream that we are not reading. Other values are left alone.
 * @param {any} stream
 */
function destroy(stream) {
  if (isNodeStream(stream)) {
    // It may still fail, as a file that is being opened does, and an error with no listener ends the process.
    stream.on('error', ignore)
    quietly(() => stream.destroy?.())
  } else if (isStream(stream)) {
    quietly(() => {
      const cursor = cursorOf(stream)
      cursor.cancel()
      cursor.release()
    })
  }
}

/**
 * Throws if the signal is aborted already, and then destroys the input if that is a stream.
 * @param {unknown} input
 * @param {AbortSignal | undefined} signal
 */
function destroyIfAborted(input, signal) {
  if (signal?.aborted) destroy(input)
  throwIfAborted(signal)
}

/**
 * Settles once the stream has ended.
 * @param {any} stream
 * @param {AbortSignal | undefined} signal
 * @param {OnChunk} onChunk
 * @returns {Promise<void>}
 */
function readStream(stream, signal, onChunk) {
  destroyIfAborted(stream, signal)
  return (isNodeStream(stream) ? listen : pull)(stream, signal, onChunk)
}

/**
 * By events, as the iterator of a Node stream takes chunks from other readers, and destroys the stream when it ends.
 * `finished` and `Writable` would do some of this, but browsers have no node:stream.
 * @type {typeof readStream}
 */
const listen = (stream, signal, onChunk) =>
  new Promise((resolve, reject) => {
    if (stream.readableEnded) throw streamError(new Error('the stream has already been read to its end'))
    let isReading = true
    /** What the stream is paused for. @type {Promise<void> | undefined} */
    let awaited

    const listeners = {
      error: fail,
      close: () => fail(stream.errored ?? new Error('Premature close')),
      end: () => (stop(), resolve()),
      // Last, as some streams start to emit as soon as they have this listener.
      data(/** @type {unknown} */ chunk) {
        if (!isReading) return
        try {
          const copied = onChunk(chunk)
          // A second reader sets the pace: resuming after our pause would cancel one of its own.
          if (copied && readerCount(stream) > 1) copied.catch(giveUp)
          else if (copied) pauseFor(copied)
        } catch (error) {
          giveUp(error, chunk)
        }
      },
    }

    /** Removes our listeners. Returns false if that was done before. */
    function stop() {
      if (!isReading) return false
      isReading = false
      for (const [event, listener] of Object.entries(listeners)) stream.removeListener(event, listener)
      signal?.removeEventListener('abort', abort)
      return true
    }

    /** @param {Promise<void>} copied */
    function pauseFor(copied) {
      awaited = copied
      stream.pause?.()
      copied.then(() => {
        if (!isReading || awaited !== copied) return
        awaited = undefined
        stream.resume?.()
      }, giveUp)
    }

    /** @param {unknown} cause the stream's own error */
    function fail(cause) {
      // A stream that has failed may emit an error later, or another.
      if (stop()) stream.on('error', ignore)
      reject(streamError(cause))
    }

    function abort() {
      if (stop()) destroy(stream)
      reject(abortError(/** @type {AbortSignal} */ (signal)))
    }

    /**
     * @param {unknown} error ours, such as a limit
     * @param {unknown} [chunk] the one that was refused
     */
    function giveUp(error, chunk) {
      if (!stop()) return
      reject(error)
      if (readerCount(stream) > 0) return void (awaited && stream.resume?.())
      // No one else reads it, so it must not flow on, nor end before the caller listens for that. `pause` alone would
      // keep a new 'data' listener from starting it again.
      stream.pause?.()
      if (stream.readableFlowing === false) Reflect.set(stream, 'readableFlowing', null)
      if (chunk != null) stream.unshift?.(chunk, stream.readableEncoding ?? undefined)
    }

    if (stream.destroyed || stream.errored) return listeners.close()
    signal?.addEventListener('abort', abort)
    for (const [event, listener] of Object.entries(listeners)) stream.on(event, listener)
    // Node starts the flow on the next tick, so a reader that is added in this one misses nothing.
    if (isReading && !awaited) stream.resume?.()
  })

/**
 * A web stream goes by its reader: Safari's are not iterable, and an iterator cannot be cancelled while it waits.
 * @param {any} stream
 * @returns {{ next: () => Promise<{ done?: boolean, value?: unknown }>, cancel: () => void, release: () => void }}
 */
function cursorOf(stream) {
  if (isWebStream(stream)) {
    const reader = stream.getReader()
    return {
      next: () => reader.read(),
      cancel: () => quietly(() => reader.cancel()),
      release: () => reader.releaseLock?.(),
    }
  }
  const iterator = stream[Symbol.asyncIterator]()
  return {
    next: () => iterator.next(),
    cancel: () => (quietly(() => stream.destroy?.()), quietly(() => iterator.return?.())),
    release: ignore,
  }
}

/**
 * Not by `for await`, which closes the iterator when `onChunk` throws.
 * @type {typeof readStream}
 */
async function pull(stream, signal, onChunk) {
  let cursor
  try {
    cursor = cursorOf(stream)
  } catch (cause) {
    throw streamError(cause)
  }
  signal?.addEventListener('abort', cursor.cancel)
  try {
    for (;;) {
      let done, value
      try {
        ;({ done, value } = await cursor.next())
      } catch (cause) {
        throw streamError(cause)
      }
      throwIfAborted(signal)
      if (done) return
      const copied = onChunk(value)
      if (copied) await copied
    }
  } finally {
    signal?.removeEventListener('abort', cursor.cancel)
    cursor.release()
  }
}

module.exports = { destroyIfAborted, isStream, readStream }
