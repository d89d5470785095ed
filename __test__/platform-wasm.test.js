'use strict'
// What only the WebAssembly build can get wrong: traps, its own memory, and files by way of lib/wasm/.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { ROOT } = require('../scripts/support/shell')
const { runNode } = require('./support/commands')
const { temporaryFolder } = require('./support/folders')
const { lacks } = require('./support/platform')

const skip = lacks('dist')

/** Keeps each instance in `instances`, and makes WASI's random bytes fail while `failRandom` is set, at which Rust panics. */
const PRELUDE = `
  const assert = require('node:assert/strict')
  const instances = []
  let failRandom = false
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, [module, imports]) {
      const { random_get } = imports.wasi_snapshot_preview1
      imports.wasi_snapshot_preview1.random_get = (...args) => (failRandom ? 29 : random_get(...args))
      instances.push(new Instance(module, imports))
      return instances.at(-1)
    },
  })
  const mailsift = require(${JSON.stringify(ROOT)})
  const mail = (size) => Buffer.concat([Buffer.from('From: a@example.com\\nContent-Type: application/pdf; name=a.pdf\\n\\n'), Buffer.alloc(size, 'x')])
  const works = () => assert.equal(mailsift.extractAttachmentsSync(mail(5))[0].content.toString(), 'xxxxx')`

/** Runs the body of an async function on WebAssembly, in a process of its own. */
function onWasm(body, { flags = [], cwd } = {}) {
  const script = `${PRELUDE}\n;(async () => { ${body} })().then(() => console.log('done'))`
  const { stdout, stderr } = runNode(['--no-addons', ...flags, '-e', script], { cwd })
  assert.deepEqual({ stdout, stderr }, { stdout: 'done\n', stderr: '' })
}

test('running out of memory is a coded error, and later calls work', { skip }, () => {
  // In 64 MiB, the first input fits but its result does not, and the second does not fit at all.
  const body = `
    for (const size of [35 << 20, 70 << 20]) {
      assert.throws(() => mailsift.extractAttachmentsSync(mail(size)), { code: 'ERR_MAILSIFT_MEMORY' })
      works()
      await assert.rejects(mailsift.extractAttachments(mail(size)), { code: 'ERR_MAILSIFT_MEMORY' })
      works()
    }`
  onWasm(body, { flags: ['--wasm-max-mem-pages=1024'] })
})

test('a trap in one call does not lose the result of another that is under way', { skip }, () => {
  const body = `
    const [first, second] = await Promise.allSettled([
      mailsift.extractAttachments(mail(2 << 20)),
      Promise.resolve().then(() => mailsift.extractAttachmentsSync(mail(35 << 20))),
    ])
    assert.equal(second.reason.code, 'ERR_MAILSIFT_MEMORY')
    assert.ok(first.value[0].content.equals(Buffer.alloc(2 << 20, 'x')))`
  onWasm(body, { flags: ['--wasm-max-mem-pages=1024'] })
})

test('a panic is a coded error with its reason, and later calls work', { skip }, (t) => {
  // A new instance has not asked for random bytes yet.
  const body = `
    const panic = { code: 'ERR_MAILSIFT_INTERNAL', message: /panicked at .*random/s }
    failRandom = true
    await assert.rejects(mailsift.saveAttachments([{ filename: 'a', content: 'a' }], 'out'), panic)
    assert.throws(() => mailsift.BranchableCT.of('mixed'), panic)
    failRandom = false
    works()
    assert.match(mailsift.BranchableCT.of('mixed')._buildHeaders(), /boundary=/)
    assert.equal((await mailsift.saveAttachments([{ filename: 'a', content: 'a' }], 'out')).length, 1)`
  onWasm(body, { cwd: temporaryFolder(t) })
})

test('memory stays flat in a loop that never yields', { skip }, () => {
  onWasm(`
    const input = mail(1 << 20)
    const round = () => {
      mailsift.extractAttachmentsSync(input)
      mailsift.BodyCT.file({ filename: 'a.bin', content: input }).compile()
      return instances[0].exports.memory.buffer.byteLength
    }
    const settled = Math.max(round(), round(), round())
    for (let count = 0; count < 50; count += 1) assert.equal(round(), settled)
    assert.equal(instances.length, 1)`)
})

test('results outlive a growth of memory, and memory that has grown large is let go', { skip }, () => {
  onWasm(`
    const [early] = await mailsift.extractAttachments(mail(2 << 20))
    assert.equal((await mailsift.extractAttachments(mail(140 << 20)))[0].size, 140 << 20)
    assert.ok(early.content.equals(Buffer.alloc(2 << 20, 'x')))
    works()
    assert.ok(instances.at(-1).exports.memory.buffer.byteLength < 32 << 20)`)
})

test('names that are taken are found in a folder too long for one listing', { skip }, (t) => {
  const cwd = temporaryFolder(t)
  const names = Array.from({ length: 300 }, (_, index) => `Übersicht-${'x'.repeat(index % 50)}${index}.txt`)
  for (const name of names) fs.writeFileSync(path.join(cwd, name.toUpperCase()), '')
  onWasm(
    `await mailsift.saveAttachments(${JSON.stringify(names)}.map((filename) => ({ filename, content: 'new' })), '.')`,
    { cwd },
  )
  assert.equal(fs.readdirSync(cwd).filter((name) => name.endsWith(' (2).txt')).length, names.length)
})

test('the browser export has the same names, and says that it has no files', { skip }, () => {
  onWasm(`
    const browser = await import(require('node:url').pathToFileURL(${JSON.stringify(path.join(ROOT, 'dist/browser.mjs'))}))
    assert.deepEqual(Object.keys(browser).sort(), [...Object.keys(mailsift), 'default'].sort())
    await assert.rejects(browser.saveAttachments([], 'out'), { code: 'ERR_MAILSIFT_NO_FILES' })`)
})
