'use strict'
// What each of Node's modules is in dist/browser.mjs. Only the functions that are about files call one.
const { withCode } = require('../boundary/errors')

function refuse() {
  const message = 'This function of mailsift reads or writes files, so it needs Node.js and does not work in a browser'
  throw withCode(new Error(message), 'ERR_MAILSIFT_NO_FILES')
}

module.exports = new Proxy({}, { get: () => refuse })
