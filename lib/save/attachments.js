'use strict'
// `saveAttachments`.
const path = require('node:path')
const { fileURLToPath } = require('node:url')
const native = require('../native')
const { resultOf } = require('../boundary/answer')
const { wrongType } = require('../boundary/errors')
const { sourceOf } = require('../boundary/bytes')
const { Loan } = require('../boundary/loan')

/** @type {typeof import('../../types/extract').saveAttachments} */
async function saveAttachments(attachments, directory) {
  if (!Array.isArray(attachments)) throw wrongType('attachments', 'an array', attachments)
  const folder = directory instanceof URL ? fileURLToPath(directory) : directory
  if (typeof folder !== 'string' || folder === '') throw wrongType('directory', 'a path that is not empty', directory)

  // All are checked first, so that a wrong one does not leave half of them written.
  const files = Array.from(attachments, (attachment, index) => {
    const name = attachment?.filename ?? ''
    const source = sourceOf(attachment?.content)
    if (typeof name !== 'string') throw wrongType(`attachments[${index}].filename`, 'a string', name)
    if (source === undefined)
      throw wrongType(`attachments[${index}].content`, 'a Buffer, Uint8Array or string', attachment?.content)
    return { name, loan: new Loan(source), isIncomplete: Boolean(attachment.incomplete) }
  })

  // Resolved now, as the working directory may change before the last write.
  const absolute = path.resolve(folder)
  const paths = []
  for (const { name, loan, isIncomplete } of files) {
    const saved = native.saveFile(absolute, name, loan.bytes(), isIncomplete, loan.checksums)
    paths.push(path.join(folder, await resultOf(saved)))
  }
  await resultOf(native.syncFolder(absolute))
  return paths
}

module.exports = { saveAttachments }
