'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { table } = require('../lib/cli/table')
const { width } = require('../lib/cli/text')
const { version } = require('../package.json')
const { zip } = require('./support/archives')
const { run } = require('./support/commands')
const { folderWith } = require('./support/folders')
const { QUOTING_REPLY, SIGNED, attached, mail, mbox, stored, text } = require('./support/mail')

const MESSAGE = stored('Invoice', [...SIGNED, attached('a.pdf', Buffer.alloc(12_345))])

test('each part has a row with its verdict and reason', (t) => {
  const { status, stdout } = run(folderWith(t), ['explain', '-', '--mode', 'classic'], MESSAGE)
  assert.equal(status, 0)
  assert.match(stdout, /^standard input\nFrom +Ada <ada@example.com>\nSubject +Invoice\nDate +2025-03-03 09:30 UTC\n\n/)
  assert.match(
    stdout,
    /\nVERDICT +NAME +TYPE +SIZE +REASON\ndropped +logo.png +image\/png +28 B +\w.*\nkept +a.pdf +application\/pdf +12.3 kB +\w.*\n\n1 kept, 1 dropped\n$/,
  )
})

test('it shows the new text, and marks quoted files', (t) => {
  const { stdout } = run(folderWith(t), ['explain', '-'], QUOTING_REPLY)
  assert.match(stdout, /UTC\n\n\| Here is how it looks on my side, after the update\..*?\n\nVERDICT/s)
  assert.doesNotMatch(stdout, /the error that I get/)
  assert.match(stdout, /\nkept +new\.png +image.*\nkept +old\.png \(quoted\) +image/)
})

test('the text cannot steer the terminal, or pass for a verdict', (t) => {
  const { stdout } = run(folderWith(t), ['explain', '-'], mail(text('a\x1b[2J\tb\r\n\r\nkept  a.exe')))
  assert.ok(stdout.includes('| a\\u001b[2J    b\n|\n| kept  a.exe\n'), stdout)
})

test('direction marks stay in words, but not in a file name, and none that reverses letters', (t) => {
  const words = '\u200f\u202bשלום\u202c'
  const { stdout } = run(folderWith(t), ['explain', '-'], mail(text(`${words} \u202eab`), words))
  assert.ok(stdout.includes(`Subject  ${words}\n`) && stdout.includes(`| ${words} \\u202eab\n`), stdout)
  const named = run(folderWith(t), ['explain', '-'], stored('x', [attached('a\u200fb.pdf', '%PDF')])).stdout
  assert.ok(named.includes('a\\u200fb.pdf') && !named.includes('\u200f'), named)
})

test('one message of an mbox can be picked', (t) => {
  const cwd = folderWith(t, { box: mbox([MESSAGE, stored('Second'), MESSAGE]), 'a.pdf': '%PDF' })
  assert.equal(run(cwd, ['explain', 'box']).stdout.match(/^box, message \d$/gm).length, 3)
  assert.match(
    run(cwd, ['explain', 'box', '-m', '2']).stdout,
    /^box, message 2\n.*\nSubject +Second\n.*\n\n\| Hello\.\n\nIt has no parts.*\n$/,
  )
  assert.deepEqual(
    [['box', '-m', '4'], [], ['a.pdf']].map((args) => run(cwd, ['explain', ...args]).status),
    [2, 2, 1],
  )
})

test('no control character from a message reaches the terminal', (t) => {
  const nasty = '\x1b]0;title\x07\x9b2J\u202e\x7f\b'
  const word = `=?utf-8?b?${Buffer.from(`a${nasty}z`).toString('base64')}?=`
  const parts = [
    attached(`${word}.pdf`, 'x', `application/x${nasty}`),
    attached(`${word}.dat`, 'y', 'application/ms-tnef'),
  ]
  const cwd = folderWith(t, { box: stored(word, parts, { from: `${word} <a@example.org>` }).replace(/--b--\n$/, '') })
  const extract = ['extract', 'box', '-no', 'out', '--name', '{subject} {name}']
  for (const args of [
    ['explain', 'box'],
    ['explain', 'box', '--mode', 'classic'],
    extract,
    [...extract, '--json'],
    ['explain', nasty],
  ]) {
    const { stdout, stderr } = run(cwd, args)
    assert.match(stdout + stderr, /\\u001b\]0;title/)
    assert.doesNotMatch((stdout + stderr).replaceAll('\n', ''), /[\p{Cc}\u202e]/u)
    if (args.includes('--json')) assert.equal(JSON.parse(stdout.split('\n')[0]).message.subject, `a${nasty}z`)
  }
})

test('a table fits its width, with wide characters too, and loses no text', () => {
  const rows = [
    ['請求書'.repeat(9), '1', 'a reason in words '.repeat(5).trim()],
    ['e\u0301.pdf', '22', 'short'],
  ]
  const lines = table(rows, { columns: 40, rightAligned: 1, paint: (text) => text })
    .trimEnd()
    .split('\n')
  assert.ok(lines.every((line) => width(line) <= 40))
  assert.equal(width(lines[0].split('a reason')[0]), width(lines.at(-1).split('short')[0]))
  assert.deepEqual([...lines.join('').replaceAll(' ', '')].sort(), [...rows.flat().join('').replaceAll(' ', '')].sort())
})

test('the help has examples, and every one of them is right', (t) => {
  const cwd = folderWith(t, {
    'takeout.mbox': mbox(Array(1042).fill(stored('x'))),
    'takeout.zip': zip({ 'a.eml': MESSAGE }),
    // A file is known by its bytes, so any mail can stand in.
    'outlook.pst': MESSAGE,
    'invoice.eml': MESSAGE,
    'Maildir/cur/1': MESSAGE,
  })
  for (const command of [[], ['extract'], ['convert'], ['explain']]) {
    const { status, stdout } = run(cwd, [...command, '--help'])
    assert.equal(status, 0)
    for (const example of /Examples:\n(.*?)\n\n/s.exec(stdout)[1].split('\n')) {
      const words = /mailsift ([^>]*)/
        .exec(example)[1]
        .replace('~/', '')
        .match(/'[^']*'|\S+/g)
      assert.equal(
        run(
          cwd,
          words.map((word) => word.replaceAll("'", '')),
          MESSAGE,
        ).status,
        0,
        example,
      )
    }
  }
  assert.equal(run(cwd, ['--version']).stdout, `${version}\n`)
})
