'use strict'
// `mailsift extract --seen`. Its list is a stored format, so what these tests pin must not change.
const assert = require('node:assert/strict')
const { spawnSync } = require('node:child_process')
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { MAILSIFT, run, runOnFullDisk, start, until } = require('./support/commands')
const { contents, folderWith, textAt } = require('./support/folders')
const { attached, mbox, numbered, stored } = require('./support/mail')
const { isWasm, isWindows, linuxOnly, posixOnly } = require('./support/platform')

const sha256 = (text) => createHash('sha256').update(text).digest('hex')
const FIRST = 'a7937b64b8caa58f03721bb6bacf5c78cb235febe0e70b1b84cd99541461a08e'
const OTHER = 'd9298a10d1b0735837dc4bd85dac641b0f3cef27a47e5d53a54f2f3f5b2fcffa'
const BOX = mbox([
  stored('one', [attached('a b.pdf', 'first'), attached('copy.pdf', 'first')]),
  stored('two', [attached('März.pdf', 'other')]),
])
const MANY = mbox(numbered(200))

const extract = (cwd, out, ...flags) => run(cwd, ['extract', 'box', '-o', out, '--seen', 'seen', ...flags])
const namesIn = (...where) => Object.keys(contents(path.join(...where))).sort()
const listed = (...where) => Array.from(textAt(...where).matchAll(/^(\w{64}) {2}(.*)\n/gm), (match) => match.slice(1))

test('the list has exactly these bytes', posixOnly, (t) => {
  const cwd = folderWith(t, { box: BOX })
  const { stdout } = extract(cwd, './x/../out/', '--json')
  assert.equal(textAt(cwd, 'seen'), `${FIRST}  out/a b.pdf\n${OTHER}  out/März.pdf\n`)
  assert.equal(JSON.parse(stdout.split('\n')[0]).path, 'out/a b.pdf')
  fs.rmSync(path.join(cwd, 'seen'))
  extract(cwd, 'a\\b\n', '--subject', 'one')
  assert.equal(textAt(cwd, 'seen'), `\\${FIRST}  a\\\\b\\n/a b.pdf\n`)
})

test('a file that is listed does not come back, whatever its name', (t) => {
  const cwd = folderWith(t, { box: BOX, seen: `\ufeff# mine\r\n${FIRST.toUpperCase()} *elsewhere.pdf` })
  const { stdout, stderr } = extract(cwd, 'out', '--json')
  const [first] = stdout.trim().split('\n').map(JSON.parse)
  assert.deepEqual([first.status, first.path, namesIn(cwd, 'out')], ['seen', undefined, ['März.pdf']])
  assert.match(stderr, /1 written .*, 2 seen before/)
  const list = textAt(cwd, 'seen')
  const line = isWindows ? `\\${OTHER}  out\\\\März.pdf` : `${OTHER}  out/März.pdf`
  assert.ok(list.endsWith(`*elsewhere.pdf\n${line}\n`), list)
  extract(cwd, 'next', '--keep-duplicates')
  assert.deepEqual([namesIn(cwd, 'next'), textAt(cwd, 'seen')], [[], list])
})

test('a line that was cut short repeats its file, and spoils no other line', posixOnly, (t) => {
  const cwd = folderWith(t, { box: BOX, seen: `${FIRST}  gone.pdf\n${OTHER.slice(0, 63)}` })
  extract(cwd, 'out')
  assert.equal(textAt(cwd, 'seen'), `${FIRST}  gone.pdf\n${OTHER}  out/März.pdf\n`)
})

test('a dry run reads the list, and writes none', (t) => {
  const cwd = folderWith(t, { box: BOX, seen: FIRST })
  assert.equal(extract(cwd, 'out', '-n').stdout, `${path.join('out', 'März.pdf')}\n`)
  run(cwd, ['extract', 'box', '-n', '--seen', 'new'])
  assert.deepEqual(contents(cwd), { box: BOX, seen: FIRST })
})

test('the list may be in the output folder, where it is no attachment', (t) => {
  const cwd = folderWith(t, { box: stored('x', [attached('seen', 'first'), attached('empty.txt', '', 'text/plain')]) })
  run(cwd, ['extract', 'box', '-o', '.', '--seen', 'seen.pdf', '--mode', 'classic', '--name', 'seen.pdf'])
  assert.deepEqual(listed(cwd, 'seen.pdf'), [
    [FIRST, 'seen (2).pdf'],
    [sha256(''), 'seen (3).pdf'],
  ])
})

test('any other file is refused as the list, and nothing changes', (t) => {
  const files = {
    box: `${BOX}${FIRST}  a line in a message\n`,
    'folder/a': '',
    ids: '1001\n1002\n1003',
    md5: FIRST.slice(32),
  }
  const cwd = folderWith(t, files)
  for (const flags of [['box'], ['ids'], ['md5'], ['folder'], ['out'], ['-'], ['a', '--csv', 'a']]) {
    assert.equal(run(cwd, ['extract', 'box', '-o', 'out', '--seen', ...flags]).status, 2, flags[0])
  }
  assert.deepEqual([contents(cwd), fs.readdirSync(cwd).length], [files, 4])
})

test('a file and its name are synced before it is listed', linuxOnly, (t) => {
  const cwd = fs.realpathSync(folderWith(t, { box: stored('one', [attached('a.pdf', 'first')]) }))
  const command = [MAILSIFT, 'extract', 'box', '-qo', 'out', '--name', 'new/{name}', '--seen', 'seen']
  const calls = 'trace=fsync,fdatasync,link,linkat,write'
  if (spawnSync('strace', ['-fyo', 'trace', '-e', calls, process.execPath, ...command], { cwd }).status !== 0) {
    return t.skip('strace cannot run')
  }
  const steps = [
    /sync\(.*\.tmp>/,
    /link.*a\.pdf/,
    /sync\(.*\/out>/,
    /sync\(.*\/new>/,
    /write\(.*\/seen>/,
    /sync\(.*\/seen>/,
  ]
  const offsets = steps.map((step) => textAt(cwd, 'trace').search(step))
  assert.ok(
    offsets.every((offset, index) => offset > (offsets[index - 1] ?? -1)),
    String(offsets),
  )
})

test(
  'after a kill, no file is lost to one who takes the listed ones',
  { skip: posixOnly.skip || isWasm },
  async (t) => {
    const cwd = folderWith(t, { box: MANY, seen: '' })
    const { child, ended } = start(cwd, ['extract', '-', '-o', 'out', '--seen', 'seen'])
    child.stdin.write(MANY.slice(0, MANY.length * 0.8))
    await until(() => listed(cwd, 'seen').length > 0)
    child.kill('SIGKILL')
    await ended
    const taken = listed(cwd, 'seen')
    for (const [digest, name] of taken) {
      assert.equal(sha256(textAt(cwd, name)), digest)
      fs.rmSync(path.join(cwd, name))
    }
    assert.equal(extract(cwd, 'out').status, 0)
    const all = [...taken.map(([digest]) => digest), ...Object.values(contents(path.join(cwd, 'out'))).map(sha256)]
    assert.deepEqual([taken.length < 200, all.length, new Set(all).size], [true, 200, 200])
    assert.deepEqual(new Set(listed(cwd, 'seen').map(([digest]) => digest)), new Set(all))
  },
)

test('on a full disk only whole files are listed, and a second run lists the rest', linuxOnly, (t) => {
  const cwd = folderWith(t, { box: MANY })
  const result = runOnFullDisk(cwd, 400, ['extract', 'box', '-o', 'disk/out', '--seen', 'disk/seen'])
  if (!result) return t.skip('no file system can be mounted')
  assert.deepEqual(result.statuses, [3, 0])
  for (const state of ['first', 'second']) {
    assert.match(textAt(cwd, state, 'seen'), /(^|\n)$/)
    for (const [digest, name] of listed(cwd, state, 'seen')) {
      assert.equal(sha256(textAt(cwd, name.replace('disk', state))), digest)
    }
  }
  assert.deepEqual([listed(cwd, 'second/seen').length, namesIn(cwd, 'second/out').length], [200, 200])
})
