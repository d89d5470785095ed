'use strict'
// Tickets on disk: a folder for each, with a folder for each of its messages, and an index from message ids to tickets.
const { createHash } = require('node:crypto')
const fs = require('node:fs/promises')
const path = require('node:path')
const { saveAttachments } = require('mailsift')

const INBOX = process.env.INBOX ?? 'inbox'
const INDEX = path.join(INBOX, '.ids')

/** @param {string | Buffer} content */
const hash = (content) => createHash('sha256').update(content).digest('hex').slice(0, 32)

/**
 * The ticket of the first of these message ids that has one.
 * @param {string[]} ids
 */
async function ticketOf(ids) {
  for (const id of ids) {
    try {
      return await fs.readFile(path.join(INDEX, hash(id), 'ticket'), 'utf8')
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'ENOENT') throw error
    }
  }
}

/**
 * An id keeps its first ticket, so that a sender who reuses one cannot draw another's replies away.
 * @type {(id: string, ticket: string) => Promise<boolean>}
 */
const remember = (id, ticket) =>
  publish(path.join(INDEX, hash(id)), [{ filename: 'ticket', content: Buffer.from(ticket) }])

/**
 * @param {string} ticket
 * @param {string} name of the message's folder
 * @param {{ raw: Buffer, record: object, files: import('mailsift').MailFile[] }} message
 * @returns {Promise<boolean>} false if it was saved before
 */
function save(ticket, name, { raw, record, files }) {
  const own = [
    { filename: 'message.json', content: Buffer.from(JSON.stringify(record, null, 2)) },
    { filename: 'original.eml', content: raw },
  ]
  return publish(path.join(INBOX, ticket, name), own, files)
}

/**
 * Makes a folder appear whole or not at all.
 * @param {string} folder
 * @param {{ filename: string, content: Buffer }[]} own
 * @param {import('mailsift').MailFile[]} [files] these go in `files/`, as a sender chose their names
 * @returns {Promise<boolean>} false if it was there already
 */
async function publish(folder, own, files = []) {
  await fs.mkdir(path.dirname(folder), { recursive: true })
  const staging = await fs.mkdtemp(path.join(INBOX, '.partial-'))
  try {
    await saveAttachments(own, staging)
    if (files.length > 0) await saveAttachments(files, path.join(staging, 'files'))
    const isNew = await fs.rename(staging, folder).then(
      () => true,
      (error) =>
        fs.access(folder).then(
          () => false,
          () => Promise.reject(error),
        ),
    )
    await Promise.all([path.dirname(folder), INBOX].map(syncFolder))
    return isNew
  } finally {
    await fs.rm(staging, { recursive: true, force: true })
  }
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

module.exports = { INBOX, hash, remember, save, ticketOf }
