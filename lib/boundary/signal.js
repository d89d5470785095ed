'use strict'
// The option `signal`.
const { withCode, wrongType } = require('./errors')

/**
 * @param {any} options the caller's
 * @returns {AbortSignal | undefined}
 */
function signalOf(options) {
  const signal = options?.signal ?? undefined
  if (signal === undefined || typeof signal.addEventListener === 'function') return signal
  throw wrongType('options.signal', 'an AbortSignal', signal)
}

/**
 * The same error as Node's own functions give.
 * @param {AbortSignal} signal
 */
function abortError(signal) {
  const error = new Error('The operation was aborted', { cause: signal.reason })
  return withCode(Object.assign(error, { name: 'AbortError' }), 'ABORT_ERR')
}

/** @param {AbortSignal | undefined} signal */
function throwIfAborted(signal) {
  if (signal?.aborted) throw abortError(signal)
}

/**
 * Settles as `promise` does, or rejects as soon as the signal is aborted.
 * @template T
 * @param {Promise<T>} promise
 * @param {AbortSignal | undefined} signal
 * @returns {Promise<T>}
 */
function unlessAborted(promise, signal) {
  if (!signal) return promise
  return new Promise((resolve, reject) => {
    const abort = () => reject(abortError(signal))
    signal.addEventListener('abort', abort)
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
    if (signal.aborted) abort()
  })
}

module.exports = { abortError, signalOf, throwIfAborted, unlessAborted }
