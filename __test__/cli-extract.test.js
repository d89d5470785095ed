'use strict'
const assert = require('node:assert/strict')
const { spawnSync } = require('node:child_process')
const { createHash } = require('node:crypto')
const { once } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { MAILSIFT, run, runNodeWithFileLimit, start } = require('./support/commands')
const { contents, folderWith } = require('./support/folders')
const { SIGNED, attached, mbox, numbered, stored } = require('./support/mail')
const { isWasm, linuxOnly, posixOnly } = require('./support/platform')

/** WebAssembly reports nothing while it waits for a pipe. */
const withThreads = ({ skip }) => ({ skip: skip || isWasm })

const BOX = mbox([
  stored('one', [...SIGNED, attached('a.pdf', 'first')]),
  stored('two', [attached('A.pdf', 'other'), attached('forwarded.pdf', 'first')], {
    date: '31 Dec 2024 23:59:59 +0000',
  }),
  stored('../three', [attached('a.pdf', 'first'), attached('b.csv', 'a,b,c,d,e', 'text/csv')], { date: '' }),
])
const FILES = { 'a.pdf': 'first', 'A (2).pdf': 'other', 'b.csv': 'a,b,c,d,e' }

function extract(cwd, ...args) {
  const result = run(cwd, ['extract', 'box', '-o', 'out', '--json', ...args])
  return { ...result, lines: result.stdout.split('\n').filter(Boolean).map(JSON.parse) }
}
const saved = (cwd) => contents(path.join(cwd, 'out'))
const statuses = ({ lines }) => lines.map((line) => line.status)
const paths = ({ lines }) => lines.map((line) => line.path)

test('each file is written once, and the JSON lists every sighting', (t) => {
  const cwd = folderWith(t, { box: BOX })
  const result = extract(cwd)
  assert.equal(result.status, 0)
  assert.deepEqual(saved(cwd), FILES)
  assert.deepEqual(statuses(result), ['written', 'written', 'duplicate', 'duplicate', 'written'])
  assert.deepEqual(result.lines[2], {
    path: path.join('out', 'a.pdf'),
    status: 'duplicate',
    sha256: createHash('sha256').update('first').digest('hex'),
    size: 5,
    filename: 'forwarded.pdf',
    contentType: 'application/pdf',
    source: { path: 'box', number: 2, offset: BOX.indexOf('\nFrom ') + 1 },
    message: {
      from: { name: 'Ada', address: 'ada@example.com' },
      subject: 'two',
      date: '2024-12-31T23:59:59.000Z',
      messageId: '<id@example.org>',
    },
  })
  assert.match(
    result.stderr,
    /^Messages +3 read.*\nFiles +3 written to out \(19 B\), 2 duplicates\nDropped +1 part .*\nFailed +0\n$/,
  )
})

for (const flags of [[], ['--keep-duplicates'], ['--keep-duplicates', '--name', '{sender}/{year}/{name}']]) {
  test(`a dry run foretells the run, and a second run writes nothing: ${flags.join(' ')}`, (t) => {
    const long = stored('long', [attached(`${'n'.repeat(300)}.pdf`, 'long')])
    const cwd = folderWith(t, { box: BOX + mbox(Array(12).fill(long)) })
    const dry = extract(cwd, '--dry-run', ...flags)
    assert.deepEqual(fs.readdirSync(cwd), ['box'])
    const first = extract(cwd, ...flags)
    assert.deepEqual(dry.lines, first.lines)
    const files = saved(cwd)
    assert.equal(Object.keys(files).length, flags.length > 0 ? 17 : 4)

    const second = extract(cwd, ...flags)
    assert.ok(!statuses(second).includes('written'))
    assert.deepEqual(new Set(paths(second)), new Set(paths(first)))
    fs.rmSync(path.join(cwd, first.lines[1].path))
    assert.equal(statuses(extract(cwd, ...flags)).filter((status) => status === 'written').length, 1)
    assert.deepEqual(saved(cwd), files)
  })
}

test('what is in the folder is never overwritten, and counts under any name', (t) => {
  const cwd = folderWith(t, { box: BOX, 'out/a.pdf': 'mine!', 'out/renamed.pdf': 'other' })
  extract(cwd)
  assert.deepEqual(saved(cwd), {
    'a.pdf': 'mine!',
    'a (2).pdf': 'first',
    'renamed.pdf': 'other',
    'b.csv': FILES['b.csv'],
  })
})

test('filters choose by type, size and date', (t) => {
  const cwd = folderWith(t, { box: BOX })
  const chosen = (...flags) =>
    extract(cwd, '-n', ...flags)
      .lines.map((line) => `${line.source.number}:${line.filename}`)
      .join(' ')
  assert.equal(chosen('--type', 'docx,text/*'), '3:b.csv')
  assert.equal(chosen('--exclude-type', 'pdf'), '3:b.csv')
  assert.equal(chosen('--min-size', '0.009kB'), '3:b.csv')
  assert.equal(chosen('--max-size', '5', '--since', '2025'), '1:a.pdf 3:a.pdf')
  assert.equal(chosen('--until', '2024-12-31', '-t', 'pdf'), '2:A.pdf 2:forwarded.pdf')
  assert.equal(chosen('--until', '2025-01-01T00:59+01:00', '-t', 'pdf'), '')
})

test('smart mode is the default', (t) => {
  const cwd = folderWith(t, { box: stored('small', [attached('chart.png', 'tiny', 'image/png')]) })
  assert.deepEqual([extract(cwd, '-n').lines.length, extract(cwd, '-n', '--mode', 'classic').lines.length], [1, 0])
})

test('only the template makes folders, and never through a link', posixOnly, (t) => {
  const cwd = folderWith(t, { box: BOX, 'elsewhere/kept': '', 'out/kept': '' })
  fs.symlinkSync('../elsewhere', path.join(cwd, 'out/one'))
  extract(cwd, '--name', '{subject}/{date} {name}')
  assert.deepEqual(Object.keys(saved(cwd)).sort(), [
    '_.._three/2025-03-03 b.csv',
    'kept',
    'one (2)/2025-03-03 a.pdf',
    'two/2024-12-31 A.pdf',
  ])
  assert.deepEqual(fs.readdirSync(path.join(cwd, 'elsewhere')), ['kept'])
})

test('standard input is an mbox or one message', (t) => {
  const cwd = folderWith(t)
  assert.equal(run(cwd, ['extract', '-', '-qo', 'out'], BOX).stderr, '')
  assert.equal(
    run(cwd, ['extract', '-', '-no', 'out'], stored('x', [attached('c.pdf', 'new')])).stdout,
    `${path.join('out', 'c.pdf')}\n`,
  )
  assert.deepEqual(saved(cwd), FILES)
})

test('an output folder inside the input is not read', (t) => {
  const forwarded = `Content-Type: message/rfc822\nContent-Disposition: attachment; filename=f.eml\n\nSubject: inner\n\nHi`
  const cwd = folderWith(t, { 'a.eml': stored('outer', [forwarded]) })
  run(cwd, ['extract', '.', '-o', 'out'])
  assert.match(run(cwd, ['extract', '.', '-o', 'out']).stderr, /out: the output folder\nMessages +1 read/)
})

test('a failed message gives exit code 1, and the rest are done', (t) => {
  const cut = stored('cut', [attached('cut.pdf', 'abcdef')]).replace(/--b--\n$/, '')
  const cwd = folderWith(t, {
    box: mbox([stored('big', [attached('big.pdf', Buffer.alloc(9000))])]) + BOX + mbox([cut]),
  })
  const { status, stderr, lines } = extract(cwd, '--max-message-size', '5kB')
  assert.equal(status, 1)
  assert.match(
    stderr,
    /^failed: box, message 1 \("big"\): .*\[ERR_MAIL_LIMIT\]\nwarning: box, message 5 .*\[TRUNCATED\]\n/,
  )
  assert.match(stderr, /Warnings +1\nFailed +1\n$/)
  assert.deepEqual([lines.length, lines[5].incomplete], [6, true])
})

test('wrong use gives exit code 2, says why, and creates nothing', (t) => {
  const cwd = folderWith(t, { box: BOX })
  const cases = [
    [[], /Usage/],
    [['sift'], /no command 'sift'/],
    [['extract', 'box'], /-o DIR/],
    [['extract', '-o', 'out'], /no input/],
    [['extract', 'missing', '-o', 'out'], /no file or folder 'missing'/],
    [['extract', 'box', '-o', 'box'], /not a folder/],
    [['extract', '.', '-o', '.'], /must not be one of the inputs/],
    ...[
      [['--frobnicate'], /--frobnicate/],
      [['--mode', 'clever'], /smart or classic/],
      [['--min-size', '1,5MB'], /a size/],
      [['--since', '03/04/2025'], /a date/],
      [['--since', '2025-02-30'], /a date/],
      [['--since', '2025', '--until', '2024'], /after/],
      [['--type', 'pdf;docx'], /a list/],
      [['--type', 'pdf,pfd'], /'pfd' is no known type.* \.pfd/],
      [['--exclude-type', 'imgae/*'], /no known type/],
      [['--exclude-quoted', '--mode', 'classic'], /smart mode/],
      [['--threads', '0'], /whole number/],
      [['--name', '../{name}'], /inside the output folder/],
      [['--name', '{from}'], /\{sender\}/],
    ].map(([flags, why]) => [['extract', 'box', '-o', 'out', ...flags], why]),
  ]
  for (const [args, why] of cases) {
    const { status, stderr, stdout } = run(cwd, args)
    assert.deepEqual([status, stdout], [2, ''], args.join(' '))
    assert.match(stderr, why)
  }
  assert.deepEqual(fs.readdirSync(cwd), ['box'])
})

const MANY = mbox(numbered(400))
const WHOLE = Object.fromEntries(
  Array.from({ length: 400 }, (_, n) => [n ? `a (${n + 1}).pdf` : 'a.pdf', `${n} `.padEnd(2000 + (n % 7) * 2000, 'x')]),
)

for (const [signal, code] of [
  ['SIGKILL', null],
  ['SIGINT', 130],
]) {
  test(`after ${signal} every file is whole, and a rerun completes the job`, withThreads(posixOnly), async (t) => {
    const cwd = folderWith(t, { box: MANY, 'out/.mailsift-0123456789abcdef.tmp': 'left by an earlier kill' })
    const { child, ended } = start(cwd, ['extract', '-', '-o', 'out', '--json'])
    child.stdin.write(MANY.slice(0, MANY.length / 2))
    await once(child.stdout.resume(), 'data')
    child.kill(signal)
    assert.equal((await ended).status, code)
    const some = Object.entries(saved(cwd)).filter(([name]) => !name.startsWith('.mailsift-'))
    assert.ok(some.length > 0 && some.length < 400 && some.every(([name, text]) => WHOLE[name] === text))
    assert.equal(extract(cwd).status, 0)
    assert.deepEqual(saved(cwd), WHOLE)
  })
}

test('two runs at once write each file once', async (t) => {
  const cwd = folderWith(t, { box: MANY })
  const results = await Promise.all([1, 2].map(() => start(cwd, ['extract', 'box', '-qo', 'out']).ended))
  assert.deepEqual(results, Array(2).fill({ status: 0, stderr: '' }))
  assert.deepEqual(saved(cwd), WHOLE)
})

test('a write that fails halfway leaves no partial file', posixOnly, (t) => {
  const cwd = folderWith(t, { box: BOX + mbox([stored('big', [attached('big.pdf', 'x'.repeat(99_000))])]) })
  const limited = runNodeWithFileLimit(16, [MAILSIFT, 'extract', 'box', '-o', 'out'], { cwd })
  assert.equal(limited.status, 1)
  assert.match(limited.stderr, /big\.pdf.*\[EFBIG\]/)
  assert.deepEqual(saved(cwd), FILES)
  assert.equal(extract(cwd).status, 0)
  assert.equal(saved(cwd)['big.pdf'].length, 99_000)
})

test('an output that cannot be made gives exit code 3', (t) => {
  const { status, stderr } = run(folderWith(t, { box: BOX }), ['extract', 'box', '-o', 'box/out'])
  assert.equal(status, 3)
  assert.match(stderr, /^mailsift: E[A-Z]+: .*\n$/)
})

test('a closed standard output ends the run without a stack trace', posixOnly, async (t) => {
  const { child, ended } = start(folderWith(t, { box: MANY }), ['extract', 'box', '-no', 'out'])
  child.stdout.destroy()
  assert.deepEqual(await ended, { status: 141, stderr: '' })
})

test('a terminal gets a progress bar, which is gone before the summary', withThreads(linuxOnly), (t) => {
  const cwd = folderWith(t, { box: MANY })
  const command = `(cat box; sleep 2) | "${process.execPath}" "${MAILSIFT}" extract - -o out`
  const { stdout, error } = spawnSync('script', ['-qec', command, '/dev/null'], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, TERM: 'xterm', NO_COLOR: '1' },
  })
  if (error?.code === 'ENOENT') return t.skip('script is not installed')
  assert.match(stdout.replaceAll('\x1b[K', '<erase>'), /\d+ messages?, \d+ files?<erase>\r<erase>Messages +400 read/)
})
