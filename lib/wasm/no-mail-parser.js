'use strict'
// What lib/compat/mailparser/mail-parser.js is in the builds that have none of Node's streams.
const { withCode } = require('../boundary/errors')

class MailParser {
  constructor() {
    const message = 'MailParser is a Node.js stream, so it does not work in a browser. Use simpleParser'
    throw withCode(new Error(message), 'ERR_MAILSIFT_NO_FILES')
  }
}

module.exports = { MailParser }
