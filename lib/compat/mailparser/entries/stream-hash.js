'use strict'
// `mailparser/lib/stream-hash`: passes bytes through, and at their end gives an object their `checksum` and `size`.
const { createHash } = require('node:crypto')
const { Transform } = require('node:stream')
const { withDefault } = require('../default-export')

class StreamHash extends Transform {
  /**
   * @param {{ checksum?: string, size?: number }} attachment
   * @param {string | false} [algo]
   */
  constructor(attachment, algo) {
    super()
    this.attachment = attachment
    this.algo = algo === false ? algo : (algo || 'md5').toLowerCase()
    this.hash = this.algo ? createHash(this.algo) : null
    this.byteCount = 0
  }

  /** @type {Transform['_transform']} */
  _transform(chunk, _encoding, done) {
    this.byteCount += chunk.length
    this.hash?.update(chunk)
    done(null, chunk)
  }

  /** @type {Transform['_flush']} */
  _flush(done) {
    Object.assign(this.attachment, this.hash && { checksum: this.hash.digest('hex') }, { size: this.byteCount })
    done()
  }
}

module.exports = withDefault(StreamHash)
