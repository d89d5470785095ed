'use strict'
// Mail inside archives, and the folders that a message is in.
const assert = require('node:assert/strict')
const path = require('node:path')
const { test } = require('node:test')
const { gzipSync } = require('node:zlib')
const { sift, siftMailbox } = require('..')
const { streamedZip, tar, zip } = require('./support/archives')
const { folderWith } = require('./support/folders')
const { mbox, numbered, stored } = require('./support/mail')

/** Reads a folder of these files, or only the one that is `named`. */
async function read(t, files, named = '') {
  const [items, skipped] = [[], []]
  const onSkip = (file) => skipped.push(file)
  for await (const item of siftMailbox(path.join(folderWith(t, files), named), { onSkip })) items.push(item)
  return { items, skipped, outcomes: items.map((item) => item.error?.code ?? item.mail.subject) }
}

const BOX = mbox([stored('one'), stored('two')])
const PACKERS = { zip, streamedZip, tar, tgz: (files) => gzipSync(tar(files)) }

test('an archive is known by its bytes, and the source says where in it a message was', async (t) => {
  for (const [name, pack] of Object.entries(PACKERS)) {
    const { items, outcomes, skipped } = await read(t, {
      a: pack({ 'index.html': '<p>', 'Mail/all.mbox': BOX, 'b.eml': stored('three') }),
    })
    assert.deepEqual(outcomes, ['one', 'two', 'three'], name)
    const { path } = items[0].source
    assert.deepEqual(items[1].source, { path, inside: ['Mail/all.mbox'], number: 2, offset: BOX.lastIndexOf('From a') })
    assert.deepEqual([items[2].source, skipped[0].inside], [{ path, inside: ['b.eml'] }, ['index.html']])
  }
})

test('archives nest, but not without end, and documents are not opened', async (t) => {
  const { items, outcomes, skipped } = await read(t, {
    a: streamedZip({ 'b.tgz': PACKERS.tgz({ 'c.zip': zip({ 'd.gz': gzipSync(BOX) }) }), e: stored('after') }),
    deep: Array(9)
      .fill()
      .reduce((inner) => gzipSync(inner), BOX),
    letter: zip({ '[Content_Types].xml': '<Types/>', 'word/a.eml': stored('embedded') }),
  })
  assert.deepEqual(outcomes, ['one', 'two', 'after', 'ERR_MAIL_LIMIT'])
  assert.deepEqual(items[0].source.inside, ['b.tgz', 'c.zip', 'd.gz'])
  assert.match(skipped[0].reason, /document/)
})

test('a bomb of archives in archives is given up, and the run goes on', async (t) => {
  const repeated = (bytes, count) => Buffer.concat(Array(count).fill(bytes))
  const terabyte = [1000, 1000].reduce((inner, n) => gzipSync(repeated(inner, n)), gzipSync(Buffer.alloc(1e6, 1)))
  assert.deepEqual((await read(t, { a: terabyte, b: BOX })).outcomes, ['ERR_MAIL_LIMIT', 'one', 'two'])
})

test('an archive that broke off gives what was whole, and then fails once', async (t) => {
  // Both less and more than what is read to tell the kind of a file.
  for (const count of [8, 200]) {
    for (const [name, pack] of Object.entries(PACKERS)) {
      const bytes = pack({ 'first.eml': stored('first'), 'all.mbox': mbox(numbered(count)) })
      const { items, outcomes } = await read(t, { a: bytes.subarray(0, bytes.length * 0.8) })
      const whole = outcomes.slice(1, -1)
      assert.deepEqual(outcomes, ['first', ...whole.map((_, n) => `${n}`), 'ERR_MAIL_DAMAGED'], name)
      assert.ok(whole.length >= count / 4 && items.slice(0, -1).every(({ mail }) => mail.warnings.length === 0), name)
      assert.match(items.at(-1).error.message, /cut short/)
    }
  }
  const lacksEnd = zip({ box: BOX }).subarray(0, -5)
  assert.deepEqual((await read(t, { lacksEnd })).outcomes, ['one', 'two', 'ERR_MAIL_DAMAGED'])
})

test('a wrong checksum or a password fails that member, and the next is read', async (t) => {
  const [FLAGS, CHECKSUM] = [6, 14]
  const cases = [
    [BOX, CHECKSUM, ['one', 'two', 'ERR_MAIL_DAMAGED'], /checksum/],
    [stored('one'), CHECKSUM, ['ERR_MAIL_DAMAGED'], /checksum/],
    [mbox([stored('one')]), CHECKSUM, ['ERR_MAIL_DAMAGED'], /checksum/],
    [mbox(numbered(1, 600_000)), CHECKSUM, ['ERR_MAIL_DAMAGED'], /checksum/],
    [Buffer.alloc(100_000, 1), CHECKSUM, ['ERR_MAIL_DAMAGED'], /checksum/],
    [BOX, FLAGS, ['ERR_MAILBOX_FORMAT'], /password/],
  ]
  for (const [content, at, expected, words] of cases) {
    const bytes = zip({ bad: content, good: stored('next') })
    bytes[at] ^= 1
    const { items, outcomes } = await read(t, { bytes })
    assert.deepEqual(outcomes, [...expected, 'next'])
    assert.deepEqual(items.at(-2).source.inside, ['bad'])
    assert.match(items.at(-2).error.message, words)
  }
})

test('an archive with no mail fails only if it was named', async (t) => {
  const files = { 'photos.zip': zip({ 'a.txt': 'a' }) }
  assert.deepEqual((await read(t, files)).outcomes, [])
  assert.deepEqual((await read(t, files, 'photos.zip')).outcomes, ['ERR_NOT_EMAIL'])
})

test('a part of an export that holds no mail is skipped if another has some', async (t) => {
  const parts = {
    drive: zip({ 'Takeout/Drive/a.txt': 'a' }),
    photos: PACKERS.tgz({ 'b.txt': 'b' }),
    mail: zip({ BOX }),
  }
  const folder = folderWith(t, { ...parts, broken: 'no mail' })
  const outcomes = async (...names) => {
    const found = []
    const onSkip = ({ inside, reason }) => inside ?? found.push(reason)
    const paths = names.map((name) => path.join(folder, name))
    for await (const { mail, error } of siftMailbox(paths, { onSkip })) found.push(error?.code ?? mail.subject)
    return found
  }
  const skipped = 'an archive that holds no mail'
  assert.deepEqual(await outcomes('drive', 'mail', 'photos'), ['one', 'two', skipped, skipped])
  assert.deepEqual(await outcomes('drive', 'broken', 'photos'), Array(3).fill('ERR_NOT_EMAIL'))
})

test('sift refuses an archive, even one that starts with a message, and says what reads it', async () => {
  const files = { 'a.eml': stored('one'), 'b.eml': stored('two') }
  for (const bytes of [zip(files, 0), zip(files), tar(files), gzipSync(BOX)]) {
    await assert.rejects(sift(bytes), { code: 'ERR_NOT_EMAIL', message: /archive.*siftMailbox/ })
  }
  await assert.rejects(sift(zip({ mimetype: 'x', ...files }, 0)), { code: 'ERR_NOT_EMAIL', message: /no mail headers/ })
})

test('what is not read is refused by name, with what converts it', async (t) => {
  const ost = Buffer.alloc(4096)
  ost.write('!BDN\0\0\0\0SO\x24')
  const { items, outcomes } = await read(t, {
    a: ost,
    b: zip({ 'Categories.xml': '<a/>', 'Local/com.microsoft.__Messages/Inbox/message_00000.xml': '<a/>' }),
  })
  assert.deepEqual(outcomes, ['ERR_MAILBOX_FORMAT', 'ERR_MAILBOX_FORMAT'])
  assert.match(items[0].error.message, /\.ost of Outlook 2013.*readpst/)
  assert.match(items[1].error.message, /\.olm.*Apple Mail/)
})

test('folders are those of a Maildir or of Thunderbird, or else the labels, on the disk or in an archive', async (t) => {
  const labelled = `X-Gmail-Labels: Inbox,"Bills, paid"\n${stored('x')}`
  const files = {
    'Maildir/.Work.2025/cur/1': labelled,
    'Maildir/.Work.2025/new/2': stored('x'),
    'Maildir/cur/3': stored('x'),
    'Maildir/new/4': stored('x'),
    'Profile/Mail/Local Folders/Inbox': mbox([stored('x')]),
    'Profile/Mail/Local Folders/Inbox.sbd/Ada': mbox([stored('x')]),
    'Takeout/Mail/All.mbox': mbox([labelled, stored('x')]),
  }
  const expected = [['Work/2025'], ['Work/2025'], ['Inbox'], ['Inbox'], ['Inbox'], ['Inbox/Ada']]
  for (const input of [files, { packed: tar(files) }]) {
    const folders = (await read(t, input)).items.map((item) => item.source.folders)
    assert.deepEqual(folders, [...expected, ['Inbox', 'Bills, paid'], undefined])
  }
  const { items } = await read(t, { Sent: BOX, 'Sent.msf': '' })
  assert.deepEqual(items[0].source.folders, ['Sent'])
})
