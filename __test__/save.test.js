'use strict'
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { saveAttachments } = require('..')
const { runNodeWithFileLimit } = require('./support/commands')
const { temporaryFolder } = require('./support/folders')
const { isWasm, posixOnly } = require('./support/platform')

const files = (...names) => names.map((filename, index) => ({ filename, content: Buffer.from(String(index)) }))
const baseNames = (paths) => paths.map((written) => path.basename(written))

test('it creates the folder, and gives each file a name of its own that every system accepts', async (t) => {
  const folder = path.join(temporaryFolder(t), 'a', 'b')
  const sent = files('a.pdf', 'A.PDF', '../up.pdf', 'CON.txt', 'what?.pdf. ', '..', undefined, `${'ä'.repeat(200)}.pdf`)
  const paths = await saveAttachments(sent, folder)
  const names = [
    'a.pdf',
    'A (2).PDF',
    '_.._up.pdf',
    '_CON.txt',
    'what_.pdf',
    'attachment',
    'attachment (2)',
    `${'ä'.repeat(125)}.pdf`,
  ]
  assert.deepEqual(
    paths,
    names.map((name) => path.join(folder, name)),
  )
  assert.deepEqual(
    paths.map((written) => fs.readFileSync(written)),
    sent.map(({ content }) => content),
  )
  assert.equal(fs.readdirSync(folder).length, names.length)
})

test('no file is hidden, and one that was cut short says so in its name', async (t) => {
  const sent = [...files('.htaccess', ' .profile'), { filename: 'a.tar.gz', content: 'a', incomplete: true }]
  const paths = await saveAttachments(sent, temporaryFolder(t))
  assert.deepEqual(baseNames(paths), ['_.htaccess', '_.profile', 'a (incomplete).tar.gz'])
})

test('it overwrites nothing, even when calls run at once', async (t) => {
  const folder = temporaryFolder(t)
  fs.writeFileSync(path.join(folder, 'A.txt'), 'old')
  const calls = Array.from({ length: 8 }, (_, call) =>
    saveAttachments([{ filename: 'a.txt', content: `call ${call}` }], folder),
  )
  const paths = (await Promise.all(calls)).flat()
  assert.deepEqual(
    paths.map((written) => fs.readFileSync(written, 'utf8')),
    paths.map((_, call) => `call ${call}`),
  )
  assert.ok(!baseNames(paths).includes('a.txt'))
  assert.equal(fs.readFileSync(path.join(folder, 'A.txt'), 'utf8'), 'old')
})

test('it does not write through a symbolic link', posixOnly, async (t) => {
  const [folder, outside] = [temporaryFolder(t), temporaryFolder(t)]
  fs.symlinkSync(path.join(outside, 'missing'), path.join(folder, 'a.pdf'))
  fs.symlinkSync(outside, path.join(folder, 'sub'))
  assert.deepEqual(baseNames(await saveAttachments(files('a.pdf', 'sub/b.pdf'), folder)), ['a (2).pdf', 'sub_b.pdf'])
  assert.deepEqual(fs.readdirSync(outside), [])
})

test('a write that fails leaves nothing behind', posixOnly, (t) => {
  const folder = temporaryFolder(t)
  const script = `
    process.on('SIGXFSZ', () => {})
    require(process.argv[1]).saveAttachments([{ filename: 'a', content: Buffer.alloc(1e6) }], process.argv[2])
      .catch((error) => console.log(error.code))`
  const { status, stdout } = runNodeWithFileLimit(100, ['-e', script, require.resolve('..'), folder])
  assert.deepEqual([status, stdout], [0, 'EFBIG\n'])
  assert.deepEqual(fs.readdirSync(folder), [])
})

test('wrong arguments write nothing, and a bad folder has the code of fs', async (t) => {
  const folder = temporaryFolder(t)
  await assert.rejects(saveAttachments([...files('a'), { filename: 'b' }], folder), {
    name: 'TypeError',
    message: /attachments\[1\]\.content/,
  })
  await assert.rejects(saveAttachments(files('a'), ''), { name: 'TypeError', message: /directory/ })
  assert.deepEqual(fs.readdirSync(folder), [])
  await assert.rejects(saveAttachments(files('a'), path.join(__filename, 'below')), {
    code: /^(ENOTDIR|ENOENT|EEXIST)$/,
  })
})

test('call after call, a name that someone else has taken in another letter case is numbered', async (t) => {
  const folder = temporaryFolder(t)
  for (let round = 0; round < 20; round += 1) {
    await saveAttachments(files(`first${round}`), folder)
    fs.writeFileSync(path.join(folder, `A${round}`), '')
    assert.deepEqual(baseNames(await saveAttachments(files(`a${round}`), folder)), [`a${round} (2)`])
  }
  fs.rmSync(folder, { recursive: true })
  const again = await Promise.all(['a0', 'A0'].map((name) => saveAttachments(files(name), folder)))
  assert.deepEqual(
    baseNames(again.flat())
      .map((name) => name.toLowerCase())
      .sort(),
    ['a0', 'a0 (2)'],
  )
})

// This takes a handle on the folder, which Windows gives only with a flag. WebAssembly sets times less exactly.
test("the folder's mtime is set back, so that a change in the same tick shows", { skip: isWasm }, async (t) => {
  const folder = temporaryFolder(t)
  await saveAttachments(files('a'), folder)
  const { mtimeNs, ctimeNs } = fs.statSync(folder, { bigint: true })
  assert.ok(mtimeNs < ctimeNs, `${mtimeNs} is not before ${ctimeNs}`)
})

test('a folder under a loop of links fails as it does for fs', posixOnly, async (t) => {
  const loop = path.join(temporaryFolder(t), 'loop')
  fs.symlinkSync('loop', loop)
  for (const folder of [loop, path.join(loop, 'in')])
    await assert.rejects(saveAttachments(files('a'), folder), { code: 'ELOOP' })
})
