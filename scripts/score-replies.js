'use strict'
// Scores `latest` on the replies of mailing lists, by labels that `support/reply-oracle.js` works out from the threads.
// Usage: node scripts/score-replies.js [--misses] ARCHIVE...
// Without --misses it names no message, so that running it teaches nothing about lists that are set aside.
const { parseArgs } = require('node:util')
const { siftSync } = require('..')
const { entriesIn } = require('./support/archive')
const { labelReplies, wordsOf } = require('./support/reply-oracle')

const CHECKS = /** @type {const} */ ([
  ['fresh', 'no new line lost', true],
  ['history', 'no history left', false],
  ['signature', 'no signature left', false],
])

const { values, positionals } = parseArgs({ options: { misses: { type: 'boolean' } }, allowPositionals: true })
if (positionals.length === 0) throw new Error('usage: node scripts/score-replies.js [--misses] ARCHIVE...')

const totals = CHECKS.map(() => ({ right: 0, all: 0 }))
let replies = 0
for (const archive of positionals) {
  const labels = new Map(labelReplies(archive).map((it) => [it.blob, it]))
  replies += labels.size
  for (const { blob, raw } of entriesIn(archive, [...labels.keys()])) {
    const kept = wordsOf(siftSync(raw, { latest: true }).latest.text)
    CHECKS.forEach(([kind, name, shouldStay], index) => {
      const lines = labels.get(blob)?.[kind] ?? []
      const wrong = lines.find((words) => kept.includes(words) !== shouldStay)
      totals[index].all += Number(lines.length > 0)
      totals[index].right += Number(lines.length > 0 && !wrong)
      if (wrong && values.misses) console.log(`${archive} ${blob} misses "${name}" on${wrong}`)
    })
  }
}
console.log(`${replies} replies`)
totals.forEach(({ right, all }, index) =>
  console.log(`${CHECKS[index][1]}: ${((100 * right) / all).toFixed(2)}% of ${all}`),
)
