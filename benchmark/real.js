'use strict'
// `npm run bench -- real FOLDER...`: times each call beside the package that it replaces, on every .eml under the folders.
const fs = require('node:fs')
const path = require('node:path')
const mailsift = require('..')
const { duration, printHead, printRow, size } = require('./support/report')
const { medianTimes } = require('./support/timing')

const [extractor, mailparser] = ['email-attachment-extractor', 'mailparser'].map((name) => require(name))

/** @param {any} replyParser an instance of email-reply-parser */
function callsWith(replyParser) {
  /** @type {Record<string, (raw: Buffer) => Promise<unknown>>} */
  const calls = {
    'email-attachment-extractor': extractor.extractAttachments,
    '`extractAttachments`': (raw) => mailsift.extractAttachments(raw),
    '`extractAttachments`, smart': (raw) => mailsift.extractAttachments(raw, { mode: 'smart' }),
    mailparser: mailparser.simpleParser,
    '`sift`': (raw) => mailsift.sift(raw),
    '`simpleParser`': (raw) => mailsift.simpleParser(raw),
    'mailparser and email-reply-parser': async (raw) =>
      replyParser.parseReply((await mailparser.simpleParser(raw)).text ?? ''),
    '`sift` with `latest`': (raw) => mailsift.sift(raw, { latest: true }),
  }
  return calls
}

/** @param {string[]} folders */
async function main(folders) {
  const paths = folders.flatMap((folder) =>
    fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, `${name}`)),
  )
  const messages = paths.filter((name) => name.endsWith('.eml')).map((name) => fs.readFileSync(name))
  if (messages.length === 0) throw new Error('Name a folder that has .eml files in it.')
  const calls = callsWith(new (await import('email-reply-parser')).default())
  const rounds = Object.values(calls).map((call) => async () => {
    // Real mail has some that a parser refuses.
    for (const raw of messages) await call(raw).catch(() => {})
  })
  const times = await medianTimes(rounds, { rounds: 5, roundMs: 0 })
  printHead(
    `${messages.length} messages, ${size(messages.reduce((sum, raw) => sum + raw.length, 0))}`,
    'Time',
    'Times as fast as the package above',
  )
  let peerTime = 0
  for (const [index, name] of Object.keys(calls).entries()) {
    if (!name.startsWith('`')) peerTime = times[index]
    printRow(name, duration(times[index]), (peerTime / times[index]).toFixed(1))
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
