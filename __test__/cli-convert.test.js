'use strict'
const assert = require('node:assert/strict')
const { spawnSync } = require('node:child_process')
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { gzipSync } = require('node:zlib')
const { siftMailbox, siftSync } = require('..')
const { MAILSIFT, run, runOnFullDisk, start, until } = require('./support/commands')
const { contents, folderWith, textAt } = require('./support/folders')
const { QUOTING_REPLY, SIGNED, attached, mail, mbox, numbered, part, stored, text } = require('./support/mail')
const { isWasm, isWindows, linuxOnly, posixOnly } = require('./support/platform')

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')
const convert = (cwd, format, ...args) => run(cwd, ['convert', '--to', format, ...args])
const jsonLines = (lines) => lines.split('\n').filter(Boolean).map(JSON.parse)

const PLAIN = mail(text('From here\r\n>From there\r\nFrom: me\r\n'), 'Re: a/b')
const LABELLED = `X-Gmail-Labels: Work/2025,Starred\n${stored('Bill', [attached('a.pdf', 'first')])}`
const OLD = stored('Old', [], { date: '31 Dec 2024 23:59:59 +0000', from: 'Cy <cy@example.net>' })
const BOX = mbox([PLAIN, LABELLED, PLAIN, OLD])

test('eml: every message gets a file in its folder, and a second run adds only what is missing', (t) => {
  const cwd = folderWith(t, { box: BOX, 'out/2024-12-31 Old.eml': 'mine' })
  const expected = {
    '2024-12-31 Old.eml': 'mine',
    '2024-12-31 Old (2).eml': OLD,
    '2025-03-03 Re_ a_b.eml': PLAIN,
    '2025-03-03 Re_ a_b (2).eml': PLAIN,
    'Work/2025/2025-03-03 Bill.eml': LABELLED,
  }
  const foretold = convert(cwd, 'eml', 'box', '-no', 'out').stdout
  const lines = jsonLines(convert(cwd, 'eml', 'box', '-o', 'out', '--json').stdout)
  assert.equal(lines.map((line) => `${line.path}\n`).join(''), foretold)
  assert.deepEqual([lines[1].sha256, lines[1].source.number], [sha256(LABELLED), 2])
  assert.deepEqual(contents(path.join(cwd, 'out')), expected)

  fs.rmSync(path.join(cwd, 'out/2025-03-03 Re_ a_b (2).eml'))
  const { status, stderr } = convert(cwd, 'eml', 'box', '-o', 'out')
  assert.match(stderr, /^Messages +4 read.*\nOutput +1 written to out \(\d+ B\), 3 there already\nFailed +0\n$/)
  assert.deepEqual([status, contents(path.join(cwd, 'out')), textAt(cwd, 'box')], [0, expected, BOX])
})

test('eml: --name and the filters of extract apply, and a label leads nowhere else', (t) => {
  const cwd = folderWith(t, { box: BOX + mbox([`X-Gmail-Labels: /../../up\n${stored('Evil')}`]) })
  const names = (...flags) => convert(cwd, 'eml', 'box', '-n', ...flags).stdout.replaceAll('\\', '/')
  assert.equal(names('--folder', 'starred', '--name', '{year}/{sender}'), 'Work/2025/2025/ada@example.com.eml\n')
  assert.equal(names('--subject', 'bill', '--name', '{folder} {subject}.eml'), 'Work_2025 Bill.eml\n')
  assert.equal(names('--from', 'example.net') + names('--until', '2024'), '2024-12-31 Old.eml\n'.repeat(2))
  assert.equal(names('--subject', 'evil'), 'attachment/attachment/up/2025-03-03 Evil.eml\n')
})

test('eml: a message is not written again because its flags changed', (t) => {
  const cwd = folderWith(t)
  const flags = [
    'X-Mozilla-Status: 0000\n',
    'X-Mozilla-Status: 0001\n',
    'Status: RO\nX-Keywords: a\n b\n',
    'X-Other: 1\n',
  ]
  const counts = flags.map((flag) => {
    fs.writeFileSync(path.join(cwd, 'box'), mbox([flag + OLD, OLD]))
    convert(cwd, 'eml', 'box', '-o', 'out')
    return fs.readdirSync(path.join(cwd, 'out')).length
  })
  assert.deepEqual(counts, [2, 2, 2, 3])
})

test('eml: a folder whose name an input or a file has is numbered, alike on every run', (t) => {
  const cwd = folderWith(t, { 'Sent/cur/1': OLD, 'Sent/new/.keep': '', Work: 'mine', box: mbox([LABELLED]) })
  const go = () => convert(cwd, 'eml', 'Sent', 'box', '-o', '.')
  go()
  fs.writeFileSync(path.join(cwd, 'Sent/new/2'), PLAIN)
  fs.appendFileSync(path.join(cwd, 'box'), mbox([`X-Gmail-Labels: Work\n${OLD}`]))
  assert.match(go().stderr, /2 written .*, 2 there already/)
  assert.deepEqual(fs.readdirSync(cwd).sort(), ['Sent', 'Sent (2)', 'Work', 'Work (2)', 'box'])
  assert.deepEqual(fs.readdirSync(path.join(cwd, 'Sent')).sort(), ['cur', 'new'])
})

test('mbox: a message that would read back as two has a warning', (t) => {
  const inner = 'From bob@example.org Mon Mar  3 09:30:00 2025\r\nFrom: bob@example.org\r\n\r\nHi\r\n'
  const cwd = folderWith(t, { 'a.eml': mail(text(`See: ${inner}`)) })
  assert.match(convert(cwd, 'mbox', 'a.eml', '-o', 'out').stderr, /warning: .*read it back .*MULTIPLE_MESSAGES/)
})

test('mbox: it is mboxrd, and gains the folders that its labels lack', async (t) => {
  // Windows allows no quote in a name.
  const name = isWindows ? 'Büro, alt' : 'Büro, "alt"'
  const folder = `mail/.${name}.2025`
  const cwd = folderWith(t, { [`${folder}/cur/1`]: PLAIN, [`${folder}/new/2`]: LABELLED, 'mail/z.eml': 'Subject: end' })
  assert.equal(convert(cwd, 'mbox', 'mail', '-o', 'new/all.mbox').status, 0)
  const written = textAt(cwd, 'new/all.mbox')
  assert.match(written, /\r\n>From here\r\n>>From there\r\nFrom: me\r\n\n/)
  assert.ok(
    written.startsWith('From ada@example.com Mon Mar  3 09:30:00 2025\n') && written.includes(`\n${LABELLED}\n`),
  )
  assert.ok(written.endsWith('\n\nFrom MAILER-DAEMON Thu Jan  1 00:00:00 1970\nSubject: end\n\n'))
  const items = []
  for await (const item of siftMailbox(path.join(cwd, 'new'), { raw: true })) items.push(item)
  const folders = items.map((item) => item.source.folders)
  assert.deepEqual(folders, [[`${name}/2025`, 'Work/2025', 'Starred'], [`${name}/2025`], undefined])
  assert.equal(String(items[1].raw).replace(/^X-Gmail-Labels: [ -~]*\r\n( .*\r\n)*/, ''), PLAIN)
  convert(cwd, 'mbox', 'new', '-o', 'again')
  assert.equal(textAt(cwd, 'again'), written)
})

for (const format of ['mbox', 'jsonl']) {
  test(`${format}: the output overwrites nothing, and is not read where it lies inside the input`, (t) => {
    const cwd = folderWith(t, { 'in/box': BOX, 'in/mine': 'mine' })
    assert.equal(convert(cwd, format, 'in', '-o', 'in/out').status, 0)
    const files = contents(cwd)
    assert.match(convert(cwd, format, 'in', '-o', 'in/out').stderr, /Output +0 written .*, 4 there already/)
    for (const args of [['in/mine'], ['in/out', '--since', '2025'], ['in/out', '--subject', 'old']]) {
      const { status, stderr } = convert(cwd, format, 'in/box', '-o', ...args)
      assert.deepEqual([status, /exists and has other content/.test(stderr)], [2, true], args.join(' '))
    }
    assert.deepEqual([contents(cwd), Object.keys(files).length], [files, 3])
  })
}

test('mbox: a message that claims to be deleted is still read from it', (t) => {
  const cwd = folderWith(t, { 'a.eml': `X-Mozilla-Status: 0009\n${OLD}` })
  convert(cwd, 'mbox', 'a.eml', '-o', 'out')
  assert.equal(jsonLines(convert(cwd, 'jsonl', 'out').stdout).length, 1)
})

test('a .partial.emlx gets its files back in raw and in each format, or a warning for one that is gone', async (t) => {
  const stub = (name) => attached(name, '').replace('\r\n', '\r\nX-Apple-Content-Length: 8\r\n')
  const message = stored('Partial', [stub('a.pdf'), stub('gone.pdf')])
  const data = 'V10/ACCOUNT/INBOX.mbox/UUID/Data'
  const cwd = folderWith(t, {
    [`${data}/Messages/7.partial.emlx`]: `${message.length}\n${message}<?xml version="1.0"?>\n<plist></plist>\n`,
    [`${data}/Attachments/7/2/a.pdf`]: '%PDF-1.4',
  })
  const raws = []
  for await (const { raw } of siftMailbox(path.join(cwd, 'V10'), { raw: true })) raws.push(String(raw))
  assert.equal(String(siftSync(raws[0]).attachments[0].content), '%PDF-1.4')
  for (const format of ['eml', 'mbox', 'jsonl']) {
    assert.match(convert(cwd, format, 'V10', '-o', format).stderr, /warning: .*\[CONTENT_MISSING\]/, format)
  }
  assert.deepEqual(contents(path.join(cwd, 'eml')), { 'INBOX/2025-03-03 Partial.eml': raws[0] })
  assert.ok(textAt(cwd, 'mbox').endsWith(`\nX-Gmail-Labels: INBOX\n${raws[0]}\n`))
  assert.equal(JSON.parse(textAt(cwd, 'jsonl')).attachments[0].sha256, sha256('%PDF-1.4'))
})

test('jsonl: a line is what siftMailbox gives, with a SHA-256 in place of bytes', async (t) => {
  const odd = mail(
    text(`"\\\x1b[2J\x7f\u009b\u202e\u2028 😀 ${'Grüße '.repeat(50_000)}\r\n`),
    '=?utf-8?q?=F0=9F=98=80?=',
  )
  const forward = stored('Fwd', [...SIGNED, part(['Content-Type: message/rfc822'], LABELLED)])
  const away = `Auto-Submitted: auto-replied\r\n${mail(text('I am away.\r\n'))}`
  const cwd = folderWith(t, { box: mbox([odd, forward, QUOTING_REPLY, away, LABELLED.replace(/--b--\n$/, '')]) })
  const box = path.join(cwd, 'box')
  const hashed = (file) => ({ ...file, content: undefined, sha256: sha256(file.content) })
  const expected = []
  for await (const { source, mail, raw } of siftMailbox(box, { raw: true, latest: true })) {
    const files = { attachments: mail.attachments.map(hashed), dropped: mail.dropped.map(hashed) }
    expected.push(JSON.parse(JSON.stringify({ source, sha256: sha256(raw), ...mail, ...files })))
  }
  const { status, stdout } = convert(cwd, 'jsonl', box)
  assert.deepEqual([status, jsonLines(stdout)], [0, expected])
  assert.doesNotMatch(stdout.replaceAll('\n', ''), /[\p{Cc}\p{Bidi_Control}\u2028]/u)
  assert.equal(convert(cwd, 'jsonl', box, '-o', 'out').stdout, '')
  assert.equal(textAt(cwd, 'out'), stdout)
})

test('jsonl: the commands in the docs fill SQLite', posixOnly, (t) => {
  if (spawnSync('sqlite3', ['-version']).error) return t.skip('sqlite3 is not installed')
  const [, commands] = /```sh\n([^`]*sqlite3[^`]*)```/.exec(textAt(__dirname, '../docs/mailboxes.md'))
  const cwd = folderWith(t, { 'takeout.zip': mbox([PLAIN, mail(text('The "invoice", |at\tlast\r\n'), 'Found')]) })
  const script = `mailsift() { "${process.execPath}" "${MAILSIFT}" "$@"; }\n${commands}`
  assert.equal(spawnSync('sh', ['-ec', script], { cwd, encoding: 'utf8' }).stdout, 'Found\n')
})

for (const format of ['eml', 'mbox', 'jsonl']) {
  test(`${format}: nothing is left out without a word`, (t) => {
    const box = mbox([stored('big', [attached('a', Buffer.alloc(9000))]), OLD, LABELLED.replace(/--b--\n$/, '')])
    const cwd = folderWith(t, { 'in/box': box, 'in/broken.eml': 'no mail', 'in/notes.txt': 'notes' })
    const { status, stderr } = convert(cwd, format, 'in', '-o', 'out', '--max-message-size', '5kB')
    assert.equal(status, 1)
    assert.match(stderr, /^failed: .*"big".*\nwarning: .*TRUNCATED.*\nfailed: .*broken.*\nskipped: .*notes.*\n/)
    assert.match(stderr, /\nOutput +2 written .*\nSkipped +1 .*\nWarnings +1\nFailed +2\n$/)
  })
}

test('wrong use gives exit code 2, says why, and creates nothing', (t) => {
  const cwd = folderWith(t, { box: BOX })
  for (const [args, why] of [
    ['-o out', /--to eml/],
    ['--to pst -o out', /eml or mbox or jsonl/],
    ['--to eml', /-o DIR/],
    ['--to mbox', /-o FILE/],
    ['--to mbox -o box', /must not be one of the inputs/],
    ['--to mbox -o .', /must name a file/],
    ['--to jsonl -o -', /leave it out/],
    ['--to mbox -o out --name a', /--to eml/],
    ['--to eml -o out --open-archives', /--to jsonl/],
    ['--to eml -o out --type pdf', /--type/],
    ['--to eml -o out --name {original-sender}', /names a file/],
  ]) {
    const { status, stdout, stderr } = run(cwd, ['convert', 'box', ...args.split(' ')])
    assert.deepEqual([status, stdout], [2, ''], args)
    assert.match(stderr, why)
  }
  assert.deepEqual([contents(cwd), fs.readdirSync(cwd)], [{ box: BOX }, ['box']])
})

const MANY = mbox(numbered(600, 500))
const isUnfinished = (name) => path.basename(name).startsWith('.mailsift-')

/** What a run from standard input leaves in `disk` if nothing disturbs it. */
function undisturbed(t, format, input = '-') {
  const cwd = folderWith(t, { box: MANY })
  assert.equal(run(cwd, ['convert', input, '--to', format, '-o', 'disk/out'], input === '-' ? MANY : '').status, 0)
  return contents(path.join(cwd, 'disk'))
}

/** Whatever has a name is whole. An mbox or JSON lines therefore have none yet. */
function assertPartOf(whole, folder) {
  const named = Object.entries(contents(folder)).filter(([name]) => !isUnfinished(name))
  assert.ok(named.length < Object.keys(whole).length && named.every(([name, content]) => whole[name] === content))
}

for (const format of ['mbox', 'jsonl']) {
  test(`${format}: an input that broke off leaves the name to the run that reads it whole`, (t) => {
    const packed = gzipSync(MANY)
    const cwd = folderWith(t, { 'in/box.gz': packed.subarray(0, packed.length / 2), 'a.xz': '\0', empty: '' })
    const go = (...flags) => convert(cwd, format, 'in', '-o', 'in/out.txt', ...flags)
    for (const { status, stderr } of [go(), go('-q')]) {
      assert.deepEqual([status, stderr.includes(`'${path.join('in', 'out (incomplete).txt')}'`)], [1, true], stderr)
    }
    assert.deepEqual(fs.readdirSync(path.join(cwd, 'in')).sort(), ['box.gz', 'out (incomplete).txt'])
    fs.writeFileSync(path.join(cwd, 'in/box.gz'), packed)
    assert.match(go().stderr, /Output +600 written to in\/out\.txt/)

    for (const input of ['a.xz', 'empty']) {
      assert.match(convert(cwd, format, input, '-o', 'none').stderr, /Output +none, as no message was read/)
    }
    assert.deepEqual(fs.readdirSync(cwd).sort(), ['a.xz', 'empty', 'in'])
  })
}

test('an incomplete output is not read as input where a link leads to its folder', posixOnly, (t) => {
  const packed = gzipSync(MANY)
  const cwd = folderWith(t, { 'in/box.gz': packed.subarray(0, packed.length / 2) })
  fs.symlinkSync('in', path.join(cwd, 'link'))
  const go = () => convert(cwd, 'mbox', 'in', '-o', 'link/out.mbox')
  assert.equal(go().status, 1)
  fs.writeFileSync(path.join(cwd, 'in/box.gz'), packed)
  assert.match(go().stderr, /Output +600 written/)
})

test('a second run for the same file does no harm to one that is going on', async (t) => {
  const cwd = folderWith(t, { box: BOX })
  const { child, ended } = start(cwd, ['convert', '-', '--to', 'mbox', '-qo', 'out'])
  await until(() => fs.readdirSync(cwd).some(isUnfinished))
  const { status } = convert(cwd, 'mbox', 'box', '-o', 'out')
  child.stdin.end(BOX)
  assert.deepEqual([status, await ended, fs.readdirSync(cwd).sort()], [0, { status: 0, stderr: '' }, ['box', 'out']])
})

for (const format of ['eml', 'mbox', 'jsonl']) {
  // WebAssembly does nothing else while it waits for a pipe.
  test(`${format}: after a kill, a second run completes the output`, { skip: posixOnly.skip || isWasm }, async (t) => {
    const [whole, args] = [undisturbed(t, format), ['convert', '-', '--to', format, '-o', 'disk/out']]
    for (const [signal, status] of [
      ['SIGKILL', null],
      ['SIGINT', 130],
    ]) {
      const cwd = folderWith(t)
      const disk = path.join(cwd, 'disk')
      const { child, ended } = start(cwd, args)
      child.stdin.write(MANY.slice(0, MANY.length * 0.8))
      const entries = (folder) => (fs.existsSync(folder) ? fs.readdirSync(folder) : [])
      const hasBytes = (name) => fs.statSync(path.join(disk, name)).size > 0
      await until(() => (format === 'eml' ? entries(`${disk}/out`).length > 1 : entries(disk).some(hasBytes)))
      child.kill(signal)
      // As Ctrl-C also ends the program that feeds a pipe.
      if (format !== 'eml') child.stdin.destroy()
      assert.equal((await ended).status, status)
      assertPartOf(whole, disk)
      if (signal === 'SIGINT') assert.ok(!Object.keys(contents(disk)).some(isUnfinished))
      assert.equal(run(cwd, args, MANY).status, 0)
      assert.deepEqual(contents(disk), whole)
    }
  })

  test(`${format}: after a full disk, a second run completes the output`, linuxOnly, (t) => {
    const cwd = folderWith(t, { box: MANY })
    const result = runOnFullDisk(cwd, 200, ['convert', 'box', '--to', format, '-o', 'disk/out'])
    if (!result) return t.skip('no file system can be mounted')
    const whole = undisturbed(t, format, 'box')
    assert.deepEqual(result.statuses, [3, 0])
    assert.match(result.stderr, /ENOSPC.*the same command finishes the job/)
    assertPartOf(whole, path.join(cwd, 'first'))
    assert.ok(!Object.keys(contents(path.join(cwd, 'first'))).some(isUnfinished))
    assert.deepEqual(contents(path.join(cwd, 'second')), whole)
  })
}

test('jsonl: a reader that goes away ends the run quietly', posixOnly, async (t) => {
  const { child, ended } = start(folderWith(t, { box: MANY }), ['convert', 'box', '--to', 'jsonl'])
  child.stdout.destroy()
  assert.deepEqual(await ended, { status: 141, stderr: '' })
})
