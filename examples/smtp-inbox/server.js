'use strict'
// An SMTP server that answers 250 only once the files of the message are on disk.
const { createHash } = require('node:crypto')
const fs = require('node:fs/promises')
const path = require('node:path')
const { SMTPServer } = require('smtp-server')
const { saveAttachments, sift } = require('mailsift')

const INBOX = process.env.INBOX ?? 'inbox'
const PORT = Number(process.env.PORT ?? 2525)
const MAX_BYTES = Number(process.env.MAX_BYTES ?? 50_000_000)

/** @type {(responseCode: number, message: string) => Error} */
const reply = (responseCode, message) => Object.assign(new Error(message), { responseCode })

/**
 * The folder is named after the message and appears whole or not at all, so a sender's retry saves nothing twice.
 * @param {Buffer} raw
 */
async function save(raw) {
  const { attachments: files } = await sift(raw)
  if (files.length === 0) return 'no files'
  const id = createHash('sha256').update(raw).digest('hex').slice(0, 32)
  await fs.mkdir(INBOX, { recursive: true })
  const staging = await fs.mkdtemp(path.join(INBOX, '.partial-'))
  try {
    await saveAttachments(files, path.join(staging, id))
    await fs.rename(path.join(staging, id), path.join(INBOX, id)).catch(async (error) => {
      // That is fine if an earlier delivery made the folder.
      await fs.access(path.join(INBOX, id)).catch(() => Promise.reject(error))
    })
    await syncFolder(INBOX)
  } finally {
    await fs.rm(staging, { recursive: true, force: true })
  }
  return `${files.length} saved in ${id}`
}

/**
 * Makes a rename last through a power cut. Windows cannot sync a folder.
 * @param {string} folder
 */
async function syncFolder(folder) {
  if (process.platform === 'win32') return
  const handle = await fs.open(folder)
  await handle.sync().finally(() => handle.close())
}

/** @param {import('smtp-server').SMTPServerDataStream} stream */
async function receive(stream) {
  const chunks = []
  // The stream must be read to its end before any answer.
  for await (const chunk of stream) if (!stream.sizeExceeded) chunks.push(chunk)
  if (stream.sizeExceeded) throw reply(552, 'The message is too large')
  try {
    return await save(Buffer.concat(chunks))
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error)
    console.error(`not saved: ${message}`)
    // These would fail again, so the sender is told at once. For anything else, the sender keeps the message.
    if (code === 'ERR_MAIL_LIMIT' || code === 'ERR_NOT_EMAIL') throw reply(554, 'The message cannot be read')
    throw reply(451, 'The files could not be saved; try again later')
  }
}

const server = new SMTPServer({
  size: MAX_BYTES,
  disabledCommands: ['AUTH', 'STARTTLS'],
  disableReverseLookup: true,
  onData(stream, session, answer) {
    receive(stream).then((result) => (console.log(result), answer(null, `OK: ${result}`)), answer)
  },
})
server.on('error', (error) => {
  console.error(error.message)
  if (!server.server.listening) process.exitCode = 1
})
server.listen(PORT, '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.server.address())
  console.log(`listening on smtp://127.0.0.1:${port}, saving to ${INBOX}`)
})
