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

/** Input for `build`. `nameless` is what a mailbox has in place of a name, and `types` are those of its files. */
function randomData(random, { nameless, types }) {
  const mailbox = (index) => ({
    ...(random.below(4) ? { name: random.words(6) } : nameless),
    email: `user${index}@example.org`,
  })
  return {
    from: mailbox(0),
    to: [mailbox(1), ...random.list(5, mailbox)],
    cc: random.list(2, mailbox),
    subject: random.words(25) + random.pick(['', '', ' ', '  x', ' =?utf-8?Q?a?=']),
    date: new Date(random.below(2 ** 31) * 1000),
    text: random.below(4) ? random.lines(4) : '',
    html: random.below(2) ? `<p>${random.lines(4)}</p>` : '',
    attachments: random.list(4, (index) => ({
      name: `${index} ${random.words(12)}.bin`,
      contentType: random.pick(types),
      data: random.below(5) ? random.bytes(400) : Buffer.from('Subject: inner\r\n\r\n--x\r\n'),
      ...random.pick([{}, {}, { cid: `id${index}@x` }, { contentType: 'image/gif', inline: true }]),
    })),
  }
}

module.exports = { randomData, seeded }
