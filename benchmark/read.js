'use strict'
// Times `read` beside eml-format and postal-mime, and prints a Markdown table. Exits with 1 if a target is missed.

const { read } = require('..')
const { duration, fallShort, printHead, printRow, size } = require('./support/report')
const { medianTimes } = require('./support/timing')
const workloads = require('./workloads')

// eml-format has no typings.
const [emlFormat, { default: PostalMime }] = ['eml-format', 'postal-mime'].map((name) => require(name))

const SCHEDULE = { rounds: 7, roundMs: 150 }
/** From a Buffer, against eml-format, on all but the small message. */
const MIN_SPEEDUP = 10

/** @param {string} eml */
const readWithEmlFormat = (eml) =>
  new Promise((resolve, reject) =>
    emlFormat.read(eml, (/** @type {Error | null} */ error, /** @type {unknown} */ data) =>
      error ? reject(error) : resolve(data),
    ),
  )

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
  printHead('Message', '`read`, Buffer', '`read`, string', 'eml-format, string', 'postal-mime, Buffer')
  const missed = []
  for (const [name, { make }] of Object.entries(workloads)) {
    const bytes = make()
    const text = bytes.toString()
    await checkSameFiles(bytes)
    const [fromBytes, fromText, original, postal] = await medianTimes(
      [() => read(bytes), () => read(text), () => readWithEmlFormat(text), () => PostalMime.parse(bytes)],
      SCHEDULE,
    )
    const peers = [original, postal].map((ms) => `${duration(ms)} (${(ms / fromBytes).toFixed(1)}×)`)
    printRow(`${name}, ${size(bytes.length)}`, duration(fromBytes), duration(fromText), ...peers)
    if (Math.max(fromBytes, fromText) >= Math.min(original, postal)) missed.push(`${name}: read is not the fastest`)
    if (name !== 'small' && original < MIN_SPEEDUP * fromBytes)
      missed.push(`${name}: under ${MIN_SPEEDUP} times as fast as eml-format`)
  }
  console.log(
    `\nThe median of ${SCHEDULE.rounds} rounds. In brackets: how many times as long as \`read\` from a Buffer.`,
  )
  missed.forEach(fallShort)
}

main()
