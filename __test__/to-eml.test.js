'use strict'
// `toEml`, and the option `raw` of `siftMailbox`.
const assert = require('node:assert/strict')
const { Readable } = require('node:stream')
const { test } = require('node:test')
const { simpleParser } = require('mailparser')
const { siftMailbox, toEml } = require('..')
const { folderWith } = require('./support/folders')
const { MBOX_SEPARATOR, attached, mail, mbox, mixed, stored, text } = require('./support/mail')
const { tnef } = require('./support/wrappers')

const MESSAGE = mail(text('Grüße\r\nFrom here on\r\n>From there\r\n'))
const WINMAIL = tnef('a.pdf', '%PDF-1.4', { body: 'Hello' })
const emlx = (message) => `${Buffer.byteLength(message)}\n${message}<?xml version="1.0"?>\n<plist></plist>\n`

test('a MIME message comes back unchanged, in a Buffer of its own', async () => {
  const wrapped = mixed(text(), attached('winmail.dat', WINMAIL, 'application/ms-tnef'))
  const large = mixed(attached('a.bin', Buffer.alloc(5 << 20, 7)))
  for (const message of [MESSAGE, stored('LF'), 'Subject: no end', wrapped, large]) {
    const bytes = Buffer.from(message)
    for (const input of [message, Readable.from([bytes]), bytes]) {
      const eml = await toEml(input)
      assert.ok(Buffer.isBuffer(eml) && eml.equals(bytes))
      eml.fill(0)
    }
    assert.ok(bytes.equals(Buffer.from(message)))
  }
})

test('what saving added is taken off', async () => {
  const forms = [emlx(MESSAGE), `\ufeff${MESSAGE}`, `${MBOX_SEPARATOR}\n${MESSAGE.replace(/^>?From /gm, '>$&')}`]
  assert.deepEqual((await Promise.all(forms.map(toEml))).map(String), Array(3).fill(MESSAGE))
})

test('a winmail.dat becomes MIME with nothing invented, and the same each time', async () => {
  const eml = await toEml(WINMAIL)
  const { headers, text, attachments } = await simpleParser(eml)
  assert.deepEqual([...headers.keys()].sort(), ['content-type', 'mime-version'])
  assert.deepEqual([text, attachments[0].filename, String(attachments[0].content)], ['Hello', 'a.pdf', '%PDF-1.4'])
  assert.deepEqual(await toEml(WINMAIL), eml)
})

test('what is not one whole message is rejected', async () => {
  for (const [input, code] of [
    ['%PDF-1.4', 'ERR_NOT_EMAIL'],
    ['', 'ERR_NOT_EMAIL'],
    [mbox([MESSAGE, MESSAGE]), 'ERR_MULTIPLE_MESSAGES'],
    [WINMAIL.subarray(0, -5), 'ERR_MAIL_DAMAGED'],
    [7, 'ERR_INVALID_ARG_TYPE'],
  ]) {
    await assert.rejects(toEml(input), { code })
  }
})

test('siftMailbox gives each message as toEml does, if asked', async (t) => {
  const files = { a: mbox([MESSAGE, stored('LF')]), 'b.emlx': emlx(MESSAGE), 'c.eml': 'no mail', 'd.dat': WINMAIL }
  const folder = folderWith(t, files)
  const read = async (options) => {
    const all = []
    for await (const item of siftMailbox(folder, options)) all.push(item.error?.code ?? item.raw?.toString())
    return all
  }
  assert.deepEqual(await read({ raw: true }), [
    MESSAGE,
    stored('LF'),
    MESSAGE,
    'ERR_NOT_EMAIL',
    `${await toEml(WINMAIL)}`,
  ])
  assert.deepEqual((await read()).filter(Boolean), ['ERR_NOT_EMAIL'])
})
