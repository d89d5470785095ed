'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { build, parse, read } = require('..')
const { SAMPLE, bounded, rawFile } = require('./support/mail')
const { randomData, seeded } = require('./support/random')

const KINDS = {
  nameless: {},
  types: ['image/png', 'text/plain', 'text/html; charset=latin1', 'message/rfc822', undefined],
}

/** Inline images move next to the HTML, so the files are sorted. `read` gives no name that is a path. */
const essence = ({ from, to, cc, subject, date, text, html, attachments, warnings }) => ({
  addresses: [from, to, cc].map((list) => [list ?? []].flat()),
  subject,
  date,
  bodies: [text, html].map((body) => (body ?? '').replaceAll('\r\n', '\n')),
  files: (attachments ?? []).map(({ name, data }) => [name.replace(/[/\\]/g, '_'), data.toString('hex')]).sort(),
  warnings,
})

test('read gives back what build was given, and build takes what read gives', async () => {
  for (let seed = 1; seed <= 300; seed++) {
    const data = randomData(seeded(seed), KINDS)
    const eml = await build(data)
    const first = await read(eml)
    assert.deepEqual(essence(first), essence(data), `seed ${seed}`)
    assert.deepEqual(await read(Buffer.from(eml)), first, `seed ${seed}`)
    assert.deepEqual(await read(JSON.parse(JSON.stringify(await parse(eml)))), first, `seed ${seed}`)
    assert.deepEqual(essence(await read(await build(first))), essence(data), `seed ${seed}`)
  }
})

test('a damaged message is read with no error, and its parsed object has the same content', async () => {
  const whole = bounded([SAMPLE, rawFile('b.bin', '\0\xff\n')], 'outer')
  const contentOf = ({ text, html, attachments = [] }) => [text, html, attachments.map(({ data }) => data)]
  for (let seed = 1; seed <= 2000; seed++) {
    const random = seeded(seed)
    let eml = whole
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const at = random.below(eml.length)
      eml =
        eml.slice(0, at) +
        random.pick(['', '\n', '\r\n\r\n', '\r\n--b\r\n', ':', '"', ' ']) +
        eml.slice(at + random.below(12))
    }
    const bytes = Buffer.from(eml, 'latin1')
    assert.deepEqual(contentOf(await read(await parse(bytes))), contentOf(await read(bytes)), `seed ${seed}`)
  }
})
