'use strict'
// Seeded random values for the property tests of the MIME writers.

const WORDS = [
  'a',
  'Report',
  'März',
  '日本語の',
  '😀',
  'x;y',
  '"q"',
  'back\\slash',
  "it's",
  '50%',
  'a_b',
  '(1)',
  'a,b',
  '=',
  '--',
]

/** @param {number} seed */
function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1
  const below = (limit) => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) % limit
  }
  const pick = (items) => items[below(items.length)]
  const list = (most, make) => Array.from({ length: below(most + 1) }, (_, index) => make(index))
  const words = (most) =>
    [pick(WORDS), ...list(most - 1, () => (below(30) ? pick(WORDS) : 'long'.repeat(30)))].join(' ')
  return {
    below,
    pick,
    list,
    words,
    bytes: (most) => Buffer.from(list(most, () => below(256))),
    lines: (most) =>
      words(9) + list(most, () => pick(['\n', '\r\n', ' \n', '\n\n', '\n.\n', '\n--']) + words(30)).join(''),
  }
}

module.exports = { seeded }
