'use strict'
// Saves the attachments of an mbox with email-attachment-extractor behind a plain splitter: original.js MBOX DIR
const fs = require('node:fs')
const path = require('node:path')
const { extractAttachments } = require('email-attachment-extractor')

const SEPARATOR = '\nFrom '

/** @param {string} mbox */
async function* messages(mbox) {
  /** @type {Buffer[]} */
  let pieces = []
  let rest = Buffer.alloc(0)
  for await (const chunk of fs.createReadStream(mbox, { highWaterMark: 1 << 20 })) {
    rest = Buffer.concat([rest, chunk])
    for (let at; (at = rest.indexOf(SEPARATOR)) >= 0; rest = rest.subarray(at + 1), pieces = []) {
      yield Buffer.concat([...pieces, rest.subarray(0, at)])
    }
    pieces.push(rest.subarray(0, -SEPARATOR.length))
    rest = rest.subarray(-SEPARATOR.length)
  }
  yield Buffer.concat([...pieces, rest])
}

/** @type {(mbox: string, folder: string) => Promise<void>} */
async function main(mbox, folder) {
  let count = 0
  for await (const entry of messages(mbox)) {
    for (const { content } of await extractAttachments(entry.subarray(entry.indexOf('\n') + 1))) {
      fs.writeFileSync(path.join(folder, String(count++)), content)
    }
  }
}

main(process.argv[2], process.argv[3])
