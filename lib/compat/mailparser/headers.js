'use strict'
// mailparser's parsers for one header.
const { isObject } = require('../../boundary/errors')
const { unpack } = require('../../boundary/unpack')
const native = require('../../native')

/** @type {typeof import('../../../types/mailparser').parseAddressHeader} */
function parseAddressHeader(value, options) {
  const values = [value].flat().filter((item) => typeof item === 'string')
  return unpack(native.parseAddressHeader(values, isObject(options) ? options : undefined))
}

/** @type {typeof import('../../../types/mailparser').parseOtpToken} */
function parseOtpToken(value) {
  const values = [value].flat()
  return values.every((item) => typeof item === 'string') ? unpack(native.parseOtpToken(values)) : undefined
}

module.exports = { parseAddressHeader, parseOtpToken }
