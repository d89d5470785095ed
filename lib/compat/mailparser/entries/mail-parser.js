'use strict'
// `mailparser/lib/mail-parser`
module.exports = require('../mail-parser').MailParser
