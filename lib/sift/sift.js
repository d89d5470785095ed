'use strict'
// `sift` and `siftSync`.
const { answer, answerSync } = require('../boundary/answer')
const { unlessMapped } = require('../boundary/options')
const { signalOf, throwIfAborted } = require('../boundary/signal')
const { Api } = require('../native')

/** @type {(input: unknown, options?: unknown, third?: unknown) => Promise<import('../../types/sift').Mail>} */
async function sift(input, given, third) {
  const options = unlessMapped(given, third)
  return answer(Api.Sift, input, options, undefined, signalOf(options))
}

/** @type {(input: unknown, options?: unknown, third?: unknown) => import('../../types/sift').Mail} */
function siftSync(input, given, third) {
  const options = unlessMapped(given, third)
  throwIfAborted(signalOf(options))
  return answerSync(Api.Sift, input, options)
}

module.exports = { sift, siftSync }
