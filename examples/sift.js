'use strict'
// Prints a message's new text, and which of its files are kept: `node examples/sift.js [message.eml]`.
const fs = require('node:fs')
const path = require('node:path')
const { sift } = require('..')

/** All of a message is the sender's text, and must not reach the terminal as control characters. */
const printable = (/** @type {string} */ text) => text.replace(/\p{Cc}/gu, '?')

async function main(file = path.join(__dirname, 'sample.eml')) {
  const { from, subject, latest, attachments, dropped } = await sift(fs.createReadStream(file), { latest: true })
  const row =
    (/** @type {string} */ verdict) =>
    (/** @type {import('..').MailFile} */ { filename = '', reason }) =>
      `${verdict}  ${filename.padEnd(16)}  ${reason}`
  const lines = [`From: ${from?.address ?? ''}`, `Subject: ${subject ?? ''}`, '', ...latest.text.split('\n'), '']
  lines.push(...attachments.map(row('kept   ')), ...dropped.map(row('dropped')))
  console.log(lines.map(printable).join('\n'))
}

main(process.argv[2]).catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
