'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { simpleParser } = require('mailparser')
const { build } = require('..')
const { randomData, seeded } = require('./support/random')

const KINDS = { nameless: { name: '' }, types: ['image/png', 'application/pdf', 'message/rfc822', undefined] }

/** What every reader must agree on. Inline images move next to the HTML, so the files are sorted. */
function essence({ from, to, cc, subject, date, text, html, attachments }) {
  const mailboxes = (list) => [list ?? []].flat().map(({ name, email }) => [name ?? '', email])
  const lines = (body) => (body || '').replaceAll('\r\n', '\n')
  return {
    addresses: [from, to, cc].map(mailboxes),
    subject,
    date,
    bodies: [text, html].map(lines),
    files: (attachments ?? []).map(({ name, data }) => [name, data.toString('hex')]).sort(),
  }
}

/** Each reader gives a message in the form that `build` takes. */
const readers = {
  async mailparser(eml) {
    const mail = await simpleParser(eml, { skipHtmlToText: true, skipTextToHtml: true, keepCidLinks: true })
    const [from, to, cc] = [mail.from, mail.to, mail.cc].map((list) =>
      list?.value.map(({ name, address }) => ({ name, email: address })),
    )
    const attachments = mail.attachments.map(({ filename, content }) => ({ name: filename, data: content }))
    return { ...mail, from, to, cc, attachments }
  },
}

for (const [name, read] of Object.entries(readers)) {
  test(`${name} reads the same addresses, subject, bodies, names and bytes from random messages`, async () => {
    for (let seed = 1; seed <= 300; seed++) {
      const data = randomData(seeded(seed), KINDS)
      const eml = await build(data)
      assert.deepEqual(essence(await read(eml)), essence(data), `seed ${seed}`)
      assert.ok(eml.endsWith('\r\n'), `seed ${seed}`)
      // Only a first word that cannot be split may pass 78, by the length of its header's name.
      for (const line of eml.split('\r\n'))
        assert.match(line, /^(?:Subject: |From: |To: |Cc: |Content-Location: )?[\t -~]{0,78}$/, `seed ${seed}`)
    }
  })
}
