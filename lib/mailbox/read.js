'use strict'
// Every message of mailboxes, archives and folders, as an async iterator.
const path = require('node:path')
const { fileURLToPath } = require('node:url')
const native = require('../native')
const { withCode, wrongType } = require('../boundary/errors')
const { signalOf, throwIfAborted } = require('../boundary/signal')
const { run } = require('../boundary/schedule')
const { receive } = require('../boundary/unpack')
const { applyPatterns, requestOf } = require('../compat/extractor/patterns')

/** @typedef {import('../../binding').MailboxInput} MailboxInput */
/** @typedef {import('../../types/mailbox').MailboxItem} MailboxItem */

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
  const [signal, onSkip] = [signalOf(given), given?.onSkip ?? undefined]
  if (onSkip !== undefined && typeof onSkip !== 'function') throw wrongType('options.onSkip', 'a function', onSkip)
  return { signal, onSkip }
}

/**
 * @param {import('../../binding').MailboxReader} reader
 * @param {ReturnType<typeof checkOwnOptions>} options
 * @param {(item: any) => any} finish
 */
async function* items(reader, { signal, onSkip }, finish) {
  const close = () => reader.close()
  signal?.addEventListener('abort', close)
  try {
    for (;;) {
      throwIfAborted(signal)
      const delivery = await reader.step()
      while (!delivery.isEmpty()) {
        const item = await run(receive(delivery))
        throwIfAborted(signal)
        if (item === null) return
        if (item.error) item.error = withCode(new Error(item.error.message), item.error.code)
        if (item.skipped) onSkip?.({ ...item.source, reason: item.skipped })
        else yield finish(item)
      }
    }
  } finally {
    signal?.removeEventListener('abort', close)
    close()
  }
}

/**
 * @param {MailboxInput[]} inputs
 * @param {unknown} given the caller's options
 * @param {import('../../binding').Api} [api]
 * @returns {AsyncGenerator<MailboxItem, void, undefined>}
 */
function readMailbox(inputs, given, api = native.Api.ExtractWithLog) {
  const { options, liveLists, patterns } = requestOf(given)
  const reader = new native.MailboxReader(api, inputs, options, liveLists)
  return items(reader, checkOwnOptions(options), (item) => (patterns ? applyPatterns(item, patterns) : item))
}

/** @type {typeof import('../../types/mailbox').extractMailbox} */
const extractMailbox = (paths, options) => readMailbox(checkPaths(paths), options)

/** @type {(paths: unknown, options?: unknown) => AsyncGenerator<import('../../types/mailbox').SiftedMailboxItem>} */
function siftMailbox(paths, options) {
  const reader = new native.MailboxReader(native.Api.Sift, checkPaths(paths), options, undefined)
  return items(reader, checkOwnOptions(options), (item) => item)
}

module.exports = { extractMailbox, readMailbox, siftMailbox, toInput }
