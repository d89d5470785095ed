'use strict'
const assert = require('node:assert/strict')
const { spawn } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const { test } = require('node:test')
const nodemailer = require('nodemailer')

const PDF = Buffer.from(`%PDF-1.7\n${'invoice '.repeat(5000)}`)
const LOGO = Buffer.from('89504e470d0a1a0a0000000d49484452000000780000002808060000', 'hex')
const MAIL = {
  from: 'billing@example.com',
  to: 'invoices@example.org',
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

async function start(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'smtp-inbox-'))
  const inbox = path.join(folder, 'inbox')
  const env = { ...process.env, INBOX: inbox, PORT: '0', MAX_BYTES: '200000' }
  const server = spawn(process.execPath, [path.join(__dirname, 'server.js')], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  t.after(() => (server.kill(), fs.rmSync(folder, { recursive: true })))
  const [greeting] = await once(server.stdout, 'data')
  const transport = nodemailer.createTransport({ host: '127.0.0.1', port: Number(/:(\d+),/.exec(greeting)[1]) })
  const saved = () => fs.readdirSync(inbox).map((id) => fs.readdirSync(path.join(inbox, id)))
  return { inbox, server, saved, send: (mail) => transport.sendMail(mail) }
}

test('the files are on disk when the answer is 250', { timeout: 30_000 }, async (t) => {
  const { inbox, server, saved, send } = await start(t)
  const { response } = await send(MAIL)
  server.kill('SIGKILL')
  assert.match(response, /^250 /)
  assert.deepEqual(saved(), [['invoice.pdf']])
  assert.deepEqual(fs.readFileSync(path.join(inbox, response.split(' ').at(-1), 'invoice.pdf')), PDF)
})

test('a failure to save is temporary, and retries save the files once', { timeout: 30_000 }, async (t) => {
  const { inbox, saved, send } = await start(t)
  fs.writeFileSync(inbox, 'a file where the folder should be')
  await assert.rejects(send(MAIL), { responseCode: 451 })
  fs.rmSync(inbox)
  await Promise.all([send(MAIL), send(MAIL)])
  assert.deepEqual(saved(), [['invoice.pdf']])
})

test('a message that could never be saved is refused for good', { timeout: 30_000 }, async (t) => {
  const { send } = await start(t)
  await assert.rejects(send({ ...MAIL, text: 'long '.repeat(50_000) }), { responseCode: 552 })
  await assert.rejects(send({ envelope: { from: MAIL.from, to: MAIL.to }, raw: 'no headers' }), { responseCode: 554 })
  assert.match((await send(MAIL)).response, /^250 /)
})
