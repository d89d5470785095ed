'use strict'
// `linkImages`. Rust makes the HTML, and asks for the URL of each file that it comes to.
const { toBytes } = require('../boundary/bytes')
const { isObject, wrongType } = require('../boundary/errors')
const { unpack } = require('../boundary/unpack')
const native = require('../native')

/** @typedef {import('../../types/sift').MailFile} MailFile */

/** @param {MailFile} file */
function bytesOf({ content }) {
  const bytes = toBytes(content)
  if (!bytes) throw wrongType("A file's content", 'a Buffer or a Uint8Array', content)
  return bytes
}

/** @param {unknown} url what `urlOf` gave */
function urlText(url) {
  if (url == null || typeof url === 'string' || url instanceof URL) return url?.toString()
  throw wrongType('The result of urlOf', 'a string, a URL or undefined', url)
}

/** @param {unknown} value */
const textOrNothing = (value) => (typeof value === 'string' ? value : undefined)

/**
 * @param {import('../../types/sift').Mail} mail
 * @param {unknown} isLatest the option
 */
function bodyOf(mail, isLatest) {
  if (isLatest != null && typeof isLatest !== 'boolean') throw wrongType('options.latest', 'a boolean', isLatest)
  if (!isLatest) return mail
  if (!mail.latest || !isObject(mail.latest))
    throw wrongType('mail.latest', 'what sift gives with { latest: true }', mail.latest)
  return mail.latest
}

/** @type {typeof import('../../types/sift').linkImages} */
function linkImages(mail, urlOf, options) {
  if (!isObject(mail)) throw wrongType('mail', 'the result of sift', mail)
  if (urlOf != null && typeof urlOf !== 'function') throw wrongType('urlOf', 'a function', urlOf)
  const { attachments = [], dropped = [] } = mail
  const { html, text } = bodyOf(mail, options?.latest)
  if (html != null && typeof html !== 'string') throw wrongType('mail.html', 'a string', html)
  if (text != null && typeof text !== 'string') throw wrongType('mail.text', 'a string', text)

  const files = [...attachments, ...dropped].sort((a, b) => Number(!a.shown) - Number(!b.shown))
  const targets = files.map((file) => ({
    cid: textOrNothing(file.cid),
    location: textOrNothing(file.contentLocation),
    aliases: Array.from(file.aliases ?? [], String),
    content: urlOf && file.shown && !file.cid && !file.contentLocation ? bytesOf(file) : undefined,
    contentType: String(file.contentType),
    size: Number(file.size) || 0,
    origin: (file.origin ?? []).map(({ kind, message }) => ({ kind: String(kind), hasMessage: message != null })),
  }))
  /** What the caller's function throws is kept here, since napi-rs would wrap it. @type {unknown[]} */
  const thrown = []
  /** @param {number} index */
  function sourceOf(index) {
    if (thrown.length > 0) return undefined
    try {
      return urlOf ? urlText(urlOf(files[index])) : bytesOf(files[index])
    } catch (error) {
      thrown.push(error)
      return undefined
    }
  }
  const packed = native.linkImages(html, html == null ? text : undefined, targets, sourceOf, options)
  if (thrown.length > 0) throw thrown[0]
  return packed == null ? undefined : unpack(packed)
}

module.exports = { linkImages }
