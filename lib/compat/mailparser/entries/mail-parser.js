'use strict'
// `mailparser/lib/mail-parser`
const { withDefault } = require('../default-export')

module.exports = withDefault(require('../mail-parser').MailParser)
