'use strict'
// `mailparser/lib/simple-parser`
module.exports = require('../simple-parser').simpleParser
