'use strict'
// `linkImages`. Rust finds and rewrites the references; the caller's function runs in between.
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

/** @param {MailFile} file */
const dataUrl = (file) => unpack(native.dataUrl(String(file.contentType), bytesOf(file)))

/** @param {unknown} value */
const textOrNothing = (value) => (typeof value === 'string' ? value : undefined)

/** @type {typeof import('../../types/sift').linkImages} */
function linkImages(mail, urlOf) {
  if (!isObject(mail)) throw wrongType('mail', 'the result of sift', mail)
  if (urlOf != null && typeof urlOf !== 'function') throw wrongType('urlOf', 'a function', urlOf)
  const { html, attachments = [], dropped = [] } = mail
  if (html == null) return undefined
  if (typeof html !== 'string') throw wrongType('mail.html', 'a string', html)

  const files = [...attachments, ...dropped].sort((a, b) => Number(!a.shown) - Number(!b.shown))
  const replacesDataUrls = urlOf && /data:/i.test(html)
  const targets = files.map((file) => ({
    cid: textOrNothing(file.cid),
    location: textOrNothing(file.contentLocation),
    name: file.shown ? textOrNothing(file.originalFilename ?? file.filename) : undefined,
    checksum: replacesDataUrls && file.shown ? native.md5(bytesOf(file)) : undefined,
    origin: (file.origin ?? []).map(({ kind }) => String(kind)),
  }))
  /** @type {Array<string | undefined>} */
  const urls = files.map(() => undefined)
  for (const place of native.linkedTargets(html, targets)) {
    const url = /** @type {unknown} */ ((urlOf ?? dataUrl)(files[place]) ?? undefined)
    if (url !== undefined && typeof url !== 'string' && !(url instanceof URL)) {
      throw wrongType('The result of urlOf', 'a string, a URL or undefined', url)
    }
    urls[place] = url?.toString()
  }
  return unpack(native.relink(html, targets, urls))
}

module.exports = { linkImages }
