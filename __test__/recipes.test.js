'use strict'
// Runs the code in docs/recipes.md.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const { Readable } = require('node:stream')
const { test } = require('node:test')
const { build, reply, sift } = require('..')
const { imapClient, needsImapFlow } = require('./support/imap')
const { SIGNED, file, html, mail, multipart, namesOf, png, temporaryFolder } = require('./support/mail')
const { recipeWith } = require('./support/recipes')

const recipe = (name) => new Function('require', `${recipeWith(`function ${name}(`)}; return ${name}`)(require)

const HOSTILE = html('<script>alert(1)</script><img src="https://tracker.example/a.gif" onerror="alert(1)">')
const BODY = multipart('mixed', [multipart('related', SIGNED), HOSTILE, file('a b.pdf')])
const RAW = mail(`References: <0@x>\r\n${BODY}`, 'Help', { messageId: '<1@x>' })

test('a ticket has the new text as safe HTML, whose pictures are saved', async (t) => {
  const folder = temporaryFolder(t)
  const screen = file('s.png', { type: 'image/png', disposition: 'inline', cid: 's', content: png(700, 400) })
  const body = multipart('related', [html('<p>It fails here:</p><img src="cid:s"><p>Why?</p>'), screen])
  const first = await sift(mail(body, 'Help', { messageId: '<1@x>' }))
  const ticket = await recipe('toTicket')(mail(multipart('mixed', [body, HOSTILE, file('a b.pdf')])), folder, '/t/7')
  assert.deepEqual(ticket.files, ['/t/7/s.png', '/t/7/a%20b.pdf'])
  assert.deepEqual(fs.readdirSync(folder).sort(), ['a b.pdf', 's.png'])
  assert.match(ticket.html, /It fails.*<img src="\/t\/7\/s.png"/)
  assert.doesNotMatch(ticket.html, /alert| src="https/)

  const answer = await build(reply(first, { from: 'ben@example.org', text: 'Try again.' }))
  const { parent, text } = await recipe('toTicket')(answer, folder, '/t/7')
  assert.deepEqual([parent, text.trim()], ['<1@x>', 'Try again.'])
})

test('only a person who has an address is acknowledged', async () => {
  const sent = []
  const transport = { sendMail: async (draft) => sent.push(await sift(await build(draft))) }
  for (const raw of [RAW, `Auto-Submitted: auto-replied\r\n${RAW}`, 'Subject: Hi\r\n\r\n']) {
    await recipe('acknowledge')(transport, await sift(raw))
  }
  assert.deepEqual(
    sent.map(({ to, subject, references, automatic }) => [to[0].address, subject, references, automatic.kind]),
    [['ada@example.com', 'Re: Help', ['<0@x>', '<1@x>'], 'auto-reply']],
  )
})

test('a message comes from ImapFlow, unless it is gone', needsImapFlow, async (t) => {
  const client = await imapClient(t, RAW)
  assert.deepEqual(namesOf((await recipe('fromImap')(client, '1')).attachments), ['a b.pdf'])
  assert.equal(await recipe('fromImap')(client, '2'), undefined)
})

test("Gmail's raw field is decoded, or else named as the cause", async () => {
  const raw = Buffer.from(RAW).toString('base64url')
  const gmail = { users: { messages: { get: async ({ format }) => ({ data: format === 'raw' ? { raw } : {} }) } } }
  assert.equal((await recipe('fromGmail')(gmail, '1')).subject, 'Help')
  await assert.rejects(sift(raw), { code: 'ERR_NOT_EMAIL', message: /base64url/ })
})

test('a message comes from S3 as a stream', async () => {
  const s3 = {
    getObject: async ({ Bucket, Key }) => ({ Body: Readable.from([{ 'mail/in/m1': RAW }[`${Bucket}/${Key}`]]) }),
  }
  const event = { Records: [{ ses: { mail: { messageId: 'm1' } } }] }
  assert.equal((await recipe('fromSes')(s3, 'mail', 'in/', event)).subject, 'Help')
})
