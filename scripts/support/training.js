'use strict'
// `training.js COPY FOLDER…`: the work that a profile is made from. COPY is a copy of the package, which may be written to.
const fs = require('node:fs')
const path = require('node:path')
const zlib = require('node:zlib')
const { generate } = require('../../benchmark/mailbox/generate')
const { main, run } = require('./shell')

const [copy, ...folders] = process.argv.slice(2)
/** @type {typeof import('../..')} */
const mailsift = require(copy)

/** With too few, code that real mail needs is taken for cold. */
const MIN_MESSAGES = 100

/** @type {Array<(raw: Buffer) => Promise<unknown>>} */
const CALLS = [
  (raw) => mailsift.extractAttachments(raw),
  (raw) => mailsift.extractAttachments(raw, { mode: 'smart' }),
  (raw) => mailsift.simpleParser(raw),
  (raw) => mailsift.read(raw),
  async (raw) => {
    const mail = await mailsift.sift(raw)
    mailsift.linkImages(mail)
    return mailsift.build(mail)
  },
]

main(async () => {
  let messages = 0
  for (const folder of folders) {
    for (const name of fs.readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
      if (!/\.(eml|msg|dat)$/i.test(name)) continue
      const raw = fs.readFileSync(path.join(folder, name))
      messages++
      // Real mail has some that a call refuses.
      for (const call of CALLS) await call(raw).catch(() => {})
    }
  }
  if (messages < MIN_MESSAGES)
    throw new Error(`Training needs at least ${MIN_MESSAGES} real messages, and the folders hold ${messages}.`)
  for await (const item of mailsift.siftMailbox(folders)) void item

  const mbox = path.join(copy, 'mail.mbox')
  generate(mbox, 20e6)
  fs.writeFileSync(`${mbox}.gz`, zlib.gzipSync(fs.readFileSync(mbox)))
  run(process.execPath, [path.join(copy, 'bin/mailsift.js'), 'extract', `${mbox}.gz`, '-qo', path.join(copy, 'files')])
})
