'use strict'
// The usual ways of calling mailparser. `check:install` tries mailsift under that name.
const assert = require('node:assert/strict')
const { once } = require('node:events')
const { buffer } = require('node:stream/consumers')
const { test } = require('node:test')
const nodemailer = require('nodemailer')
const { SMTPServer } = require('smtp-server')
const mailsift = require('..')
const { imapClient, needsImapFlow } = require('./support/imap')
const { file, mixed, text } = require('./support/mail')

const CONTENT = Buffer.alloc(200_000, 'invoice')
const RAW = mixed(text(), file('a.pdf', { content: CONTENT }))

async function deliver(t, onData) {
  const server = new SMTPServer({ disabledCommands: ['AUTH', 'STARTTLS'], disableReverseLookup: true, onData })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close())
  const transport = nodemailer.createTransport({ host: '127.0.0.1', port: server.server.address().port })
  await transport.sendMail({ envelope: { from: 'a@example.com', to: 'b@example.org' }, raw: RAW })
}

test('the paths under lib/ resolve', async () => {
  for (const ending of ['', '.js']) {
    assert.equal(require(`mailsift/lib/simple-parser${ending}`), mailsift.simpleParser)
    assert.equal(require(`mailsift/lib/mail-parser${ending}`), mailsift.MailParser)
  }
  const [StreamHash, facts] = [require('mailsift/lib/stream-hash'), {}]
  await buffer(new StreamHash(facts).end('abc'))
  assert.deepEqual(facts, { checksum: '900150983cd24fb0d6963f7d28e17f72', size: 3 })
})

test("smtp-server's stream goes to simpleParser, or is piped into MailParser", async (t) => {
  const { MailParser, simpleParser } = mailsift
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

test("ImapFlow's source and its download go to simpleParser", needsImapFlow, async (t) => {
  const { simpleParser } = mailsift
  const client = await imapClient(t, RAW)
  const { source } = await client.fetchOne('1', { source: true })
  const { content } = await client.download('1')
  for (const input of [source, content]) assert.deepEqual((await simpleParser(input)).attachments[0].content, CONTENT)
})
