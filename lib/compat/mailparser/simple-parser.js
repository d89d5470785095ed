'use strict'
const { isObject, withCode, wrongType } = require('../../boundary/errors')
const { Api } = require('../../native')
const { readMail } = require('./read')

/**
 * @param {unknown} source
 * @param {any} [options]
 * @param {any} [callback]
 * @returns {Promise<import('../../../types/mailparser').ParsedMail> | undefined}
 */
function simpleParser(source, options, callback) {
  if (source == null) throw withCode(new TypeError('Input cannot be null or undefined.'), 'ERR_INVALID_ARG_TYPE')
  if (typeof options === 'function' && !callback) return simpleParser(source, undefined, options)
  if (callback && typeof callback !== 'function') throw wrongType('callback', 'a function', callback)
  const mail = readMail(Api.SimpleParser, source, isObject(options) ? options : undefined)
  if (!callback) return mail
  // Outside the promise, so that what the callback throws is an uncaught exception, as with any callback.
  mail.then(
    (result) => queueMicrotask(() => callback(null, result)),
    (error) => queueMicrotask(() => callback(error)),
  )
  return undefined
}

module.exports = { simpleParser }
