'use strict'
// `mailsift extract`: the choice of messages and files, and the index.
const assert = require('node:assert/strict')
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { tar, zip } = require('./support/archives')
const { run } = require('./support/commands')
const { folderWith, textAt } = require('./support/folders')
const { attached, mbox, stored } = require('./support/mail')

const labelled = (labels, ...message) => `X-Gmail-Labels: ${labels}\n${stored(...message)}`
const BOX = mbox([
  labelled('Inbox/Bills,Paid', '=SUM(1,"2")', [attached('bill.pdf', 'bill')], { from: 'Jürgen <pay@example.net>' }),
  labelled('Inbox', 'Our terms', [attached('Terms 2.txt', 'terms', 'text/plain')], { from: 'Legal team:;' }),
  labelled('Spam', 'Prize', [attached('-prize.jpg', '%PDF-1.4', 'image/jpeg')]),
  stored('Again', [attached('copy.txt', 'bill', 'text/plain')], { date: '' }),
])

test('the filters choose by sender, subject, folder, name and true type', (t) => {
  const cwd = folderWith(t, { box: BOX })
  const cases = [
    [['--from', 'JÜRG'], ['bill.pdf']],
    [
      ['--from', 'Example.NET', '--from', 'legal'],
      ['bill.pdf', 'Terms 2.txt'],
    ],
    [['--subject', 'TERM'], ['Terms 2.txt']],
    [
      ['--folder', 'paid, spam'],
      ['bill.pdf', '-prize'],
    ],
    [['--folder', 'inbox', '--exclude-folder', 'bills'], ['Terms 2.txt']],
    [['--exclude-folder', 'inbox,spam'], ['copy.txt']],
    [
      ['--exclude-name', 'terms ?.*', '--exclude-name', '*.PDF'],
      ['-prize', 'copy.txt'],
    ],
    [
      ['--type', 'application/pdf'],
      ['bill.pdf', '-prize'],
    ],
    [['--from', 'ada', '--subject', 'terms'], []],
  ]
  for (const [flags, names] of cases) {
    const { status, stdout, stderr } = run(cwd, ['extract', 'box', '--dry-run', ...flags])
    const listed = stdout.split('\n').filter(Boolean)
    assert.deepEqual([status, listed.map((name) => name.replace(/(prize).*/, '$1'))], [0, names], flags.join(' '))
    assert.doesNotMatch(stderr, /no mail/)
  }
  assert.deepEqual(fs.readdirSync(cwd), ['box'])
})

test('{folder} is the first folder, or unfiled', (t) => {
  const args = ['extract', 'box', '-n', '--keep-duplicates', '--name', '{folder}/{name}']
  const paths = run(folderWith(t, { box: BOX }), args)
    .stdout.trim()
    .split('\n')
  assert.deepEqual(paths.map(path.dirname), ['Inbox_Bills', 'Inbox', 'Spam', 'unfiled'])
})

/** The subjects of the messages that the flags let through. Each file's one message has its path for a subject. */
function chosen(t, names, pack, ...flags) {
  const contentOf = (name) =>
    /\.msf$/.test(name) ? '' : /\.eml$|\/\d$/.test(name) ? stored(name) : mbox([stored(name)])
  const files = names.map((name) => [name, contentOf(name)])
  const cwd = folderWith(t, pack ? { packed: pack(Object.fromEntries(files)) } : Object.fromEntries(files))
  const lines = run(cwd, ['convert', '.', '--to', 'jsonl', ...flags]).stdout.split('\n')
  return lines.filter(Boolean).map((line) => JSON.parse(line).subject)
}

test('where no folder is known, the filters go by the path below the input, and by the name of an mbox', (t) => {
  const junk = ['Junk.mbox', 'a/Junk', 'b/.Junk/new/1', 'c/Junk/d/e.eml', 'd/Junk.mbox/mbox', 'd/Junk/Old.mbox/mbox']
  const others = ['Junk.eml', 'Not junk.mbox', 'e/Inbox']
  for (const pack of [undefined, tar]) {
    assert.deepEqual(chosen(t, [...junk, ...others], pack, '--exclude-folder', 'junk'), others)
    assert.deepEqual(chosen(t, [...junk, ...others], pack, '--folder', 'junk').sort(), junk)
  }
  // Neither what is above the input, nor what is around a known folder.
  const cwd = folderWith(t, { 'Junk/in/a.eml': stored('a'), 'Junk/in/Junk/box': BOX })
  assert.match(
    run(cwd, ['convert', 'Junk/in', '--to', 'eml', '-n', '--exclude-folder', 'junk']).stderr,
    /, 1 filtered out/,
  )
})

test("a Maildir's folder that has lost a directory, and one that Thunderbird has numbered, are known", (t) => {
  const maildir = ['M/.Junk.A/cur/1', 'M/.Junk.B/new/1', 'M/cur/1']
  assert.deepEqual(chosen(t, maildir, undefined, '--exclude-folder', 'junk'), ['M/cur/1'])
  const imap = 'Junk.msf Junk-1 Junk-1.sbd/Old Plan Plan.msf Plan-1'.split(' ').map((name) => `ImapMail/s/${name}`)
  assert.deepEqual(chosen(t, imap, undefined, '--exclude-folder', 'junk,plan'), ['ImapMail/s/Plan-1'])
})

test('the index has a row for each file found, and no formula', (t) => {
  const cwd = folderWith(t, { box: BOX, 'index.csv': '' })
  assert.equal(run(cwd, ['extract', 'box', '-o', 'out', '--csv', 'index.csv']).status, 0)
  const rows = textAt(cwd, 'index.csv').split('\r\n')
  const file = `4,${createHash('sha256').update('bill').digest('hex')},${path.join('out', 'bill.pdf')}`
  const message = `2025-03-03 09:30:00,Jürgen <pay@example.net>,"'=SUM(1,""2"")","Inbox/Bills, Paid"`
  assert.equal(rows[0], '\ufeffdate,sender,subject,folder,name,type,size,sha256,path,status')
  assert.equal(rows[1], `${message},bill.pdf,application/pdf,${file},written`)
  assert.match(rows[3], /,Spam,'-prize/)
  assert.deepEqual(rows.slice(4), [
    `2025-03-03 09:30:00,Ada <ada@example.com>,Again,,copy.txt,text/plain,${file},duplicate`,
    '',
  ])

  assert.equal(run(cwd, ['extract', 'box', '-n', '--csv', 'dry/index.csv']).status, 0)
  assert.equal(textAt(cwd, 'dry/index.csv').split('\r\n').length, rows.length)
})

test('an index in the output folder takes the place of no file', (t) => {
  const cwd = folderWith(t, { box: BOX })
  assert.equal(run(cwd, ['extract', 'box', '-o', 'out', '--csv', 'out/bill.pdf']).status, 0)
  assert.equal(textAt(cwd, 'out/bill (2).pdf'), 'bill')
})

test('an empty filter, or an index in place of an input, is wrong use', (t) => {
  const cwd = folderWith(t, { box: BOX })
  for (const flags of [['--from='], ['--folder=a,'], ['--exclude-name='], ['--csv=./box'], ['--csv=.'], ['--csv=']]) {
    assert.equal(run(cwd, ['extract', 'box', '-o', 'out', ...flags]).status, 2, flags[0])
  }
  assert.deepEqual([fs.readdirSync(cwd), textAt(cwd, 'box')], [['box'], BOX])
})

test('a run that finds no mail says so, and what it passed over, even when it is quiet', (t) => {
  const cwd = folderWith(t, { 'in/a.zip': zip({ 'photo.jpg': 'x' }) })
  const { status, stderr } = run(cwd, ['extract', 'in', '-qo', 'out'])
  assert.equal(status, 0)
  assert.match(stderr, /^mailsift: no mail was found.*\n.*a\.zip > photo\.jpg: not mail/)
})

test('the index replaces an earlier index, and no other file', (t) => {
  const cwd = folderWith(t, { box: BOX, 'one.mbox': BOX, 'budget.csv': 'date,sum' })
  for (const name of ['one.mbox', 'budget.csv']) {
    const before = textAt(cwd, name)
    for (const flags of [['-n'], ['-o', 'out']]) {
      assert.equal(run(cwd, ['extract', 'box', '--csv', name, ...flags]).status, 2)
    }
    assert.deepEqual([textAt(cwd, name), fs.existsSync(path.join(cwd, 'out'))], [before, false])
  }
  const rowCounts = [[], ['--type=pdf']].map((flags) => {
    assert.equal(run(cwd, ['extract', 'box', '-n', '--csv', 'index.csv', ...flags]).status, 0)
    return textAt(cwd, 'index.csv').split('\r\n').length
  })
  assert.ok(rowCounts[0] > rowCounts[1])
})

test('a file that was cut short is not saved under its plain name', (t) => {
  const cwd = folderWith(t, { 'a.eml': stored('Cut', [attached('a.pdf', 'x'.repeat(900))]).slice(0, -200) })
  for (let round = 0; round < 2; round += 1) run(cwd, ['extract', 'a.eml', '-o', 'out', '--name', '{year}/{name}'])
  assert.deepEqual(fs.readdirSync(path.join(cwd, 'out', '2025')), ['a (incomplete).pdf'])
})

test('nothing is lost in joined zips or a damaged one, and folders hold in a zip and in nested Maildirs', (t) => {
  const message = (name) => stored(name, [attached(`${name}.pdf`, name)])
  const cwd = folderWith(t, {
    'joined.zip': Buffer.concat([zip({ 'a.eml': message('a') }), zip({ 'b.eml': message('b') })]),
    'profile.zip': zip({ 'P/Junk': mbox([message('junk')]), 'P/Inbox': mbox([message('c')]) }),
    'N/Trash/Old/cur/1': message('old'),
    ...Object.fromEntries(['Trash/cur', 'Trash/new', 'Trash/Old/new'].map((name) => [`N/${name}/.keep`, ''])),
    'bad/a.zip': 'XX',
    'bad/a.eml': message('a'),
  })
  const { stdout } = run(cwd, [
    'extract',
    '-n',
    '--json',
    '--exclude-folder',
    'junk,trash',
    'joined.zip',
    'profile.zip',
    'N',
  ])
  assert.deepEqual([...new Set(stdout.match(/\w+\.pdf/g))], ['a.pdf', 'b.pdf', 'c.pdf'])
  assert.equal(run(cwd, ['extract', '-n', 'bad']).status, 1)
})
