'use strict'
const assert = require('node:assert/strict')
const { execFileSync } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { pathToFileURL } = require('node:url')
const { Worker } = require('node:worker_threads')
const { extractAttachmentsWithLog, extractMailbox } = require('..')
const { ROOT } = require('../scripts/support/shell')
const { runNode } = require('./support/commands')
const { folderWith } = require('./support/folders')
const { SIGNED, attached, mbox, numbered, stored } = require('./support/mail')
const { linuxOnly, posixOnly } = require('./support/platform')

async function all(paths, options) {
  const items = []
  for await (const item of extractMailbox(paths, options)) items.push(item)
  return items
}

const fileWith = (t, content) => path.join(folderWith(t, { box: content }), 'box')
const outcomes = (items) => items.map((item) => item.error?.code ?? item.message.subject)

test("an item is the extractor's result, with its source and envelope", async (t) => {
  const messages = [stored('one', [...SIGNED, attached('a.pdf', 'A')]), stored('two')]
  const box = fileWith(t, mbox(messages))
  for (const options of [undefined, { mode: 'smart' }]) {
    const [first, second] = await all(pathToFileURL(box), options)
    assert.deepEqual(first, {
      ...(await extractAttachmentsWithLog(messages[0], options)),
      source: { path: box, number: 1, offset: 0 },
      message: {
        from: { name: 'Ada', address: 'ada@example.com' },
        subject: 'one',
        date: new Date('2025-03-03T09:30:00Z'),
        messageId: '<id@example.org>',
      },
    })
    assert.deepEqual(second.source, { path: box, number: 2, offset: mbox([messages[0]]).length })
  }
})

test('every saved form of an mbox gives the same files, unquoted', async (t) => {
  const notes =
    'Content-Type: text/plain\nContent-Disposition: attachment; filename=notes.txt\n\nFrom here\n>From there'
  const plain = mbox([stored('März', [notes]), ...numbered(100)])
  const crlf = plain.replaceAll('\n', '\r\n')
  const forms = {
    plain,
    crlf,
    bom: `\ufeff\r\n${crlf}`,
    cr: plain.replaceAll('\n', '\r'),
    utf16le: Buffer.from(`\ufeff${crlf}`, 'utf16le'),
    utf16be: Buffer.from(`\ufeff${crlf}`, 'utf16le').swap16(),
    unquoted: plain.replace('>From here', 'From here'),
    takeout: crlf.replace(
      /^From ada.*/gm,
      'From 1826712345678901234@xxx Mon Mar 03 09:30:00 +0000 2025\r\nX-GM-THRID: 1',
    ),
    thunderbird: crlf.replace(/^From ada.*/gm, 'From - Mon Mar 03 09:30:00 2025\r\nX-Mozilla-Status: 0001'),
  }
  for (const [name, form] of Object.entries(forms)) {
    const items = await all(fileWith(t, form), { mode: 'smart' })
    assert.deepEqual(outcomes(items), ['März', ...Array(100).keys()].map(String), name)
    assert.equal(String(items[0].attachments[0].content).replace('\r', ''), 'From here\n>From there', name)
    assert.equal(String(items[100].attachments[0].content), '99 '.padEnd(4000, 'x'), name)
  }
})

test('folders are read by content, in order, and nothing is passed over in silence', async (t) => {
  const emlx = stored('emlx')
  const folder = folderWith(t, {
    '.DS_Store': '\0\0\0\x01Bud1',
    '._b.eml': '\0\x05\x16\x07',
    Inbox: mbox([stored('mbox 1'), stored('mbox 2')]),
    'Inbox.msf': '// <!-- <mdb:mork:z v="1.4"/> -->\n',
    'Maildir/.Sent/cur/1': stored('sent'),
    'Maildir/cur/1': stored('cur'),
    'Maildir/cur/2': 'damaged',
    'Maildir/dovecot.index': '\x07\x03x\0',
    'Maildir/new/1': stored('new'),
    'Maildir/tmp/1': stored('half'),
    Trash: '',
    'a.emlx': `${emlx.length}\n${emlx}<?xml version="1.0"?><plist></plist>`,
    'b.eml': '',
    'c.xz': Buffer.from('\xfd7zXZ\0', 'latin1'),
    'd.pdf': stored('misnamed'),
    'tmp/e': stored('no Maildir'),
  })
  for (const mode of ['classic', 'smart']) {
    const skipped = []
    const items = await all(folder, {
      mode,
      onSkip: (file) => skipped.push(path.relative(folder, file.path).replaceAll('\\', '/')),
    })
    const [notMail, packed] = ['ERR_NOT_EMAIL', 'ERR_MAILBOX_FORMAT']
    assert.deepEqual(outcomes(items), [
      'mbox 1',
      'mbox 2',
      'sent',
      'new',
      'cur',
      notMail,
      'emlx',
      notMail,
      packed,
      'misnamed',
      'no Maildir',
    ])
    assert.deepEqual(skipped, ['.DS_Store', '._b.eml', 'Inbox.msf', 'Maildir/dovecot.index', 'Maildir/tmp/1', 'Trash'])
  }
  assert.deepEqual(outcomes(await all(path.join(folder, 'Maildir/dovecot.index'))), ['ERR_NOT_EMAIL'])
})

test('a mailbox that has lost or garbled its first separator is read whole, or warned about', async (t) => {
  const headless = `${stored('one')}\n${mbox([stored('two')])}`
  const folder = folderWith(t, {
    'a.mbox': `\x1b[0m${mbox([stored('one'), stored('two')])}`,
    'b.eml': headless,
    c: `the end of a message\n\n${mbox([stored('three')])}`,
    // With no closing delimiter, nothing shows that the first message has ended.
    'd.eml': `From: ada@example.com\nSubject: four\n\nHello.\n\n${mbox([stored('five')])}`,
  })
  const items = await all(folder, { mode: 'smart' })
  assert.deepEqual(outcomes(items), ['one', 'two', 'one', 'two', 'ERR_NOT_EMAIL', 'three', 'four'])
  assert.equal(items[6].warnings[0].code, 'MULTIPLE_MESSAGES')
})

test('link loops, dead links and pipes in a folder hold nothing up', posixOnly, async (t) => {
  const folder = folderWith(t, { 'a/one.eml': stored('one') })
  fs.symlinkSync('..', path.join(folder, 'a/up'))
  fs.symlinkSync('nowhere', path.join(folder, 'gone.eml'))
  fs.symlinkSync('nowhere', path.join(folder, 'lock'))
  execFileSync('mkfifo', [path.join(folder, 'pipe')])
  const skipped = []
  assert.deepEqual(outcomes(await all(folder, { onSkip: (file) => skipped.push(path.basename(file.path)) })), [
    'one',
    'ENOENT',
  ])
  assert.deepEqual(skipped, ['up', 'lock', 'pipe'])
})

test('a name that is not UTF-8 is read', linuxOnly, async (t) => {
  const folder = folderWith(t)
  fs.writeFileSync(Buffer.concat([Buffer.from(`${folder}/`), Buffer.of(0xe4)]), stored('latin'))
  assert.deepEqual(
    (await all(folder)).map((item) => [item.source.path, item.message.subject]),
    [[`${folder}/\ufffd`, 'latin']],
  )
})

test('a message past a limit fails alone, and is named', async (t) => {
  const sizes = [10, 2_000_000, 10, 20_000, 10]
  const box = fileWith(t, mbox(sizes.map((size, n) => stored(`${n}`, [attached('a.pdf', Buffer.alloc(size))]))))
  const items = await all(box, { limits: { maxBytes: 10_000 } })
  assert.deepEqual(outcomes(items), ['0', 'ERR_MAIL_LIMIT', '2', 'ERR_MAIL_LIMIT', '4'])
  assert.ok(items[1].error instanceof Error)
  assert.deepEqual([items[1].message.subject, items[1].attachments, items[3].message.subject], ['1', [], '3'])
})

test('the order does not depend on the number of threads', async (t) => {
  const box = fileWith(t, mbox(numbered(600)))
  const one = await all([box, box], { threads: 1 })
  assert.deepEqual(
    outcomes(one),
    [...Array(1200).keys()].map((n) => String(n % 600)),
  )
  assert.deepEqual(await all([box, box], { threads: 8 }), one)
})

test("the caller's name patterns apply", async (t) => {
  const images = ['scan.png', 'party.png'].map((name) => attached(name, Buffer.alloc(9000), 'image/png'))
  const [item] = await all(fileWith(t, stored('one', images)), { customIgnorePatterns: [/^part/] })
  assert.deepEqual(
    item.attachments.map((file) => file.filename),
    ['scan.png'],
  )
})

test('a signal stops it, before the first item or after any', async (t) => {
  const box = fileWith(t, mbox(numbered(50)))
  await assert.rejects(all(box, { signal: AbortSignal.abort('why') }), {
    name: 'AbortError',
    code: 'ABORT_ERR',
    cause: 'why',
  })
  const controller = new AbortController()
  const items = extractMailbox(box, { signal: controller.signal })
  await items.next()
  controller.abort()
  await assert.rejects(items.next(), { name: 'AbortError' })
})

test('it reads only a little ahead, and closes the file on break', linuxOnly, async (t) => {
  const box = fileWith(t, mbox(numbered(1, 1_000_000)).repeat(60))
  const target = (fd) => {
    try {
      return fs.readlinkSync(`/proc/self/fd/${fd}`)
    } catch {
      // It was closed since it was listed.
      return undefined
    }
  }
  const descriptor = () => fs.readdirSync('/proc/self/fd').find((fd) => target(fd) === box)
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
  for await (const item of extractMailbox(box)) {
    await pause(300)
    const position = Number(/pos:\s*(\d+)/.exec(fs.readFileSync(`/proc/self/fdinfo/${descriptor()}`, 'utf8'))[1])
    assert.ok(item.source.number === 1 && position < 45_000_000, `read to ${position}`)
    break
  }
  for (let tries = 0; descriptor() && tries < 500; tries++) await pause(10)
  assert.equal(descriptor(), undefined)
})

test('an abandoned iterator keeps neither a process nor a worker alive', async (t) => {
  const box = fileWith(t, mbox(numbered(1, 1_000_000)).repeat(40))
  const abandon = `globalThis.items = require(${JSON.stringify(ROOT)}).extractMailbox(${JSON.stringify(box)}); items.next()`
  assert.equal(runNode(['-e', abandon], { timeout: 60_000 }).status, 0)
  assert.deepEqual(await once(new Worker(abandon, { eval: true }), 'exit'), [0])

  const busy = new Worker(
    `${abandon}.then(async () => { require('worker_threads').parentPort.postMessage(0); for await (const _ of items); })`,
    { eval: true },
  )
  await once(busy, 'message')
  await busy.terminate()
  assert.equal((await all(box)).length, 40)
})

test('wrong arguments throw at once, and a missing path before any item', async (t) => {
  const wrong = [
    [],
    [''],
    [[7]],
    [Buffer.alloc(1)],
    ['a', { threads: 0 }],
    ['a', { signal: {} }],
    ['a', { onSkip: 1 }],
    ['a', 'smart'],
  ]
  for (const args of wrong)
    assert.throws(() => extractMailbox(...args), { name: 'TypeError', code: 'ERR_INVALID_ARG_TYPE' })
  const box = fileWith(t, stored('one'))
  await assert.rejects(extractMailbox([box, `${box}-missing`]).next(), { code: 'ENOENT' })
  assert.deepEqual(await all([]), [])
})
