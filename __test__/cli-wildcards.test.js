'use strict'
// The commands are started with no shell, so they get a pattern as they do on Windows.
const assert = require('node:assert/strict')
const { spawnSync } = require('node:child_process')
const path = require('node:path')
const { test } = require('node:test')
const { run } = require('./support/commands')
const { contents, folderWith } = require('./support/folders')
const { attached, stored } = require('./support/mail')
const { posixOnly } = require('./support/platform')

const inbox = (t, names) => folderWith(t, Object.fromEntries(names.map((name) => [name, stored(name)])))
const NAMES = ['in/b.eml', 'in/a.eml', 'in/ä1.eml', 'in/C.EML', 'in/Sent', '[Gmail]/a.eml', 'G/a.eml', 'top.eml']

/** The name of each message that is read, which is its subject. */
function read(cwd, ...patterns) {
  const { status, stdout, stderr } = run(cwd, ['explain', ...patterns])
  assert.equal(status, 0, stderr)
  return stdout.match(/(?<=^Subject +)\S.*/gm)
}

test('* and ? are expanded in any part of a path, and brackets are not', (t) => {
  const cwd = inbox(t, NAMES)
  assert.deepEqual(read(cwd, path.join('in', '?.eml')).slice(-2), ['in/a.eml', 'in/b.eml'])
  assert.deepEqual(read(cwd, '*.eml'), ['top.eml'])
  assert.deepEqual(read(cwd, '*/a.eml'), ['G/a.eml', '[Gmail]/a.eml', 'in/a.eml'])
  assert.deepEqual(read(cwd, '[Gmail]/*'), ['[Gmail]/a.eml'])
  assert.deepEqual(read(cwd, '[G*]/'), ['[Gmail]/a.eml'])
  assert.deepEqual(read(cwd, path.toNamespacedPath(path.join(cwd, 'i?', 'S*'))), ['in/Sent'])
})

test("letter case and *.* follow the system's own rules", (t) => {
  const [cwd, isWindows] = [inbox(t, NAMES), process.platform === 'win32']
  assert.equal(read(cwd, 'in/*.eml').length, isWindows ? 4 : 3)
  assert.equal(read(cwd, 'in/*.*').length, isWindows ? 5 : 4)
})

test('a name with a wildcard in it means that file', posixOnly, (t) => {
  assert.deepEqual(read(inbox(t, ['a?.eml', 'ab.eml']), 'a?.eml'), ['a?.eml'])
})

test('a pattern that matches nothing, or has **, is wrong use', (t) => {
  const cwd = inbox(t, NAMES)
  for (const [pattern, message] of [
    ['in/*.msg', /there is no file or folder 'in\/\*\.msg'/],
    ['none/*', /there is no file or folder/],
    ['**/a.eml', /only \* and \? are wildcards/],
  ]) {
    const { status, stderr } = run(cwd, ['extract', 'top.eml', pattern, '-o', 'out'])
    assert.equal(status, 2)
    assert.match(stderr, message)
  }
})

test('extract saves the files of every match, and eml-unpack takes one match', (t) => {
  const mail = (name) => stored(name, [attached(`${name}.txt`, name)])
  const cwd = folderWith(t, { 'in/a.eml': mail('a'), 'in/b.eml': mail('b'), 'in/c.old': mail('c') })
  assert.equal(run(cwd, ['extract', path.join('in', '*.eml'), '-o', 'out']).status, 0)
  assert.deepEqual(contents(path.join(cwd, 'out')), { 'a.txt': 'a', 'b.txt': 'b' })

  const unpack = (pattern) =>
    spawnSync(process.execPath, [require.resolve('../bin/eml-unpack.js'), pattern, 'one'], { cwd, encoding: 'utf8' })
  assert.match(unpack('in/*.eml').stderr, /matches 2 files/)
  assert.equal(unpack('in/*.old').status, 0)
  assert.equal(contents(path.join(cwd, 'one'))['c.txt'], 'c')
})
