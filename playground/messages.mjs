// Finds the messages in the chosen files, and reads one in both modes.
import { extractAttachmentsWithLog, mboxLengths, read, sift } from './mailsift.mjs'

/** @typedef {{ label: string, name: string, blob: Blob }} Entry a message that can be picked */
/**
 * A row of a column.
 * @typedef {{ filename?: string, kept: boolean, reason: string, contentType: string, size: number, content?: Uint8Array,
 *   origin?: import('../index.js').Container[], incomplete?: true }} Part
 */

/** A larger file does not fit in a tab twice. */
const MAX_BYTES = 512 << 20
const HEADER_BYTES = 64 << 10
const WRAPPERS = {
  tnef: 'a winmail.dat',
  msg: 'an attached Outlook message',
  message: 'an attached message',
  smime: 'signed mail',
  uuencode: 'uuencoded text',
  archive: 'an archive',
}

/**
 * @param {File} file
 * @param {() => Promise<void>} pause lets the page be drawn
 * @returns {Promise<Entry[]>}
 */
export async function messagesIn(file, pause) {
  const whole = [{ label: file.name, name: file.name, blob: file }]
  // What is wrong with a file is said when it is picked.
  const bytes = await bytesOf(file).catch(() => undefined)
  const lengths = bytes ? mboxLengths(bytes) : []
  if (!bytes || lengths.length < 2) return whole
  const entries = []
  let start = 0
  for (const [index, length] of lengths.entries()) {
    const head = bytes.subarray(start, start + Math.min(length, HEADER_BYTES))
    const { from, subject } = await read(head, { headersOnly: true, addressFormat: 'string' }).catch(() => ({
      from: '',
      subject: '',
    }))
    const name = `${file.name}, message ${index + 1}`
    entries.push({
      label: [name, from, subject].filter(Boolean).join(' · '),
      name,
      blob: file.slice(start, (start += length)),
    })
    if (index % 200 === 199) await pause()
  }
  return entries
}

/** @param {Blob} blob */
async function bytesOf(blob) {
  if (blob.size > MAX_BYTES) throw Object.assign(new Error('The file is too large'), { code: 'ERR_MAIL_LIMIT' })
  return new Uint8Array(await blob.arrayBuffer())
}

/** @param {Blob} blob */
export async function readBothWays(blob) {
  const bytes = await bytesOf(blob)
  const mail = await sift(bytes)
  /** @type {Part[]} */
  const parts = [mail.attachments, mail.dropped].flatMap((files) =>
    files.map((file) => ({ ...file, kept: files === mail.attachments })),
  )
  const smart = { parts, notes: mail.warnings.map(({ message }) => message) }
  return { mail, smart, classic: await classicOf(bytes, mail, parts) }
}

/**
 * @param {Uint8Array} bytes
 * @param {import('../index.js').Mail} mail
 * @param {Part[]} smartParts
 * @returns {Promise<{ parts: Part[], notes: string[] }>}
 */
async function classicOf(bytes, mail, smartParts) {
  const { attachments, filterLog } = await extractAttachmentsWithLog(bytes)
  const files = attachments.values()
  // Classic mode decodes no dropped part, so its picture is taken from the other column.
  /** @param {import('../index.js').FilterLogEntry} entry */
  const twinOf = ({ size, contentType }) =>
    smartParts.find((part) => part.size === size && part.contentType === contentType)
  const parts = filterLog.map((entry) => ({
    ...entry,
    ...(entry.kept ? files.next().value : { content: twinOf(entry)?.content }),
  }))
  const kinds = new Set(mail.attachments.flatMap(({ origin }) => origin?.[0].kind ?? []))
  const notes = [...kinds].map((kind) => `Classic mode does not look inside ${WRAPPERS[kind]}.`)
  if (notes.length + parts.length === 0 && mail.attachments.length > 0)
    notes.push('Classic mode does not see the files of this message.')
  return { parts, notes }
}
