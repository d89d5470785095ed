'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { simpleParser } = require('mailparser')
const { build } = require('..')
const { seeded } = require('./mime-random')

function randomData(random) {
  const mailbox = (index) => ({ name: random.below(4) ? random.words(6) : '', email: `user${index}@example.org` })
  return {
    from: mailbox(0),
    to: [mailbox(1), ...random.list(5, mailbox)],
    cc: random.list(2, mailbox),
    subject: random.words(25) + random.pick(['', '', ' ', '  x', ' =?utf-8?Q?a?=']),
    date: new Date(random.below(2 ** 31) * 1000),
    text: random.below(4) ? random.lines(4) : '',
    html: random.below(2) ? `<p>${random.lines(4)}</p>` : '',
    attachments: random.list(4, (index) => ({
      name: `${index} ${random.words(12)}.bin`,
      contentType: random.pick(['image/png', 'application/pdf', 'message/rfc822', undefined]),
      data: random.below(5) ? random.bytes(400) : Buffer.from('Subject: inner\r\n\r\n--x\r\n'),
      ...random.pick([{}, {}, { cid: `id${index}@x` }, { contentType: 'image/gif', inline: true }]),
    })),
  }
}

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
      const data = randomData(seeded(seed))
      const eml = await build(data)
      assert.deepEqual(essence(await read(eml)), essence(data), `seed ${seed}`)
      assert.ok(eml.endsWith('\r\n'), `seed ${seed}`)
      // Only a first word that cannot be split may pass 78, by the length of its header's name.
      for (const line of eml.split('\r\n'))
        assert.match(line, /^(?:Subject: |From: |To: |Cc: |Content-Location: )?[\t -~]{0,78}$/, `seed ${seed}`)
    }
  })
}
