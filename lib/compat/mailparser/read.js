'use strict'
// Reads a message for `simpleParser` and `MailParser`. src/compat/mailparser/requests.rs says why some are read twice.
const { answer } = require('../../boundary/answer')
const { Api } = require('../../native')
const { completeMail } = require('./result')

/** @typedef {import('../../../types/mailparser').MailParserOptions} Options */

/**
 * @param {any} Iconv node-iconv's class
 * @param {{ charset: string, content: Buffer }} body
 * @returns {Promise<string | undefined>} nothing if iconv does not know the charset
 */
async function decodeWith(Iconv, { charset, content }) {
  let decoder
  try {
    decoder = new Iconv(charset, 'UTF-8//TRANSLIT//IGNORE')
  } catch {
    return undefined
  }
  return new Promise((resolve) => {
    /** @type {Buffer[]} */
    const chunks = []
    decoder.on('data', (/** @type {Buffer | string} */ chunk) => chunks.push(Buffer.from(chunk)))
    decoder.on('end', () => resolve(Buffer.concat(chunks).toString()))
    decoder.on('error', () => resolve(undefined))
    decoder.end(content)
  })
}

/**
 * @param {import('../../../binding').Api} api
 * @param {unknown} source
 * @param {Options} options
 */
async function answerWithCallersCode(api, source, options) {
  const { Iconv, formatDateString } = options
  const requests = await answer(Api.MailparserRequests, source, options)
  const dates = requests.dates.map((/** @type {Date | undefined} */ date) =>
    date && formatDateString ? String(formatDateString(date)) : undefined,
  )
  const texts = []
  for (const body of requests.texts) texts.push(body && Iconv ? await decodeWith(Iconv, body) : undefined)
  return answer(api, requests.input, options, { dates, texts })
}

/**
 * @param {import('../../../binding').Api} api
 * @param {unknown} source
 * @param {Options | undefined} options
 */
async function readMail(api, source, options) {
  const { Iconv, formatDateString, checksumAlgo } = options ?? {}
  try {
    const needsCaller = options && (Iconv || formatDateString)
    const mail = await (needsCaller ? answerWithCallersCode(api, source, options) : answer(api, source, options))
    return await completeMail(mail, checksumAlgo)
  } catch (/** @type {any} */ error) {
    // mailparser passes on the stream's own error.
    throw error?.code === 'ERR_MAIL_STREAM' ? error.cause : error
  }
}

module.exports = { readMail }
