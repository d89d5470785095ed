'use strict'
// Every message of mbox files and folders, as an async iterator.
const path = require('node:path')
const { fileURLToPath } = require('node:url')
const native = require('./native')
const { withCode, wrongType } = require('./errors')
const { checkOptions } = require('./options')

/** @typedef {import('../binding').MailboxInput} MailboxInput */
/** @typedef {import('../types/mailbox').MailboxItem} MailboxItem */

/**
 * Resolved now, as the working directory may change before the file is read.
 * @param {string} shown
 * @returns {MailboxInput}
 */
const toInput = (shown) => ({ path: path.resolve(shown), shown })

/** @param {unknown} paths */
function checkPaths(paths) {
  return Array.from(Array.isArray(paths) ? paths : [paths], (given, index) => {
    const shown = given instanceof URL ? fileURLToPath(given) : given
    if (typeof shown === 'string' && shown !== '') return toInput(shown)
    throw wrongType(
      Array.isArray(paths) ? `paths[${index}]` : 'paths',
      'a path that is not empty, or a file URL',
      given,
    )
  })
}

/** @param {any} given */
function checkOwnOptions(given) {
  const [signal, threads, onSkip] = [given?.signal, given?.threads, given?.onSkip].map((value) => value ?? undefined)
  if (signal !== undefined && typeof signal.addEventListener !== 'function') {
    throw wrongType('options.signal', 'an AbortSignal', signal)
  }
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw wrongType('options.threads', 'a whole number that is 1 or more', threads)
  }
  if (onSkip !== undefined && typeof onSkip !== 'function') throw wrongType('options.onSkip', 'a function', onSkip)
  return { signal, threads, onSkip }
}

/**
 * The same error as Node's own functions give.
 * @param {AbortSignal | undefined} signal
 */
function throwIfAborted(signal) {
  if (!signal?.aborted) return
  const error = new Error('The operation was aborted', { cause: signal.reason })
  throw withCode(Object.assign(error, { name: 'AbortError' }), 'ABORT_ERR')
}

/**
 * @param {MailboxInput[]} inputs
 * @param {ReturnType<typeof checkOptions> & ReturnType<typeof checkOwnOptions>} request
 * @returns {AsyncGenerator<MailboxItem, void, undefined>}
 */
async function* items(inputs, { options, matches, signal, threads, onSkip }) {
  throwIfAborted(signal)
  const reader = new native.MailboxReader(inputs, options, threads)
  const close = () => reader.close()
  signal?.addEventListener('abort', close)
  try {
    for (let hasMore = true; hasMore;) {
      hasMore = (await reader.step()) === true
      // Taken from the end, so that an item is not held here once it has been yielded.
      const ready = reader.take(matches).reverse()
      for (throwIfAborted(signal); ready.length > 0; throwIfAborted(signal)) {
        const item = ready.pop()
        if (item.error) item.error = withCode(new Error(item.error.message), item.error.code)
        if (item.skipped) onSkip?.({ path: item.source.path, reason: item.skipped })
        else yield item
      }
    }
  } finally {
    signal?.removeEventListener('abort', close)
    close()
  }
}

/**
 * @param {MailboxInput[]} inputs
 * @param {unknown} options
 */
const readMailbox = (inputs, options) => items(inputs, { ...checkOptions(options), ...checkOwnOptions(options) })

/** @type {typeof import('../types/mailbox').extractMailbox} */
const extractMailbox = (paths, options) => readMailbox(checkPaths(paths), options)

module.exports = { extractMailbox, readMailbox, toInput }
