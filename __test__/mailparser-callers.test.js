'use strict'
// The usual ways of calling mailparser, with mailsift installed under that name.
const assert = require('node:assert/strict')
const { once } = require('node:events')
const fs = require('node:fs')
const { createRequire } = require('node:module')
const path = require('node:path')
const { buffer } = require('node:stream/consumers')
const { test } = require('node:test')
const nodemailer = require('nodemailer')
const { SMTPServer } = require('smtp-server')
const mailsift = require('..')
const { imapClient } = require('./support/imap')
const { file, mixed, temporaryFolder, text } = require('./support/mail')

const CONTENT = Buffer.alloc(200_000, 'invoice')
const RAW = mixed(text(), file('a.pdf', { content: CONTENT }))

function requireWithAlias(t) {
  const app = temporaryFolder(t)
  fs.mkdirSync(path.join(app, 'node_modules'))
  fs.symlinkSync(path.join(__dirname, '..'), path.join(app, 'node_modules/mailparser'), 'junction')
  return createRequire(path.join(app, 'app.js'))
}

async function deliver(t, onData) {
  const server = new SMTPServer({ disabledCommands: ['AUTH', 'STARTTLS'], disableReverseLookup: true, onData })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close())
  const transport = nodemailer.createTransport({ host: '127.0.0.1', port: server.server.address().port })
  await transport.sendMail({ envelope: { from: 'a@example.com', to: 'b@example.org' }, raw: RAW })
}

test('the paths under lib/ resolve', async (t) => {
  const load = requireWithAlias(t)
  for (const ending of ['', '.js']) {
    assert.equal(load(`mailparser/lib/simple-parser${ending}`), mailsift.simpleParser)
    assert.equal(load(`mailparser/lib/mail-parser${ending}`), mailsift.MailParser)
  }
  const [StreamHash, facts] = [load('mailparser/lib/stream-hash'), {}]
  await buffer(new StreamHash(facts).end('abc'))
  assert.deepEqual(facts, { checksum: '900150983cd24fb0d6963f7d28e17f72', size: 3 })
})

test("smtp-server's stream goes to simpleParser, or is piped into MailParser", async (t) => {
  const { MailParser, simpleParser } = requireWithAlias(t)('mailparser')
  const files = []
  await deliver(t, (stream, session, answer) =>
    simpleParser(stream, (error, mail) => (files.push(mail.attachments[0].content), answer(error))),
  )
  await deliver(t, (stream, session, answer) => {
    const parser = stream.pipe(new MailParser()).on('end', answer).on('error', answer)
    parser.on(
      'data',
      async (item) => item.type === 'attachment' && (files.push(await buffer(item.content)), item.release()),
    )
  })
  assert.deepEqual(files, [CONTENT, CONTENT])
})

test("ImapFlow's source and its download go to simpleParser", async (t) => {
  const { simpleParser } = requireWithAlias(t)('mailparser')
  const client = await imapClient(t, RAW)
  const { source } = await client.fetchOne('1', { source: true })
  const { content } = await client.download('1')
  for (const input of [source, content]) assert.deepEqual((await simpleParser(input)).attachments[0].content, CONTENT)
})
