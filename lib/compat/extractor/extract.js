'use strict'
// The functions that take the files out of one message.
const { answer, answerSync } = require('../../boundary/answer')
const { unlessMapped } = require('../../boundary/options')
const { Api } = require('../../native')
const { applyPatterns, requestOf } = require('./patterns')

/** @typedef {import('../../../binding').Api} ApiId */

/**
 * @param {ApiId} api
 * @param {any} result
 * @param {Array<string | RegExp>} patterns
 */
function withPatterns(api, result, patterns) {
  const filtered = applyPatterns(result, patterns)
  return api === Api.Extract ? filtered.attachments : filtered
}

/** @type {(api: ApiId, rawEmail: unknown, given: unknown) => Promise<any>} */
async function extract(api, rawEmail, given) {
  const { options, liveLists, patterns } = requestOf(given)
  const result = answer(api, rawEmail, options, liveLists)
  return patterns ? withPatterns(api, await result, patterns) : result
}

/** @type {(api: ApiId, rawEmail: unknown, given: unknown) => any} */
function extractSync(api, rawEmail, given) {
  const { options, liveLists, patterns } = requestOf(given)
  const result = answerSync(api, rawEmail, options, liveLists)
  return patterns ? withPatterns(api, result, patterns) : result
}

/** @type {(rawEmail: unknown, options?: unknown, third?: unknown) => any} */
const extractAttachments = (rawEmail, options, third) => extract(Api.Extract, rawEmail, unlessMapped(options, third))

/** @type {typeof extractAttachments} */
const extractAttachmentsWithLog = (rawEmail, options, third) =>
  extract(Api.ExtractWithLog, rawEmail, unlessMapped(options, third))

/** @type {typeof extractAttachments} */
const extractAttachmentsSync = (rawEmail, options, third) =>
  extractSync(Api.Extract, rawEmail, unlessMapped(options, third))

/** @type {typeof extractAttachments} */
const extractAttachmentsWithLogSync = (rawEmail, options, third) =>
  extractSync(Api.ExtractWithLog, rawEmail, unlessMapped(options, third))

module.exports = {
  extractAttachments,
  extractAttachmentsSync,
  extractAttachmentsWithLog,
  extractAttachmentsWithLogSync,
}
