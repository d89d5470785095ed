'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { simpleParser } = require('mailparser')
const { BodyCT, BranchableCT } = require('..')
const { outputOfNode } = require('./support/commands')

const CRLF = { eol: '\r\n' }
const utf8 = { name: 'charset', value: 'utf-8' }
const text = (body) => new BodyCT('text/plain').setBody(body)
const mixed = (boundary, ...branches) => new BranchableCT('multipart/mixed', boundary).addBranches(branches)
const nest = (levels, leaf, wrap = mixed) =>
  Array.from({ length: levels }).reduce((part, _, i) => wrap(`b${i}.`, part), leaf)

test('the documented example, byte for byte', () => {
  const plain = new BodyCT({ contentType: 'text/plain', inlineHeader: utf8 }).setBody('Total: 12')
  const html = new BodyCT({ contentType: 'text/html', inlineHeader: utf8 }).setBody('<p>Total: 12</p>')
  const both = new BranchableCT({ contentType: 'multipart/alternative', boundary: 'inner' }).addBranches([plain, html])
  const file = new BodyCT({ contentType: 'text/csv', inlineHeader: { name: 'name', value: 'sum.csv' } })
    .appendHeaders([{ name: 'Content-Transfer-Encoding', value: 'base64' }])
    .setBody('MTIK')
  const root = mixed('outer', both, file).appendHeaders([{ name: 'Subject', value: 'Sum' }])
  const expected = `Content-Type: multipart/mixed; boundary="outer"
Subject: Sum

--outer
Content-Type: multipart/alternative; boundary="inner"

--inner
Content-Type: text/plain; charset="utf-8"

Total: 12
--inner
Content-Type: text/html; charset="utf-8"

<p>Total: 12</p>
--inner--

--outer
Content-Type: text/csv; name="sum.csv"
Content-Transfer-Encoding: base64

MTIK
--outer--
`
  assert.equal(expected.length, 361)
  assert.equal(root.compile(), expected)
  assert.equal(root.compile(CRLF), expected.replaceAll('\n', '\r\n'))
  assert.equal(`${root._buildHeaders()}\n${root._buildBranches()}`, expected)
  assert.equal(mixed('b').compile(), 'Content-Type: multipart/mixed; boundary="b"\n\n--b--\n')
})

test('every constructor form', () => {
  const contentType = 'Text/Plain'
  for (const part of [
    new BodyCT({ contentType, inlineHeader: utf8 }),
    new BodyCT({ contentType, additionalCT: utf8, boundary: '' }),
    new BodyCT({ contentType, inlineHeader: utf8, additionalCT: { name: 'x', value: 'y' } }),
    new BodyCT(contentType, utf8),
  ]) {
    assert.equal(part.compile(), 'Content-Type: Text/Plain; charset="utf-8"\n\n')
  }
  for (const part of [
    new BranchableCT({ contentType: 'a/b', boundary: 'b', inlineHeader: utf8 }),
    new BranchableCT({ contentType: 'a/b', boundary: 'b', additionalCT: utf8 }),
    new BranchableCT('a/b', 'b', utf8),
  ]) {
    assert.equal(part._buildHeaders(), 'Content-Type: a/b; boundary="b"; charset="utf-8"\n')
  }
  assert.equal(new BodyCT({ contentType }).compile(), 'Content-Type: Text/Plain\n\n')
  assert.equal(
    new BodyCT('a/b', { name: 'n', value: 'x"; y="\\' }).compile(),
    'Content-Type: a/b; n="x\\"; y=\\"\\\\"\n\n',
  )
})

test('headers and branches append, and are held by reference', () => {
  const header = { name: 'X', value: '1' }
  const leaf = text('old').appendHeaders(header).appendHeaders([header])
  const list = [leaf]
  const root = mixed('b')
    .addBranches(list)
    .addBranches(new Set([leaf]))
    .addBranches(leaf, leaf)
  list.length = 0
  leaf.setBody('new')
  header.value = '2'
  assert.equal(root._buildBranches(), '--b\nContent-Type: text/plain\nX: 2\nX: 2\n\nnew\n'.repeat(4) + '--b--\n')
  assert.equal(root.setBranches([])._buildBranches(), '--b--\n')
  header.value = '\nBcc: x'
  assert.throws(() => leaf.compile(), { code: 'ERR_MIME_HEADER_INJECTION' })
})

test('other values become text', () => {
  const bodyOf = (value) => text(value).compile().slice('Content-Type: text/plain\n\n'.length)
  const values = [12, Buffer.from('ä'), new Uint8Array([65]), undefined, 'a\0😀', 'a\ud800b']
  assert.deepEqual(values.map(bodyOf), ['12', 'ä', 'A', 'undefined', 'a\0😀', 'a\ufffdb'])
  assert.equal(text('a\ud800').getBody(), 'a\ud800')
  assert.equal(new BodyCT('a/b').getBody(), '')
})

test('subclasses, proxies and foreign branches', () => {
  class Shout extends BodyCT {
    body = 'a field of its own'
    getBody() {
      return super.getBody().toUpperCase()
    }
  }
  class Signed extends BranchableCT {
    compile(options) {
      return `X-Signed: yes\n${super.compile(options)}`
    }
  }
  const foreign = { compile: (options) => `A: ${JSON.stringify(options?.eol)}\n\nx` }
  const root = mixed('b', new Signed('m/x', 'b1').addBranches(new Proxy(new Shout('t/p').setBody('hi'), {})), foreign)
  assert.equal(
    root._buildBranches(),
    '--b\nX-Signed: yes\nContent-Type: m/x; boundary="b1"\n\n--b1\nContent-Type: t/p\n\nHI\n--b1--\n\n--b\nA: undefined\n\nx\n--b--\n',
  )
  assert.match(root.compile(CRLF), /A: "\\r\\n"\r\n\r\nx/)
  assert.doesNotMatch(root.compile(CRLF), /[^\r]\n/)
  assert.ok(Signed.of('mixed') instanceof Signed)
  assert.match(Shout.file({ filename: 'a', content: 'abc' }).compile(), /\n\nYWJJ$/)
})

test('CRLF reaches folds and bodies, but not a binary body', () => {
  const folded = text('a\nb\r\nc').appendHeaders({ name: 'X', value: '1\n\t2' })
  assert.equal(folded.compile(CRLF), 'Content-Type: text/plain\r\nX: 1\r\n\t2\r\n\r\na\r\nb\r\nc')
  assert.match(folded.compile(), /a\nb\r\nc$/)
  const binary = text('a\nb').appendHeaders({ name: 'content-transfer-encoding', value: 'Binary' })
  for (const branch of [
    binary,
    { compile: () => binary.compile() },
    { compile: (o) => mixed('c', binary).compile(o) },
  ]) {
    assert.match(mixed('b', branch).compile(CRLF), /Binary\r\n\r\na\nb\r\n/)
  }
})

test('bad arguments', () => {
  assert.throws(() => new BranchableCT({ contentType: 'a/b', boundary: '' }), {
    name: 'Error',
    code: 'ERR_MIME_BOUNDARY_MISSING',
    message: 'Branchable Class must have Boundary defined.',
  })
  assert.throws(() => new BodyCT({ contentType: 'a/b', boundary: 'b' }), {
    code: 'ERR_MIME_BOUNDARY_UNEXPECTED',
    message: 'BodyCT Class should not define Boundary.',
  })
  for (const call of [
    () => new BodyCT(),
    () => new BranchableCT(),
    () => new BodyCT({}),
    () => new BranchableCT({ boundary: 'b' }),
    () => mixed('b', {}),
    () => mixed('b', null),
    () => mixed('b', { compile() {} }).compile(),
    () => mixed('b', { compile: async () => '' }).compile(),
    () => text('').appendHeaders(['X: 1']),
    () => text('').compile({ eol: '\r' }),
    () => BranchableCT.of('a b'),
    () => BodyCT.file({ content: '' }),
    () => BodyCT.file({ filename: 'a' }),
    () => BodyCT.file({ filename: 'a', content: '', contentType: 'pdf' }),
  ]) {
    assert.throws(call, { name: 'TypeError', code: 'ERR_INVALID_ARG_TYPE' }, String(call))
  }
})

test('no line break starts a header', () => {
  for (const bad of ['a\nBcc: x', 'a\rBcc: x', 'a\r\n\r\nbody', 'a\n', 'a\n \nb', 'a\n\t', 'a\r\r\n b']) {
    for (const call of [
      () => text('').appendHeaders([{ name: 'X', value: bad }]),
      () => text('').appendHeaders([{ name: bad, value: 'x' }]),
      () => new BodyCT(bad),
      () => new BodyCT('a/b', { name: bad, value: 'x' }),
      () => new BodyCT('a/b', { name: 'x', value: bad }),
      () => mixed(bad),
      () => BranchableCT.of(bad),
      () => BodyCT.file({ filename: 'a', content: '', cid: bad }),
      () => BodyCT.file({ filename: 'a', content: '', contentType: bad }),
    ]) {
      assert.throws(call, { code: 'ERR_MIME_HEADER_INJECTION', message: /line break/ }, String(call))
    }
  }
  assert.doesNotMatch(BodyCT.file({ filename: 'a\r\nBcc: x', content: '' }).compile(), /^Bcc/m)
})

test('a delimiter in the content is refused', () => {
  for (const branch of [
    text('--b'),
    text('x\r\n--b--\r\n'),
    text('x\n--bcd'),
    mixed('inner', text('\n--b')),
    mixed('b'),
    mixed('b--'),
    text('').appendHeaders({ name: '--b', value: '' }),
    { compile: () => '\n--b\n' },
    { compile: () => mixed('b').compile() },
  ]) {
    assert.throws(() => mixed('b', branch).compile(), { code: 'ERR_MIME_BOUNDARY_CLASH', message: /"b"/ })
  }
  assert.match(mixed('b', text('x --b\n---b'), mixed('b1'), mixed('b1'), text('--c')).compile(), /x --b\n---b/)
})

test('cycles and depth', () => {
  const root = mixed('a')
  root.addBranches(mixed('b', root))
  assert.throws(() => root.compile(), { code: 'ERR_MIME_CYCLE' })
  root.setBranches({ compile: () => root.compile() })
  assert.throws(() => root.compile(), { code: 'ERR_MIME_CYCLE' })
  assert.match(root.setBranches(text('well again')).compile(), /well again/)

  assert.match(nest(256, text('deep')).compile(), /deep/)
  const shared = nest(200, text(''))
  for (const part of [
    nest(257, text('')),
    nest(20_000, text('')),
    nest(300, text(''), (boundary, part) => mixed(boundary, { compile: () => part.compile() })),
    mixed(
      'top',
      shared,
      nest(100, shared, (boundary, part) => mixed(`x${boundary}`, part)),
    ),
  ]) {
    assert.throws(() => part.compile(), { code: 'ERR_MIME_DEPTH', message: /256/ })
  }
})

test('a result too long for a string is an error', () => {
  const doubling = nest(100, text('x'), (boundary, part) => mixed(boundary, part, part))
  assert.throws(() => doubling.compile(), { code: 'ERR_MIME_TOO_LONG' })
  const body = 'x'.repeat(1 << 24)
  const wide = BranchableCT.of(
    'mixed',
    Array.from({ length: 5000 }, () => text(body)),
  )
  assert.throws(() => wide.compile(), { code: 'ERR_MIME_TOO_LONG' })
})

test('of() is safe even for content that quotes the message', async () => {
  const leaf = text('first')
  const root = BranchableCT.of('mixed', [leaf, BodyCT.file({ filename: 'a.bin', content: 'abc' })])
  const first = root.compile()
  assert.equal(root.compile(), first)
  leaf.setBody(first)
  assert.equal(root.compile(), root.compile())
  const mail = await simpleParser(root.compile(CRLF))
  assert.equal(mail.text, first)
  assert.equal(mail.attachments.length, 1)
})

test('file() writes an attachment', () => {
  const content = Buffer.from('ABC')
  const part = BodyCT.file({ filename: 'a.PDF', content })
  content.fill(0)
  assert.equal(
    part.compile(),
    'Content-Type: application/pdf; name="a.PDF"\nContent-Transfer-Encoding: base64\nContent-Disposition: attachment; filename="a.PDF"\n\nQUJD',
  )
  assert.equal(part.getBody(), 'QUJD')
  assert.match(part.setBody('REVG').compile(), /\n\nREVG$/)
  assert.equal(
    BodyCT.file({ filename: 'ä.txt', content: 'ä', cid: '<a@x>' })._buildHeaders(),
    'Content-Type: text/plain; charset=utf-8; name="=?UTF-8?B?w6QudHh0?="\nContent-Transfer-Encoding: base64\nContent-Disposition: inline; filename*=UTF-8\'\'%C3%A4.txt\nContent-ID: <a@x>\n',
  )
})

test('file() knows the types of names', () => {
  const types = {
    'a.webp': 'image/webp',
    'a.avif': 'image/avif',
    'a.heic': 'image/heic',
    'a.flac': 'audio/flac',
    'a.ogg': 'audio/ogg',
    'a.js': 'text/javascript',
    'a.md': 'text/markdown',
    'a.tar.gz': 'application/gzip',
    'a.eml': 'message/rfc822',
    'a.unknown': 'application/octet-stream',
    pdf: 'application/octet-stream',
  }
  const parts = Object.keys(types)
    .map((filename) => ({ filename, content: '' }))
    .map(BodyCT.file)
  assert.deepEqual(
    parts.map((part) => /: ([^;]*)/.exec(part.compile())[1]),
    Object.values(types),
  )
})

test('a million short-lived trees leave memory flat', () => {
  const script = `
    const { BodyCT, BranchableCT } = require(${JSON.stringify(require.resolve('..'))})
    const content = new Uint8Array(100)
    async function run(rounds) {
      for (let round = 0; round < rounds; round++) {
        for (let i = 0; i < 10000; i++) {
          const leaf = i % 10 ? new BodyCT('text/plain').setBody('x' + i) : BodyCT.file({ filename: 'a', content })
          new BranchableCT('multipart/mixed', 'b').addBranches(leaf).compile()
        }
      }
      gc()
      return process.memoryUsage().rss
    }
    // Node 26 grows by 25 MB before it levels off, so the second million is measured.
    run(100).then(async (before) => console.log((await run(100)) - before))`
  const growth = Number(outputOfNode(['--expose-gc', '--max-semi-space-size=1', '-e', script]))
  assert.ok(growth < 20e6, `grew by ${growth} bytes`)
})

test('large results are whole, and are freed in a tight loop and when a worker ends', () => {
  const prelude = `
    const { BodyCT } = require(${JSON.stringify(require.resolve('..'))})
    const content = require('node:crypto').randomBytes(3e6)
    const part = BodyCT.file({ filename: 'a', content })
    globalThis.kept = part.compile()
  `
  const script = `${prelude}
    let peak = 0
    for (let i = 0; i < 400; i++) {
      part.compile()
      peak = Math.max(peak, process.memoryUsage.rss())
    }
    require('node:assert').ok(Buffer.from(kept.split('\\n\\n')[1], 'base64').equals(content))
    const { Worker } = require('node:worker_threads')
    new Worker(${JSON.stringify(prelude)}, { eval: true })
    const busy = ${JSON.stringify(`${prelude}; require('node:worker_threads').parentPort.postMessage(0); for (;;) part.compile()`)}
    const worker = new Worker(busy, { eval: true }).on('message', () => setTimeout(() => worker.terminate(), 100))
    console.log(peak)`
  const peak = Number(outputOfNode(['-e', script]))
  assert.ok(peak < 500e6, `1.6 GB of results took ${peak} bytes`)
})
