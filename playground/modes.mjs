// Reads one message in both modes, and finds the files on which they differ.
import { extractAttachments, extractAttachmentsWithLog, sift, toEml } from './mailsift.mjs'

/**
 * A row of a column. `isOnlyHere` says that this mode keeps it, and the other does not.
 * @typedef {import('../index.js').ExtractedAttachment & { kept: boolean, reason: string, isOnlyHere?: boolean }} Part
 */
/** @typedef {{ parts: Part[], notes: string[] }} Column */
/** @typedef {Awaited<ReturnType<typeof readBothWays>>} Reading */

const WRAPPERS = {
  tnef: 'a winmail.dat',
  msg: 'an attached Outlook message',
  message: 'an attached message',
  smime: 'signed mail',
  uuencode: 'uuencoded text',
  archive: 'an archive',
}

/**
 * @param {Uint8Array} bytes
 * @param {boolean} isMboxEntry
 */
export async function readBothWays(bytes, isMboxEntry) {
  const mail = await sift(bytes, { latest: true })
  const { eml, isDamaged } = await convert(bytes)
  // Classic mode takes an mbox for one message, and would leave the `>From` quoting in its files.
  const isQuoted = isMboxEntry || new TextDecoder().decode(bytes.subarray(0, 5)) === 'From '
  const classic = await classicParts(isQuoted && eml ? eml : bytes)
  const smart = [
    ...mail.attachments.map((file) => ({ ...file, kept: true })),
    ...mail.dropped.map((file) => ({ ...file, kept: false })),
  ]
  await markDifferences(smart, classic)

  const isDoubtful = isDamaged || mail.warnings.length > 0
  const noFiles =
    smart.length + classic.length > 0
      ? undefined
      : isDoubtful
        ? 'No files could be read.'
        : 'This message has no files.'
  return {
    mail,
    size: bytes.length,
    eml,
    isDamaged,
    smart: {
      parts: smart,
      notes: smart.length > 0 ? [] : [noFiles ?? 'Smart mode takes none of its parts for a file.'],
    },
    classic: { parts: classic, notes: noFiles ? [noFiles] : classicNotes(mail, classic) },
  }
}

/**
 * `eml` is absent if the file is an .eml already, or cannot be made one. `isDamaged` is for an Outlook file.
 * @param {Uint8Array} bytes
 * @returns {Promise<{ eml?: Uint8Array, isDamaged: boolean }>}
 */
async function convert(bytes) {
  try {
    const eml = await toEml(bytes)
    const isSame = eml.length === bytes.length && eml.every((byte, index) => byte === bytes[index])
    return { eml: isSame ? undefined : eml, isDamaged: false }
  } catch (/** @type {any} */ error) {
    return { isDamaged: error.code === 'ERR_MAIL_DAMAGED' }
  }
}

/**
 * @param {Uint8Array} bytes
 * @returns {Promise<Part[]>}
 */
async function classicParts(bytes) {
  const { attachments, filterLog } = await extractAttachmentsWithLog(bytes)
  // The log has no contents. With every type listed, no filter applies, so there is a file for each of its entries.
  const alwaysIncludeContentTypes = [...new Set(filterLog.map(({ contentType }) => contentType.split(';')[0].trim()))]
  const files =
    attachments.length === filterLog.length
      ? attachments
      : await extractAttachments(bytes, { alwaysIncludeContentTypes })
  return filterLog.map(({ kept, reason }, index) => ({ ...files[index], kept, reason }))
}

/**
 * @param {import('../index.js').Mail} mail
 * @param {Part[]} classic
 */
function classicNotes({ attachments }, classic) {
  const kinds = new Set(attachments.flatMap(({ origin }) => origin?.[0].kind ?? []))
  if (kinds.size + classic.length === 0) return ['Classic mode does not see the files of this message.']
  return [...kinds].map((kind) => `Classic mode does not look inside ${WRAPPERS[kind]}.`)
}

/** @param {Part} part */
const checksumOf = async ({ content }) =>
  new Uint32Array(await crypto.subtle.digest('SHA-256', /** @type {BufferSource} */ (content))).join()

/**
 * Pairs each part with itself in the other mode, and sets `isOnlyHere`.
 * @param {Part[]} smart
 * @param {Part[]} classic
 */
async function markDifferences(smart, classic) {
  const all = [...smart, ...classic]
  /** @type {Map<Part, string>} */
  const checksums = new Map()
  for (const part of all) checksums.set(part, await checksumOf(part))
  /** @param {Part} part */
  const placeOf = ({ origin = [], originalFilename, filename }) => `${origin.length} ${originalFilename ?? filename}`
  /** Smart mode may mend a part's name or its bytes. The surest match goes first. @type {((part: Part) => unknown)[]} */
  const keys = [(part) => `${checksums.get(part)} ${placeOf(part)}`, (part) => checksums.get(part), placeOf]

  /** @type {Map<Part, Part>} */
  const twins = new Map()
  for (const keyOf of keys) {
    /** @type {Map<unknown, Part[]>} */
    const unpaired = new Map()
    for (const part of classic.filter((part) => !twins.has(part))) {
      const key = keyOf(part)
      if (!unpaired.has(key)) unpaired.set(key, [])
      unpaired.get(key)?.push(part)
    }
    for (const part of smart.filter((part) => !twins.has(part))) {
      const twin = unpaired.get(keyOf(part))?.shift()
      if (twin) twins.set(part, twin).set(twin, part)
    }
  }
  for (const part of all) part.isOnlyHere = part.kept && !twins.get(part)?.kept
}
