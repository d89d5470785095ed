'use strict'
// `mailparser/lib/simple-parser`
const { withDefault } = require('../default-export')

module.exports = withDefault(require('../simple-parser').simpleParser)
