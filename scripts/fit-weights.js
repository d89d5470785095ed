'use strict'
// Makes src/sift/weights.rs by logistic regression. Build before, and again after. A new sign needs a line in
// weights.rs, with any number, so that the first build succeeds.
// Usage: node scripts/fit-weights.js [--check] [--archive ARCHIVE]... CORPUS [OTHER_CORPUS...]
// A third of the senders of the first corpus and of the archives is set aside and never fitted on. Archives are large,
// so the signs of their pictures are kept in archive-signs.json, which --archive renews. With --check, nothing is written.
const fs = require('node:fs')
const path = require('node:path')
const { parseArgs } = require('node:util')
const { byPicture, figuresOf, groupsOf, isSetAside, numberOf, sightingsIn, signsIn } = require('./support/corpus')
const { sightingsInArchives } = require('./support/picture-oracle')

// By a computed path, so that tsc does not follow it into the tests, which have no types.
/** @type {{ PICTURES: [string, ...unknown[]][], messageWith: (...example: unknown[]) => string }} */
const { PICTURES, messageWith } = require(path.join(__dirname, '../__test__/support/pictures'))

/**
 * @typedef {{ signs: string[], isContent: boolean, cost: number, fold?: number }} Example
 * @typedef {import('./support/corpus').Sighting} Sighting
 * @typedef {{ threshold: number, weights: number[] }} Table
 */

const WEIGHTS = path.join(__dirname, '../src/sift/weights.rs')
const ARCHIVE_SIGNS = path.join(__dirname, 'archive-signs.json')
/** To lose a picture is so many times as bad as to keep a logo. */
const COST_OF_LOSS = 10
/** A made-up example stands for a whole kind of mail and is a test, so it costs so much to miss on either side. */
const COST_OF_EXAMPLE = 40
/** Each weight is drawn towards this one, so that a sign that is rare in the corpus still counts for something. */
const PRIOR_WEIGHT = 1.5
const PULL_TO_PRIOR = 0.3
const SWEEPS = 400
const FOLDS = 5
/** The table has whole numbers: tenths of the log of the odds. */
const SCALE = 10

const SIGNS = signsIn('Subject: none\n\n').table.map((it) => ({ ...it, direction: it.isForDecoration ? 1 : -1 }))

/**
 * For each sign its direction, or 0 if it is not among the names.
 * @param {string[]} names
 */
const vectorOf = (names) => SIGNS.map(({ name, direction }) => (names.includes(name) ? direction : 0))

/**
 * A picture has no signs where a sure rule decided.
 * @param {{ signs: string[] }} picture
 */
const wasWeighed = ({ signs }) => signs.length > 0

function madeUpExamples() {
  return PICTURES.map(([verdict, ...example]) => {
    const [{ signs }] = signsIn(messageWith(...example)).files
    return { signs, isContent: verdict.startsWith('+'), cost: COST_OF_EXAMPLE }
  })
}

/** @param {string} sender */
const foldOf = (sender) => numberOf(sender) % FOLDS

/**
 * The sightings of one picture share its cost.
 * @param {Sighting[]} sightings
 * @returns {Example[]}
 */
function examplesOf(sightings) {
  return byPicture(sightings).flatMap((seen) =>
    groupsOf(seen.filter(wasWeighed), ({ signs, sender }) => `${signs} ${foldOf(sender)}`).map((alike) => {
      const [{ signs, isContent, sender }] = alike
      const cost = ((isContent ? COST_OF_LOSS : 1) * alike.length) / seen.length
      return { signs, isContent, cost: Number(cost.toFixed(3)), fold: foldOf(sender) }
    }),
  )
}

/**
 * Coordinate descent. No weight goes below zero, and the threshold is a last weight that every picture has.
 * @param {Example[]} examples
 * @returns {Table}
 */
function fit(examples) {
  const rows = examples.filter(wasWeighed).map((it) => ({ ...it, signs: [...vectorOf(it.signs), -1], sum: 0 }))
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
 * @param {Sighting} sighting
 * @param {Table} table
 */
function judged(sighting, { threshold, weights }) {
  const sum = vectorOf(sighting.signs).reduce((total, sign, index) => total + sign * weights[index], 0)
  return wasWeighed(sighting) ? { ...sighting, isKept: sum <= threshold } : sighting
}

/**
 * Each sender's pictures, as judged by weights that were fitted without that sender.
 * @param {Sighting[]} sightings
 * @param {Example[]} examples
 */
function crossValidated(sightings, examples) {
  const tables = Array.from({ length: FOLDS }, (_, fold) => fit(examples.filter((it) => it.fold !== fold)))
  return sightings.map((sighting) => judged(sighting, tables[foldOf(sighting.sender)]))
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

const { values, positionals } = parseArgs({
  options: { check: { type: 'boolean' }, archive: { type: 'string', multiple: true } },
  allowPositionals: true,
})
if (positionals.length === 0) throw new Error('usage: see the top of scripts/fit-weights.js')
const [first, ...others] = positionals.map(sightingsIn)
const labelled = new Set([first, ...others].flat().map(({ hash }) => hash))
const archived = sightingsInArchives(values.archive ?? []).filter(({ hash }) => !labelled.has(hash))
/** @param {Sighting} sighting */
const isFitted = ({ sender }) => !isSetAside(sender)

const sightings = [...first.filter(isFitted), ...others.flat()]
/** @type {Example[]} */
const fromArchives = values.archive ? examplesOf(archived.filter(isFitted)) : require(ARCHIVE_SIGNS)
const examples = [...examplesOf(sightings), ...fromArchives, ...madeUpExamples()]
const table = fit(examples)

console.log(`cross-validated by sender: ${figuresOf(byPicture(crossValidated(sightings, examples)))}`)
const unseen = archived.filter((it) => !isFitted(it)).map((it) => judged(it, table))
if (values.archive) console.log(`archives' senders set aside: ${figuresOf(byPicture(unseen))}`)
if (!values.check) {
  fs.writeFileSync(WEIGHTS, sourceOf(table))
  fs.writeFileSync(ARCHIVE_SIGNS, `[\n${fromArchives.map((it) => JSON.stringify(it)).join(',\n')}\n]\n`)
} else if (fs.readFileSync(WEIGHTS, 'utf8') !== sourceOf(table)) {
  console.error('src/sift/weights.rs is not what the fit gives.')
  process.exitCode = 1
}
