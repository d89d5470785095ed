'use strict'
const assert = require('node:assert/strict')
const { spawn } = require('node:child_process')
const { EventEmitter, on, once } = require('node:events')
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const { test } = require('node:test')
const { reply, sift } = require('mailsift')
const nodemailer = require('nodemailer')
const { SMTPServer } = require('smtp-server')

const PDF = Buffer.from(`%PDF-1.7\n${'invoice '.repeat(5000)}`)
const LOGO = Buffer.from('89504e470d0a1a0a0000000d49484452000000780000002808060000', 'hex')
const MAIL = {
  from: 'billing@example.com',
  to: 'help@example.org',
  subject: 'Invoice 1042',
  // Fixed, so that sending it again is a retry of the same bytes.
  messageId: '<1042@example.com>',
  date: new Date(0),
  baseBoundary: 'fixed',
  html: '<p>The invoice is attached.</p><p>Regards,<br>Billing<br><img src="cid:logo" width="120" height="40"></p>',
  attachments: [
    { filename: 'invoice.pdf', content: PDF },
    { filename: 'logo.png', content: LOGO, cid: 'logo' },
  ],
}

const SCREENSHOT = Buffer.from('89504e470d0a1a0a0000000d49484452000003200000025808060000', 'hex')

/** Stands in for the outgoing server. `next` resolves to each message that it gets, in turn. */
async function startRelay(t) {
  const events = new EventEmitter()
  const received = on(events, 'mail')
  const relay = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onData: (stream, session, answer) => sift(stream).then((mail) => (events.emit('mail', mail), answer()), answer),
  })
  // The desk is killed with its connection open.
  relay.on('error', () => {})
  await once(relay.listen(0, '127.0.0.1'), 'listening')
  t.after(() => relay.close())
  return { url: `smtp://127.0.0.1:${relay.server.address().port}`, next: async () => (await received.next()).value[0] }
}

async function start(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'smtp-inbox-'))
  const [inbox, relay] = [path.join(folder, 'inbox'), await startRelay(t)]
  const env = { ...process.env, INBOX: inbox, PORT: '0', MAX_BYTES: '200000', RELAY: relay.url }
  const server = spawn(process.execPath, [path.join(__dirname, 'server.js')], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  t.after(() => (server.kill(), fs.rmSync(folder, { recursive: true })))
  const [greeting] = await once(server.stdout, 'data')
  const transport = nodemailer.createTransport({ host: '127.0.0.1', port: Number(/:(\d+),/.exec(greeting)[1]) })
  const tickets = () => foldersIn(inbox).map((ticket) => foldersIn(ticket).map(messageIn))
  return { inbox, server, tickets, nextSent: relay.next, send: (mail) => transport.sendMail(mail) }
}

const foldersIn = (folder) =>
  fs.readdirSync(folder).flatMap((name) => (name.startsWith('.') ? [] : [path.join(folder, name)]))

function messageIn(folder) {
  const files = fs.existsSync(`${folder}/files`) ? fs.readdirSync(`${folder}/files`) : []
  return { ...JSON.parse(fs.readFileSync(`${folder}/message.json`)), folder, files }
}

test('the message is on disk when the answer is 250', { timeout: 30_000 }, async (t) => {
  const { server, tickets, send } = await start(t)
  const { response } = await send(MAIL)
  server.kill('SIGKILL')
  assert.match(response, /^250 /)
  const [[{ folder, files, text }]] = tickets()
  assert.deepEqual([files, text.split('\n')[0]], [['invoice.pdf'], 'The invoice is attached.'])
  assert.deepEqual(fs.readFileSync(`${folder}/files/invoice.pdf`), PDF)
})

test('a person is acknowledged, and a reply adds only its new text and files', { timeout: 30_000 }, async (t) => {
  const { tickets, nextSent, send } = await start(t)
  const html = '<p>It fails here:</p><p><img src="cid:screen"></p><p>Why is that?</p>'
  await send({ ...MAIL, html, attachments: [{ filename: 'screen.png', content: SCREENSHOT, cid: 'screen' }] })
  const sent = await nextSent()
  assert.deepEqual([sent.to[0].address, sent.subject, sent.inReplyTo], [MAIL.from, 'Re: Invoice 1042', MAIL.messageId])
  assert.equal(sent.automatic.kind, 'auto-reply')

  const first = await sift(fs.readFileSync(`${tickets()[0][0].folder}/original.eml`))
  await send(reply(first, { from: MAIL.from, text: 'Here is the log.', attachments: [MAIL.attachments[0]] }))
  await send({ ...reply(sent, { from: MAIL.from, text: 'Any news?' }), references: [] })
  const [ticket, ...others] = tickets()
  const replies = ticket.filter(({ messageId }) => messageId !== MAIL.messageId)
  assert.deepEqual(replies.map(({ text, files }) => [text.trim(), files]).sort(), [
    ['Any news?', []],
    ['Here is the log.', ['invoice.pdf']],
  ])
  assert.deepEqual(others, [])
})

test('a bounce is noted on its ticket, and no machine is answered', { timeout: 30_000 }, async (t) => {
  const { tickets, nextSent, send } = await start(t)
  await send(MAIL)
  const copy = `Received: by mx.example.com\nMessage-ID: ${(await nextSent()).messageId}\n`
  const text = `<${MAIL.from}>: 550 5.1.1 No such user\n\n${copy}`
  await send({ from: 'MAILER-DAEMON@example.com', to: MAIL.to, subject: 'failure notice', text })
  const [bounce] = tickets()[0].flatMap(({ automatic }) => automatic ?? [])
  assert.deepEqual([tickets().length, bounce.kind, bounce.recipients[0].status], [1, 'bounce', '5.1.1'])

  await send({ from: 'ben@example.com', to: MAIL.to, subject: 'Automatic reply: News', text: 'Away.' })
  await send({ from: 'ben@example.com', to: MAIL.to, text: 'No sender.', envelope: { from: '', to: MAIL.to } })
  await send({ from: 'cy@example.com', to: MAIL.to, subject: 'Out of office party', text: 'Come along.' })
  assert.equal((await nextSent()).to[0].address, 'cy@example.com')
  assert.equal(tickets().length, 4)
})

test('a failure to save is temporary, and retries save and acknowledge once', { timeout: 30_000 }, async (t) => {
  const { inbox, tickets, nextSent, send } = await start(t)
  fs.writeFileSync(inbox, 'a file where the folder should be')
  await assert.rejects(send(MAIL), { responseCode: 451 })
  fs.rmSync(inbox)
  await Promise.all([send(MAIL), send(MAIL)])
  assert.deepEqual(
    tickets()
      .flat()
      .map(({ files }) => files),
    [['invoice.pdf']],
  )
  assert.equal((await nextSent()).to[0].address, MAIL.from)
  await send({ from: 'cy@example.com', to: MAIL.to, text: 'Hello.' })
  assert.equal((await nextSent()).to[0].address, 'cy@example.com')
})

test('a message that could never be saved is refused for good', { timeout: 30_000 }, async (t) => {
  const { send } = await start(t)
  await assert.rejects(send({ ...MAIL, text: 'long '.repeat(50_000) }), { responseCode: 552 })
  await assert.rejects(send({ envelope: { from: MAIL.from, to: MAIL.to }, raw: 'no headers' }), { responseCode: 554 })
  assert.match((await send(MAIL)).response, /^250 /)
})
