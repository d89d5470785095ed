'use strict'
// `toEml`.
const { answer } = require('../boundary/answer')
const { Api } = require('../native')

/** @type {(input: unknown) => Promise<Buffer>} */
const toEml = async (input) => answer(Api.ToEml, input, undefined)

module.exports = { toEml }
