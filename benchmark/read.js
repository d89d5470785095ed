'use strict'
// Times `read` beside eml-format and postal-mime, and prints a Markdown table. Exits with 1 if a target is missed.

const { read } = require('..')
const workloads = require('./workloads')

// eml-format has no typings.
const [emlFormat, { default: PostalMime }] = ['eml-format', 'postal-mime'].map((name) => require(name))

const ROUNDS = 7
const ROUND_MS = 150
/** From a Buffer, against eml-format, on all but the small message. */
const MIN_SPEEDUP = 10

/**
 * The median time of one call of each, in milliseconds. The rounds alternate, so that noise falls on all alike.
 * @param {(() => Promise<unknown>)[]} contenders
 */
async function medians(contenders) {
  const times = contenders.map(() => /** @type {number[]} */ ([]))
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, run] of contenders.entries()) {
      // Lets the garbage of the one before be finalised.
      await new Promise((resolve) => setImmediate(resolve))
      const start = performance.now()
      let calls = 0
      do {
        await run()
        calls++
      } while (performance.now() - start < ROUND_MS)
      // The first round warms up.
      if (round > 0) times[index].push((performance.now() - start) / calls)
    }
  }
  return times.map((list) => list.sort((a, b) => a - b)[list.length >> 1])
}

/** @param {string} eml */
const readWithEmlFormat = (eml) =>
  new Promise((resolve, reject) =>
    emlFormat.read(eml, (/** @type {Error | null} */ error, /** @type {unknown} */ data) =>
      error ? reject(error) : resolve(data),
    ),
  )

/** @param {number} ms */
const time = (ms) => (ms < 1 ? `${(ms * 1000).toFixed(0)} µs` : `${ms.toFixed(1)} ms`)

/** @param {number} bytes */
const size = (bytes) => (bytes < 1e6 ? `${Math.round(bytes / 1e3)} KB` : `${Math.round(bytes / 1e6)} MB`)

/** @param {Buffer} bytes */
async function checkSameFiles(bytes) {
  const ours = (await read(bytes)).attachments ?? []
  const { attachments } = await PostalMime.parse(bytes)
  if (
    ours.length !== attachments.length ||
    ours.some(({ data }, at) => !data.equals(Buffer.from(attachments[at].content)))
  ) {
    throw new Error('read and postal-mime give different files')
  }
}

async function main() {
  console.log('| Message | `read`, Buffer | `read`, string | eml-format, string | postal-mime, Buffer |')
  console.log('| --- | --- | --- | --- | --- |')
  const missed = []
  for (const [name, { make }] of Object.entries(workloads)) {
    const bytes = make()
    const text = bytes.toString()
    await checkSameFiles(bytes)
    const [fromBytes, fromText, original, postal] = await medians([
      () => read(bytes),
      () => read(text),
      () => readWithEmlFormat(text),
      () => PostalMime.parse(bytes),
    ])
    const peers = [original, postal].map((ms) => `${time(ms)} (${(ms / fromBytes).toFixed(1)}×)`)
    console.log(`| ${[`${name}, ${size(bytes.length)}`, time(fromBytes), time(fromText), ...peers].join(' | ')} |`)
    if (Math.max(fromBytes, fromText) >= Math.min(original, postal)) missed.push(`${name}: read is not the fastest`)
    if (name !== 'small' && original < MIN_SPEEDUP * fromBytes)
      missed.push(`${name}: under ${MIN_SPEEDUP} times as fast as eml-format`)
  }
  console.log(`\nThe median of ${ROUNDS} rounds. In brackets: how many times as long as \`read\` from a Buffer.`)
  for (const line of missed) console.error(line)
  if (missed.length > 0) process.exitCode = 1
}

main()
