'use strict'
// mailparser's stream. It reads the whole message first, and then gives the events in mailparser's order.
const { Readable, Transform } = require('node:stream')
const { setImmediate } = require('node:timers')
const { isObject } = require('../../boundary/errors')
const { Loan } = require('../../boundary/loan')
const { unpack } = require('../../boundary/unpack')
const native = require('../../native')
const { readMail } = require('./read')
const { addHeaderFields } = require('./result')

/** @typedef {import('../../../types/mailparser').AttachmentStream} AttachmentStream */
/** @typedef {import('../../../types/mailparser').EmailAddress} EmailAddress */
/** @typedef {{ chunk?: Buffer, done: import('node:stream').TransformCallback }} Write a write, or the end */

const CHUNK_BYTES = 64 << 10

/** @param {Buffer} bytes */
function* chunksOf(bytes) {
  for (let offset = 0; offset < bytes.length; offset += CHUNK_BYTES) yield bytes.subarray(offset, offset + CHUNK_BYTES)
}

/** @param {EmailAddress | EmailAddress[]} value */
function formatAddresses(value) {
  /** @param {EmailAddress} entry @returns {any} */
  const plain = ({ name, address }) => ({ name: name ?? undefined, address: address ?? undefined })
  return unpack(
    native.formatAddresses([value ?? []].flat().map((it) => ({ ...plain(it), group: it.group?.map(plain) }))),
  )
}

class MailParser extends Transform {
  /** @type {Write | undefined} */
  #write
  /** Ends the wait for the next write. */
  #wake = () => {}
  #isStarted = false
  /** @type {AttachmentStream[]} */
  #attachments = []
  /** Each chunk as it was when it was written. @type {WeakMap<Buffer, Loan>} */
  #loans = new WeakMap()

  /** @param {import('../../../types/mailparser').MailParserOptions} [options] */
  constructor(options) {
    super({ readableObjectMode: true })
    this.options = isObject(options) && options ? options : {}
    /** @type {any} */
    this.headers = false
    /** @type {any} */
    this.headerLines = false
    /** @type {string | false} */
    this.text = false
    /** @type {string | false} */
    this.html = false
    /** @type {string | false} */
    this.textAsHtml = false
  }

  /** @type {(chunk: any, ...rest: any[]) => boolean} */
  write(chunk, ...rest) {
    return super.write(this.#borrow(chunk), ...rest)
  }

  /** @type {(chunk?: any, ...rest: any[]) => this} */
  end(chunk, ...rest) {
    return super.end(this.#borrow(chunk), ...rest)
  }

  /**
   * A chunk may wait in the stream's buffer while the writer refills it, so `_transform` would be too late for this.
   * @param {any} chunk
   */
  #borrow(chunk) {
    if (!ArrayBuffer.isView(chunk) || chunk.byteLength === 0) return chunk
    // A new view is the key of the loan, as the same Buffer may be written again before this write ends.
    const view = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength)
    this.#loans.set(view, new Loan(view))
    return view
  }

  /** @type {Transform['_transform']} */
  _transform(chunk, _encoding, done) {
    this.#accept({ chunk, done })
  }

  /** @type {Transform['_flush']} */
  _flush(done) {
    this.#accept({ done })
  }

  /** @type {Transform['_destroy']} */
  _destroy(error, done) {
    this.#wake()
    done(error)
  }

  /** @param {Write} write */
  #accept(write) {
    this.#write = write
    this.#wake()
    if (this.#isStarted) return
    this.#isStarted = true
    // Outside the promise, so that what a listener throws is an uncaught exception, as with any stream.
    readMail(native.Api.MailParser, this.#input(), this.options).then(
      (mail) => process.nextTick(() => this.#emitMail(mail)),
      (error) => this.destroy(error),
    )
  }

  /** A write ends once its chunk is copied, so the writer may then reuse it. */
  async *#input() {
    while (!this.destroyed) {
      const write = this.#write
      if (!write) await new Promise((resolve) => (this.#wake = () => resolve(undefined)))
      else if (!write.chunk) return
      else {
        this.#write = undefined
        yield this.#loans.get(write.chunk) ?? write.chunk
        write.done()
      }
    }
    throw new Error('The parser was destroyed')
  }

  /** @param {any} mail */
  #emitMail(mail) {
    if (this.destroyed) return
    const { headers, headerLines, otp } = mail
    Object.assign(this, { headers, headerLines }, otp && { otp })
    addHeaderFields(this, headers)
    this.emit('headers', headers)
    this.emit('headerLines', headerLines)
    this.#emitFrom(mail, 0)
  }

  /**
   * @param {any} mail
   * @param {number} index of the next attachment
   */
  #emitFrom(mail, index) {
    if (this.destroyed) return
    const attachment = mail.attachments[index]
    if (!attachment) return this.#emitText(mail)
    const next = () => setImmediate(() => this.#emitFrom(mail, index + 1))
    // mailparser waits for the release at the next boundary, and a file that is the whole message has none.
    const waits = attachment.partId !== null
    attachment.content = Readable.from(chunksOf(attachment.content), { objectMode: false })
    let isReleased = false
    attachment.release = () => {
      if (waits && !isReleased) next()
      ;[attachment.release, isReleased] = [null, true]
    }
    this.#attachments.push(attachment)
    this.push(attachment)
    if (!waits) next()
  }

  /** @param {any} mail */
  #emitText(mail) {
    /** @type {Record<string, unknown>} */
    const texts = {}
    for (const key of ['html', 'text', 'textAsHtml']) if (key in mail) texts[key] = mail[key]
    Object.assign(this, texts)
    const { textConversionError } = mail
    this.push({ type: 'text', ...texts, ...(textConversionError && { textConversionError }) })
    this.#write?.done()
  }

  /** @type {import('../../../types/mailparser').MailParser['updateImageLinks']} */
  updateImageLinks(urlOf, done) {
    const { html, options } = this
    if (!html || options.skipImageLinks) return void setImmediate(done, null, html)
    const files = this.#attachments.map(({ contentType, cid }) => ({ contentType, cid }))
    const wanted = [...new Set(native.linkedImages(html, files))]
    /** @type {Array<string | undefined>} */
    const urls = files.map(() => undefined)
    /** @param {number} index */
    const ask = (index) => {
      if (index === wanted.length) return done(null, unpack(native.replaceImageLinks(html, files, urls, options)))
      urlOf(this.#attachments[wanted[index]], (error, url) => {
        if (error) return void setImmediate(done, error)
        if (url) urls[wanted[index]] = String(url)
        setImmediate(ask, index + 1)
      })
    }
    setImmediate(ask, 0)
  }

  /** @param {string} text */
  textToHtml(text) {
    return unpack(native.textToHtml(String(text), this.options))
  }

  /** @param {EmailAddress | EmailAddress[]} value */
  getAddressesHTML(value) {
    return formatAddresses(value).html
  }

  /** @param {EmailAddress | EmailAddress[]} value */
  getAddressesText(value) {
    return formatAddresses(value).text
  }

  /** @param {string} value */
  parsePriority(value) {
    return native.parsePriority(String(value))
  }

  /** @param {string} value */
  ensureMessageIDFormat(value) {
    return value ? native.messageIdWithAngles(String(value)) : false
  }
}

module.exports = { MailParser }
