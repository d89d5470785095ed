'use strict'
// Prints what is kept and dropped from a message: `node examples/sift.js [message.eml]`.
const fs = require('node:fs')
const path = require('node:path')
const { extractAttachmentsWithLog } = require('..')

/** A name is the sender's text, and must not reach the terminal as control characters. */
const printable = (/** @type {string} */ text) => text.replace(/\p{Cc}/gu, '?')

async function main(file = path.join(__dirname, 'sample.eml')) {
  for (const mode of /** @type {const} */ (['classic', 'smart'])) {
    const { filterLog } = await extractAttachmentsWithLog(fs.readFileSync(file), { mode })
    console.log(mode)
    for (const { kept, filename = '(no name)', reason } of filterLog) {
      console.log(printable(`  ${kept ? 'kept   ' : 'dropped'}  ${filename.padEnd(16)}  ${reason}`))
    }
  }
}

main(process.argv[2]).catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
