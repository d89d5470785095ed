'use strict'
// Smart mode's score on the senders of a corpus that are set aside, and on the others. It names no miss, so that
// running it teaches nothing about those senders.
// Usage: node scripts/score-senders.js CORPUS
const { byPicture, figuresOf, isSetAside, sightingsIn } = require('./support/corpus')

if (process.argv.length !== 3) throw new Error('usage: node scripts/score-senders.js CORPUS')
const pictures = byPicture(sightingsIn(process.argv[2]))
/**
 * A picture that another sender has too, as in a quote, is not unseen.
 * @param {import('./support/corpus').Sighting[]} seen
 */
const isUnseen = (seen) => seen.every(({ sender }) => isSetAside(sender))
console.log(`set aside: ${figuresOf(pictures.filter(isUnseen))}`)
console.log(`fitted on: ${figuresOf(pictures.filter((seen) => !isUnseen(seen)))}`)
console.log(`all:       ${figuresOf(pictures)}`)
