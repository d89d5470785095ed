'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { MailParser } = require('mailparser')
const { BodyCT, BranchableCT } = require('..')
const { seeded } = require('./support/random')

/** A random part, and its shape. `files` gets the name and bytes of each leaf, in order. */
function randomPart(random, depth, files) {
  if (depth === 0 || (depth < 5 && random.below(3) === 0)) {
    const subtype = random.pick(['mixed', 'alternative', 'related'])
    const branches = [0, ...random.list(3, () => 0)].map(() => randomPart(random, depth + 1, files))
    const parts = branches.map(({ part }) => (random.below(5) ? part : { compile: (options) => part.compile(options) }))
    const part = random.below(2)
      ? BranchableCT.of(subtype, parts)
      : new BranchableCT(`multipart/${subtype}`, `level ${depth}`).addBranches(parts)
    return { part, shape: { [`multipart/${subtype}`]: branches.map(({ shape }) => shape) } }
  }
  if (random.below(3) === 0) {
    const [filename, body] = [`${random.pick(['a"b', 'a\\b', 'a; b'])}.csv`, random.lines(3).replace(/\r?\n/g, '\r\n')]
    files.push([filename, Buffer.from(body)])
    const part = new BodyCT('text/csv', { name: 'name', value: filename }).setBody(body)
    return { part: part.appendHeaders({ name: 'Content-Disposition', value: 'attachment' }), shape: 'text/csv' }
  }
  const [filename, content] = [`${random.words(12)}.pdf`, random.below(4) ? random.bytes(300) : random.lines(2)]
  files.push([filename, Buffer.from(content)])
  return { part: BodyCT.file({ filename, content }), shape: 'application/pdf' }
}

async function readBack(message) {
  const parser = new MailParser()
  const files = []
  parser.end(message)
  for await (const item of parser) {
    if (item.type !== 'attachment') continue
    const chunks = []
    for await (const chunk of item.content) chunks.push(chunk)
    files.push([item.filename, Buffer.concat(chunks)])
    item.release()
  }
  const shapeOf = (node) =>
    node.children.length ? { [node.contentType]: node.children.map(shapeOf) } : node.contentType
  return { files, shape: shapeOf(parser.tree) }
}

test('mailparser reads the same structure, names and bytes from random trees', async () => {
  for (let seed = 1; seed <= 200; seed++) {
    const files = []
    const { part, shape } = randomPart(seeded(seed), 0, files)
    const message = part.compile({ eol: seed % 2 ? '\n' : '\r\n' })
    assert.deepEqual(await readBack(message), { files, shape }, `seed ${seed}`)
  }
})
