// Runs one mode on a message, and pairs each verdict with its bytes.
import { extractAttachmentsWithLog, isImageType } from './mailsift.mjs'

/** @typedef {import('../index.js').FilterLogEntry & { file?: import('../index.js').ExtractedAttachment, image?: Uint8Array }} Part */
/** @typedef {{ parts: Part[], notes: string[], message?: import('../index.js').MessageSummary }} Sifted */

/**
 * Files come in the order of the log's entries that were kept.
 * @param {import('../index.js').ExtractResult} result
 * @returns {Part[]}
 */
function partsOf({ attachments, filterLog }) {
  const files = attachments.values()
  return filterLog.map((entry) => ({ ...entry, file: entry.kept ? files.next().value : undefined }))
}

/**
 * @param {Uint8Array} bytes
 * @param {'classic' | 'smart'} mode
 * @returns {Promise<Sifted>}
 */
export async function sift(bytes, mode) {
  try {
    const result = await extractAttachmentsWithLog(bytes, { mode })
    const parts = partsOf(result)
    // A dropped part is never decoded, so its picture takes a second run that keeps every image.
    const imageTypes = [...new Set(parts.map((part) => part.contentType).filter(isImageType))]
    const again = partsOf(await extractAttachmentsWithLog(bytes, { mode, alwaysIncludeContentTypes: imageTypes }))
    const images = again.filter((part) => isImageType(part.contentType)).values()
    for (const part of parts) if (isImageType(part.contentType)) part.image = images.next().value?.file?.content
    return { parts, notes: (result.warnings ?? []).map((warning) => warning.message), message: result.message }
  } catch (/** @type {any} */ error) {
    return { parts: [], notes: [`${error.message} (${error.code})`] }
  }
}
