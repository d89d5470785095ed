'use strict'
// Mail as Thunderbird and Apple Mail keep it on disk.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { siftMailbox } = require('..')
const { tar } = require('./support/archives')
const { folderWith } = require('./support/folders')
const { attached, mail, mbox, multipart, part, stored, text } = require('./support/mail')
const { isWine } = require('./support/platform')

async function read(input, options) {
  const [items, skipped] = [[], []]
  for await (const item of siftMailbox(input, { ...options, onSkip: (file) => skipped.push(file) })) items.push(item)
  return { items, skipped, places: items.map(({ mail, source }) => `${mail?.subject} in ${source.folders}`) }
}

const flagged = (status, subject) => `X-Mozilla-Status: ${status}\nX-Mozilla-Status2: 00000000\n${stored(subject)}`

test('the dead copies in an mbox of Thunderbird are skipped, and keep their numbers', async (t) => {
  const Inbox = mbox([flagged('0009', 'moved'), flagged('0001', 'here'), flagged('0008', 'deleted')])
  for (const files of [{ Inbox, 'Inbox.msf': '' }, { 'copy.mbox': Inbox }, { packed: tar({ Inbox }) }]) {
    const { items, skipped } = await read(folderWith(t, files))
    assert.deepEqual(
      items.map(({ mail, source }) => [mail.subject, source.number]),
      [['here', 2]],
    )
    assert.deepEqual(
      skipped.filter(({ reason }) => /deleted or moved/.test(reason)).map(({ number }) => number),
      [1, 3],
    )
  }
})

test('a sender cannot hide a message by flagging it, and a saved message is always read', async (t) => {
  const forged = mbox([`Received: by mx.example.org\n${flagged('0009', 'forged')}`])
  const files = { 'all.mbox': forged, packed: tar({ inbox: forged }), 'saved.eml': flagged('0009', 'saved') }
  assert.deepEqual(
    (await read(folderWith(t, files))).items.map(({ mail }) => mail.subject),
    ['forged', 'forged', 'saved'],
  )
})

test('the folders of both programs are known, on the disk or in an archive', async (t) => {
  const files = {
    'Export/Junk.mbox/mbox': mbox([stored('a')]),
    'Export/Junk.mbox/table_of_contents': '\0\r',
    'ImapMail/example.org/B&APw-ro.sbd/Entw&APw-rfe/cur/id@example.org.eml': stored('b'),
    'ImapMail/example.org/Gel&APY-scht': mbox([stored('c')]),
    'Mail/Local Folders/Junk/cur/1.eml': stored('d'),
    'Mail/Local Folders/Junk/tmp/2.eml': stored('unfinished'),
    'Mail/Local Folders/Junk.mozmsgs/1.wdseml': stored('for the search index'),
    'V10/A/INBOX.mbox/Bills.mbox/U/Data/1/Messages/1007.emlx': emlx(stored('e')),
  }
  for (const input of [files, { packed: tar(files) }]) {
    const { places } = await read(folderWith(t, input))
    assert.deepEqual(places, ['a in Junk', 'b in Büro/Entwürfe', 'c in Gelöscht', 'd in Junk', 'e in INBOX/Bills'])
  }
  const nested = { 'Work.mbox/mbox': '', 'Work/2025.mbox/mbox': mbox([stored('a')]) }
  assert.deepEqual((await read(folderWith(t, nested))).places, ['a in Work/2025'])
})

function emlx(message) {
  const lf = message.replaceAll('\r\n', '\n')
  return `${String(Buffer.byteLength(lf)).padEnd(10)}\n${lf}<?xml version="1.0"?>\n<plist><dict/></plist>\n`
}

const stub = (name, encoding = 'base64', type = 'application/octet-stream') =>
  part([
    `Content-Transfer-Encoding: ${encoding}`,
    `Content-Disposition: attachment;\r\n\tfilename="${name}"`,
    `Content-Type: ${type}`,
    'X-Apple-Content-Length: 1234',
  ])

/** A store with one partial message. `files` are by their paths in its folder of attachments. */
function storeWith(t, entity, files) {
  const inFolder = Object.entries(files).map(([name, content]) => [`Data/Attachments/7/${name}`, content])
  return folderWith(t, { 'Data/Messages/7.partial.emlx': emlx(mail(entity)), ...Object.fromEntries(inFolder) })
}

const filesOf = ({ attachments }) => attachments.map(({ filename, content }) => [filename, content.toString('latin1')])

test('a partial message gets each file back byte for byte, by the number of its part', async (t) => {
  const odd = '--outer\r\n=41 \n\0\r'
  const nested = multipart('mixed', [text(), stub('b.txt', 'quoted-printable', 'text/plain'), stub('c.bin', '7bit')])
  const parts = [text(), stub('a.bin'), nested, attached('inside.bin', 'in place'), stub('a long name.bin')]
  const files = {
    '2/a.bin': 'a',
    '2/stale.bin': 'x',
    '3.2/b.txt': odd,
    '3.3/c.bin': odd,
    '5/a lo.bin': 'e',
    '5/.DS_Store': 'x',
  }
  const folder = storeWith(t, multipart('mixed', parts, '', 'outer'), files)
  for (const input of [folder, path.join(folder, 'Data/Messages/7.partial.emlx')]) {
    const [{ mail }, ...others] = (await read(input)).items
    const expected = { 'a.bin': 'a', 'b.txt': odd, 'c.bin': odd, 'inside.bin': 'in place', 'a long name.bin': 'e' }
    assert.deepEqual([filesOf(mail), mail.warnings, others], [Object.entries(expected), [], []])
  }
  const [{ mail: alone }] = (await read(storeWith(t, stub('a.bin'), { '1/a.bin': 'all' }))).items
  assert.deepEqual([filesOf(alone), alone.warnings], [[['a.bin', 'all']], []])
})

test('an attached message gets its files back too, and is no message of its own', async (t) => {
  const forwarded = part(['Content-Type: message/rfc822'], mail(multipart('mixed', [text(), stub('a.bin')]), 'first'))
  const parts = [forwarded, stub('b.eml', '7bit', 'message/rfc822'), stub('c.eml', '7bit', 'message/rfc822')]
  const [plain, clashing] = [mail(text(), 'second'), mail(text('--outer--\r\n'), 'third')]
  const files = { '1.2/a.bin': 'a', '2/b.eml': plain, '3/c.eml': clashing }
  const [item, ...others] = (await read(storeWith(t, multipart('mixed', parts, '', 'outer'), files))).items
  const expected = Object.entries({ 'a.bin': 'a', 'b.eml': plain, 'c.eml': clashing })
  assert.deepEqual([filesOf(item.mail).slice(1), item.mail.warnings, others], [expected, [], []])
})

test('a file that is missing is said to be, and none is read from outside its folder', async (t) => {
  const parts = ['../../../secret/a.bin', 'link.bin', 'a.bin', 'here.bin'].map((name) => stub(name))
  const folder = storeWith(t, multipart('mixed', parts), { '../../secret/a.bin': 'secret', '4/here.bin': 'here' })
  const [own, secret] = ['Data/Attachments/7', 'Data/secret'].map((name) => path.join(folder, name))
  for (const number of '12') fs.mkdirSync(path.join(own, number))
  // Wine cannot make links, so there these two files are only missing.
  if (!isWine) {
    fs.symlinkSync(path.join(secret, 'a.bin'), path.join(own, '2/link.bin'))
    fs.symlinkSync(secret, path.join(own, '3'), 'junction')
  }
  const [{ mail }] = (await read(folder)).items
  const found = mail.attachments.map(({ content, incomplete }) => (incomplete ? content.length : String(content)))
  assert.deepEqual([found, mail.warnings[0].code], [[0, 0, 0, 'here'], 'CONTENT_MISSING'])
})

test('the files of a partial message count against its limit', async (t) => {
  const folder = storeWith(t, multipart('mixed', [stub('a.bin')]), { '1/a.bin': Buffer.alloc(5000) })
  const [{ error }] = (await read(folder, { limits: { maxBytes: 4000 } })).items
  assert.equal(error.code, 'ERR_MAIL_LIMIT')
})
