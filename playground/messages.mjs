// Finds the messages in a chosen file, and what a list shows of each.
import { mboxLengths, read, sift } from './mailsift.mjs'

/** @typedef {{ sender?: import('../index.js').Address, subject?: string, date?: Date }} Summary */
/**
 * A message that can be picked.
 * @typedef {object} Entry
 * @property {File} file
 * @property {{ number: number, start: number, end: number }} [inMbox]
 */

/** A larger file does not fit in a tab twice. */
const MAX_BYTES = 512 << 20
const HEADER_BYTES = 64 << 10

/** @param {Blob} blob */
async function readBlob(blob) {
  if (blob.size > MAX_BYTES) throw Object.assign(new Error('The file is too large'), { code: 'ERR_MAIL_LIMIT' })
  return new Uint8Array(await blob.arrayBuffer())
}

/** @param {Entry} entry */
export async function bytesOf({ file, inMbox }) {
  if (!inMbox) return readBlob(file)
  const bytes = await readBlob(file.slice(inMbox.start, inMbox.end))
  // The blank line after a message is the mailbox's. The library cannot know that of an entry that it is given alone.
  const blankLine = String.fromCharCode(...bytes.subarray(-3)).match(/\n(\r?\n)$/)?.[1] ?? ''
  return bytes.subarray(0, bytes.length - blankLine.length)
}

/** @param {Entry} entry */
export const nameOf = ({ file, inMbox }) => (inMbox ? `${file.name}, message ${inMbox.number}` : file.name)

/**
 * A file that is no mbox, or cannot be read, is one entry. What is wrong with it is said when it is picked.
 * @param {File} file
 * @returns {Promise<Entry[]>}
 */
export async function entriesIn(file) {
  const lengths = await readBlob(file)
    .then((bytes) => mboxLengths(bytes))
    .catch(() => [])
  if (lengths.length < 2) return [{ file }]
  let end = 0
  return lengths.map((length, index) => ({ file, inMbox: { number: index + 1, start: end, end: (end += length) } }))
}

/**
 * @param {Uint8Array} message
 * @returns {Promise<Summary>}
 */
async function summaryOfHeaders(message) {
  const { from, subject, date } = await read(message.subarray(0, HEADER_BYTES), { headersOnly: true })
  const [first] = [from ?? []].flat()
  return {
    sender: first && { name: first.name, address: first.email },
    subject,
    date: date && Number.isFinite(date.getTime()) ? date : undefined,
  }
}

/**
 * A whole file may be in any format, so its headers alone will not do.
 * @param {Uint8Array} bytes
 * @returns {Promise<Summary>}
 */
async function summaryOfFile(bytes) {
  const { from, subject, date } = await sift(bytes)
  return { sender: from, subject, date }
}

/**
 * Each entry with its summary, which is empty if it cannot be read. It holds one file at a time.
 * @param {Entry[]} entries
 * @returns {AsyncGenerator<Entry & Summary>}
 */
export async function* summarize(entries) {
  let [file, bytes] = [/** @type {File | undefined} */ (undefined), new Uint8Array()]
  for (const entry of entries) {
    if (entry.file !== file) bytes = await readBlob((file = entry.file)).catch(() => new Uint8Array())
    const { inMbox } = entry
    const summary = inMbox ? summaryOfHeaders(bytes.subarray(inMbox.start, inMbox.end)) : summaryOfFile(bytes)
    yield { ...entry, ...(await summary.catch(() => ({}))) }
  }
}
