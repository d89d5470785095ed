'use strict'
// Makes src/sift/weights.rs by logistic regression. Build before, and again after. A new sign needs a line in
// weights.rs, with any number, so that the first build succeeds.
// Usage: node scripts/fit-weights.js [--check] CORPUS [OTHER_CORPUS...]
// A third of the first corpus's senders is set aside and never fitted on. With --check, nothing is written.
const fs = require('node:fs')
const path = require('node:path')
const { parseArgs } = require('node:util')
const { extractAttachmentsWithLogSync } = require('..')
const { byPicture, figuresOf, isSetAside, numberOf, sightingsIn } = require('./support/corpus')

// By a computed path, so that tsc does not follow it into the tests, which have no types.
/** @type {{ PICTURES: [string, ...unknown[]][], messageWith: (...example: unknown[]) => string }} */
const { PICTURES, messageWith } = require(path.join(__dirname, '../__test__/support/pictures'))

/**
 * @typedef {{ signs: number[], isContent: boolean, cost: number }} Example
 * @typedef {Example & import('./support/corpus').Sighting} RealExample
 * @typedef {{ threshold: number, weights: number[] }} Table
 */

const SIFT = path.join(__dirname, '../src/sift')
/** To lose a picture is so many times as bad as to keep a logo. */
const COST_OF_LOSS = 10
/** A made-up example stands for a whole kind of mail and is a test, so it costs so much to miss on either side. */
const COST_OF_EXAMPLE = 20
/** Each weight is drawn towards this one, so that a sign that is rare in the corpus still counts for something. */
const PRIOR_WEIGHT = 1.5
const PULL_TO_PRIOR = 0.3
const SWEEPS = 400
const FOLDS = 5
/** The table has whole numbers: tenths of the log of the odds. */
const SCALE = 10

const SIGNS = [
  ...fs
    .readFileSync(path.join(SIFT, 'signs.rs'), 'utf8')
    .matchAll(/for_(decoration|content)\(weights::(\w+), "([^"]+)"/g),
].map(([, side, name, says]) => ({ name, says, direction: side === 'decoration' ? 1 : -1 }))

/**
 * For each sign its direction, or 0 if the reason does not name it.
 * @param {string} reason
 */
const signsIn = (reason) => SIGNS.map(({ says, direction }) => (reason.split(', ').includes(says) ? direction : 0))

/**
 * A reason lists no signs where a sure rule decided.
 * @param {Example} example
 */
const wasWeighed = ({ signs }) => signs.some(Boolean)

function madeUpExamples() {
  return PICTURES.map(([verdict, ...example]) => {
    const [{ reason }] = extractAttachmentsWithLogSync(messageWith(...example), { mode: 'smart' }).filterLog
    return { signs: signsIn(reason), isContent: verdict.startsWith('+'), cost: COST_OF_EXAMPLE }
  })
}

/**
 * Coordinate descent. No weight goes below zero, and the threshold is a last weight that every picture has.
 * @param {Example[]} examples
 * @returns {Table}
 */
function fit(examples) {
  const rows = examples.filter(wasWeighed).map((it) => ({ ...it, signs: [...it.signs, -1], sum: 0 }))
  const weights = Array(SIGNS.length + 1).fill(0)
  for (let sweep = 0; sweep < SWEEPS; sweep += 1) {
    weights.forEach((weight, index) => {
      const pull = index < SIGNS.length ? PULL_TO_PRIOR : 0
      const having = rows.filter(({ signs }) => signs[index] !== 0)
      let [slope, curvature] = [pull * (weight - PRIOR_WEIGHT), pull]
      for (const { signs, sum, isContent, cost } of having) {
        const chance = 1 / (1 + Math.exp(-sum))
        slope += cost * (chance - (isContent ? 0 : 1)) * signs[index]
        curvature += cost * chance * (1 - chance)
      }
      // A whole step of Newton's method overshoots where the loss is nearly flat.
      weights[index] = Math.max(0, weight - Math.max(-1, Math.min(1, slope / curvature)))
      for (const row of having) row.sum += (weights[index] - weight) * row.signs[index]
    })
  }
  const table = weights.map((weight) => Math.round(weight * SCALE))
  return { threshold: table[SIGNS.length], weights: table.slice(0, SIGNS.length) }
}

/**
 * @param {RealExample} example
 * @param {Table} table
 */
function judged(example, { threshold, weights }) {
  const sum = example.signs.reduce((total, sign, index) => total + sign * weights[index], 0)
  return wasWeighed(example) ? { ...example, isKept: sum <= threshold } : example
}

/**
 * Each sender's pictures, as judged by weights that were fitted without that sender.
 * @param {RealExample[]} real
 * @param {Example[]} madeUp
 */
function crossValidated(real, madeUp) {
  /** @param {RealExample} example */
  const foldOf = ({ sender }) => numberOf(sender) % FOLDS
  const tables = Array.from({ length: FOLDS }, (_, fold) =>
    fit([...real.filter((it) => foldOf(it) !== fold), ...madeUp]),
  )
  return real.map((example) => judged(example, tables[foldOf(example)]))
}

/** @param {Table} table */
function sourceOf({ threshold, weights }) {
  /** @param {number} direction */
  const constants = (direction) =>
    SIGNS.flatMap((sign, index) =>
      sign.direction === direction ? `pub const ${sign.name}: i16 = ${weights[index]};` : [],
    )
  return [
    '//! The weight of each sign in `signs.rs`, in tenths of the log of the odds. Made by `scripts/fit-weights.js`.',
    '',
    '/// A picture is dropped if its signs for decoration outweigh those for content by more than this.',
    `pub const THRESHOLD: i16 = ${threshold};`,
    '',
    '// For decoration.',
    ...constants(1),
    '',
    '// For content.',
    ...constants(-1),
    '',
  ].join('\n')
}

const { values, positionals } = parseArgs({ options: { check: { type: 'boolean' } }, allowPositionals: true })
if (positionals.length === 0) throw new Error('usage: node scripts/fit-weights.js [--check] CORPUS [OTHER_CORPUS...]')
const [first, ...others] = positionals.map(sightingsIn)
const sightings = [...first.filter(({ sender }) => !isSetAside(sender)), ...others.flat()]
const real = byPicture(sightings).flatMap((seen) =>
  seen.map((it) => ({ ...it, signs: signsIn(it.reason), cost: (it.isContent ? COST_OF_LOSS : 1) / seen.length })),
)
const madeUp = madeUpExamples()
const [file, source] = [path.join(SIFT, 'weights.rs'), sourceOf(fit([...real, ...madeUp]))]

console.log(`cross-validated by sender: ${figuresOf(byPicture(crossValidated(real, madeUp)))}`)
if (!values.check) {
  fs.writeFileSync(file, source)
} else if (fs.readFileSync(file, 'utf8') !== source) {
  console.error('src/sift/weights.rs is not what the fit gives.')
  process.exitCode = 1
}
