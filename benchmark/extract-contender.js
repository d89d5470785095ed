'use strict'
// One contender of benchmark/extract.js, on one message, answering its parent's requests.
const fs = require('node:fs')
const { median, nextTurn, timePerCall } = require('./support/timing')

const ROUND_MS = 200

/**
 * @typedef {object} Contender
 * @property {() => (input: any) => Promise<any>} load
 * @property {boolean} [filters] it must keep the same number of files as the original
 * @property {boolean} [string]
 * @property {boolean} [wasm]
 */

const ours = () => require('..').extractAttachments

/** @type {Record<string, Contender>} */
const contenders = {
  mailsift: { filters: true, load: ours },
  'mailsift, with a log': { filters: true, load: () => require('..').extractAttachmentsWithLog },
  'mailsift, from a string': { filters: true, string: true, load: ours },
  'mailsift, smart': {
    filters: true,
    load:
      (extract = ours()) =>
      (input) =>
        extract(input, { mode: 'smart' }),
  },
  'mailsift, WebAssembly': { filters: true, wasm: true, load: ours },
  'email-attachment-extractor': { filters: true, load: () => require('email-attachment-extractor').extractAttachments },
  'postal-mime': {
    load:
      (PostalMime = /** @type {any} */ (require('postal-mime'))) =>
      (input) =>
        PostalMime.parse(input),
  },
  'Buffer copy': { load: () => async (input) => Buffer.from(input) },
}

/** On Linux, `maxRSS` starts at the parent's peak. */
function peakBytes() {
  const status = process.platform === 'linux' ? fs.readFileSync('/proc/self/status', 'latin1') : ''
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024
}

/**
 * @param {Contender} contender
 * @param {string} file
 */
function serve({ load, string }, file) {
  const run = load()
  const bytes = fs.readFileSync(file)
  const input = string ? bytes.toString() : bytes

  /** @type {Record<string, () => Promise<unknown>>} */
  const answers = {
    // The peak only ever rises, so it is read around the first call on this message.
    async first() {
      await run(Buffer.from('Subject: warm\r\n\r\nup'))
      globalThis.gc?.()
      const before = process.memoryUsage.rss()
      const result = await run(input)
      return { files: (result.attachments ?? result).length, megabytes: (peakBytes() - before) / 1e6 }
    },

    time: () => timePerCall(() => run(input), ROUND_MS),

    // The longest gap between two turns of the event loop during a call: the median of five calls.
    async stall() {
      const stalls = []
      for (let call = 0; call < 5; call += 1) {
        let [longest, last, done] = [0, performance.now(), false]
        run(input).then(() => (done = true))
        do {
          await nextTurn()
          longest = Math.max(longest, performance.now() - last)
          last = performance.now()
        } while (!done)
        stalls.push(longest)
      }
      return median(stalls)
    },
  }
  process.on('message', async (request) => process.send?.(await answers[String(request)]()))
}

if (require.main === module) serve(contenders[process.argv[2]], process.argv[3])

module.exports = { contenders }
