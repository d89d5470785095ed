'use strict'
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { parse, read, unpack } = require('..')
const { version } = require('../package.json')
const { EML_UNPACK, runNode, runNodeWithFileLimit } = require('./support/commands')
const { contents, folderWith, temporaryFolder, textAt } = require('./support/folders')
const { SAMPLE, bounded, lines, rawFile } = require('./support/mail')
const { posixOnly } = require('./support/platform')

const UNPACKED = { 'index.txt': 'Hello\r\n', 'a.pdf': 'ABC' }

test('unpack takes a message and both objects, and has written when it returns', async (t) => {
  const data = await read(SAMPLE)
  for (const eml of [SAMPLE, Buffer.from(SAMPLE), await parse(SAMPLE), data, JSON.parse(JSON.stringify(data))]) {
    const folder = path.join(temporaryFolder(t), 'new', 'deeper')
    const promise = unpack(eml, folder)
    assert.deepEqual(contents(folder), UNPACKED)
    assert.deepEqual(await promise, { files: ['index.txt', 'a.pdf'] })
  }
})

test('the JSON files are written even when the others are only listed', async (t) => {
  const folder = temporaryFolder(t)
  const options = { parsedJsonFile: 'json/p.json', readJsonFile: 'r.json', simulate: true }
  assert.deepEqual((await unpack(SAMPLE, folder, options)).files, ['json/p.json', 'r.json', 'index.txt', 'a.pdf'])
  assert.deepEqual(fs.readdirSync(folder).sort(), ['json', 'r.json'])
  assert.equal(textAt(folder, 'json/p.json'), JSON.stringify(await parse(SAMPLE), null, 2))
  assert.equal(textAt(folder, 'r.json'), JSON.stringify(await read(SAMPLE)))
  await unpack('Subject: a', path.join(folder, 'bare'), options)
  assert.equal(textAt(folder, 'bare/r.json'), JSON.stringify(await read('Subject: a'), null, 2))
  assert.deepEqual((await unpack(await read(SAMPLE), folder, options)).files, ['index.txt', 'a.pdf'])
})

test('no part leaves the folder or overwrites another', async (t) => {
  const folder = path.join(temporaryFolder(t), 'out')
  const names = ['../up', 'index.txt', 'a', 'A', 'r.json', 'sub']
  const eml = bounded([
    lines('', 'text'),
    ...names.map((name) => rawFile(name, name)),
    lines('Content-Type: image/png', '', 'png'),
  ])
  const options = { parsedJsonFile: 'sub/p.json', readJsonFile: './r.json' }
  const listed = await unpack(eml, folder, { ...options, simulate: true })
  const { files } = await unpack(eml, folder, options)
  assert.deepEqual(files, listed.files)
  const written = files.slice(2)
  assert.deepEqual(written, [
    'index.txt',
    '_.._up',
    'index (2).txt',
    'a',
    'A (2)',
    'r (2).json',
    'sub (2)',
    'attachment_7.png',
  ])
  assert.deepEqual(
    written.map((name) => textAt(folder, name)),
    ['text', ...names, 'png'],
  )
  assert.deepEqual(fs.readdirSync(path.dirname(folder)), ['out'])
})

test('a name that other content has taken is an error, and nothing is written', async (t) => {
  for (const name of ['a.pdf', 'index.txt', 'r.json', 'a.pdf/inside']) {
    const folder = folderWith(t, { [name]: 'mine' })
    await assert.rejects(unpack(SAMPLE, folder, { readJsonFile: 'r.json' }), (error) => {
      assert.equal(error.code, 'EEXIST')
      return error.message.includes(path.join(folder, name.split('/')[0]))
    })
    assert.deepEqual([fs.readdirSync(folder).length, textAt(folder, name)], [1, 'mine'])
  }
})

test("another message's body is a conflict, even under a name that this one does not write", async (t) => {
  const bodies = [{ text: 'Ada' }, { html: 'Ben' }]
  for (const [first, second] of [bodies, [...bodies].reverse()]) {
    const folder = temporaryFolder(t)
    const { files } = await unpack(first, folder)
    await assert.rejects(unpack(second, folder), { code: 'EEXIST', message: new RegExp(files[0]) })
    assert.deepEqual(fs.readdirSync(folder), files)
  }
})

test('the same bytes are no conflict, so a run can be repeated or completed', async (t) => {
  const folder = folderWith(t, { 'a.pdf': 'ABC' })
  assert.deepEqual(await unpack(SAMPLE, folder), await unpack(SAMPLE, folder))
  assert.deepEqual(contents(folder), UNPACKED)
})

test('a link is neither followed nor replaced', posixOnly, async (t) => {
  const [folder, outside] = [temporaryFolder(t), temporaryFolder(t)]
  fs.symlinkSync(path.join(outside, 'missing'), path.join(folder, 'a.pdf'))
  await assert.rejects(unpack(SAMPLE, folder), { code: 'EEXIST' })
  assert.deepEqual([fs.readdirSync(folder), fs.readdirSync(outside)], [['a.pdf'], []])
})

test('index.html declares the UTF-8 that it is written in, and a file that was cut short says so', async (t) => {
  const folder = temporaryFolder(t)
  const page = lines('Content-Type: text/html; charset=latin1', '', '<meta charset="latin1">\xe4')
  await unpack(Buffer.from(bounded([page, rawFile('a.txt', 'whole file')]).slice(0, -13), 'latin1'), folder)
  assert.deepEqual(contents(folder), { 'index.html': '<meta charset="utf-8">ä', 'a (incomplete).txt': 'whole ' })
})

test('wrong arguments get clear errors, and nothing is written', async (t) => {
  const folder = temporaryFolder(t)
  for (const directory of ['', undefined, 7])
    await assert.rejects(unpack(null, directory), { message: 'Directory argument is missing!' })
  assert.equal((await new Promise((resolve) => unpack(SAMPLE, resolve))).message, 'Directory argument is missing!')
  for (const eml of [null, 7, [], read(SAMPLE)])
    await assert.rejects(unpack(eml, folder), { message: 'Expected string or object as argument!' })
  await assert.rejects(unpack({ text: 'a', attachments: [{ name: 'b' }] }, folder), { code: 'ERR_INVALID_ARG_TYPE' })
  assert.deepEqual(fs.readdirSync(folder), [])
  await assert.rejects(unpack(SAMPLE, __filename), { code: 'EEXIST' })
})

/** Runs the command in a new folder that has the message as `a.eml`. */
function run(t, args, { eml = SAMPLE, env = {} } = {}) {
  const cwd = folderWith(t, { 'a.eml': eml })
  const { status, stdout, stderr } = runNode([EML_UNPACK, ...args], { cwd, env: { NODE_VERBOSE: '', ...env } })
  return { result: [status, stdout, stderr], out: path.join(cwd, 'out') }
}

test('eml-unpack reads bytes, and takes flags anywhere', (t) => {
  const plain = run(t, ['a.eml', 'out'], {
    eml: Buffer.from('Content-Type: text/plain; charset=latin1\n\n\xe4', 'latin1'),
  })
  assert.deepEqual([plain.result, contents(plain.out)], [[0, 'Done!\n', ''], { 'index.txt': 'ä' }])

  const printed = [0, 'Found boundary: b\nFound boundary: b\nDone!\n', '']
  const json = run(t, ['--json', 'a.eml', '--verbose', 'out', '--no-unpack'])
  assert.deepEqual([json.result, fs.readdirSync(json.out).sort()], [printed, ['manifest.json', 'parsed.json']])
  assert.deepEqual(run(t, ['a.eml', '.'], { env: { NODE_VERBOSE: 'true' } }).result, printed)
})

test('eml-unpack prints its help and its version', (t) => {
  const [status, help] = run(t, ['--help']).result
  assert.deepEqual([status, help.split('\n')[0]], [0, 'Usage:'])
  assert.deepEqual(run(t, ['a.eml']).result, [1, help, ''])
  assert.deepEqual(run(t, ['--version']).result, [0, `${version}\n`, ''])
})

test('eml-unpack fails with one line', (t) => {
  for (const [args, line] of [
    [['--what', 'a.eml', 'out'], /^Unknown command line argument: --what\n$/],
    [['--json=no', 'a.eml', 'out'], /^Unknown command line argument: --json=no\n$/],
    [['a.eml', 'a.eml', 'out'], /^Unknown command line argument: .*\n$/],
    [['', 'out'], /^Missing \.eml file path!\n$/],
    [['a.eml', ''], /^Missing output directory path or folder name!\n$/],
    [['no\n.eml', 'out'], /^Cannot read no.*ENOENT.*\n$/],
    [['a.eml', 'a.eml'], /^Cannot unpack a\.eml: EEXIST.*\n$/],
  ]) {
    const [status, stdout, stderr] = run(t, args).result
    assert.deepEqual([status, stdout], [1, ''])
    assert.match(stderr, line)
  }
})

test('eml-unpack warns of a message that is cut short or empty', (t) => {
  assert.match(run(t, ['a.eml', 'out'], { eml: SAMPLE.slice(0, -14) }).result[2], /^Warning: .*cut short\.\n$/)
  assert.match(run(t, ['a.eml', 'out'], { eml: 'hello' }).result[2], /^Warning: a\.eml has no body/)
})

test('a JSON file is written through no hard link, and whole or not at all', posixOnly, (t) => {
  const top = folderWith(t, { 'in.eml': SAMPLE.replace('Hello', 'Hello'.repeat(9000)), mine: 'mine', 'out/other': '' })
  const args = [EML_UNPACK, '--json', '--no-unpack', 'in.eml', 'out']
  assert.match(runNodeWithFileLimit(1, args, { cwd: top }).stderr, /EFBIG/)
  assert.deepEqual(fs.readdirSync(path.join(top, 'out')), ['other'])
  fs.linkSync(path.join(top, 'mine'), path.join(top, 'out/parsed.json'))
  assert.match(runNode(args, { cwd: top }).stderr, /EEXIST.*parsed\.json/)
  assert.equal(fs.readFileSync(path.join(top, 'mine'), 'utf8'), 'mine')
})
