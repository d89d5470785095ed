'use strict'
// What text from a message or a caller must not be able to do to a file or a header.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { simpleParser } = require('mailparser')
const { BodyCT, build, read } = require('..')
const { EML_UNPACK, outputOfNode } = require('./support/commands')
const { temporaryFolder, textAt } = require('./support/folders')
const { file, mail, mixed, part } = require('./support/mail')

test('eml-unpack spares its input', async (t) => {
  const folder = temporaryFolder(t)
  const message = mixed(file('message.eml', { content: Buffer.alloc(70_000, 'ab') }), file('empty', { content: '' }))
  fs.writeFileSync(path.join(folder, 'message.eml'), message)
  outputOfNode([EML_UNPACK, '--json', 'message.eml', '.'], { cwd: folder })
  assert.deepEqual([textAt(folder, 'message.eml'), textAt(folder, 'message (2).eml').length], [message, 70_000])
  assert.equal(textAt(folder, 'manifest.json'), JSON.stringify(await read(message)))
})

test('a name that looks encoded adds no recipient', async () => {
  const eml = await build({
    to: { name: '=?UTF-8?Q?=C3=A4<e@example.net>,?=', email: 'a@example.org' },
    attachments: false,
  })
  assert.deepEqual(
    (await simpleParser(eml)).to.value.map(({ address }) => address),
    ['a@example.org'],
  )
})

test("a header's name cannot write another header", () => {
  for (const name of ['Bcc: e@example.net, X', ' X']) {
    assert.throws(() => new BodyCT('text/plain').appendHeaders([{ name, value: 'a' }]), {
      code: 'ERR_MIME_HEADER_INJECTION',
    })
  }
})

test('read loses neither a file with no blank line before it nor Latin-1 that is labelled ASCII', async () => {
  const { attachments } = await read(mixed(`${file('a.pdf', { content: 'ABC' }).replace('\r\n\r\n', '\r\n')}\r\n`))
  assert.equal(String(attachments[0].data), 'ABC')
  assert.equal(
    (await read(Buffer.from(mail(part(['Content-Type: text/plain; charset=us-ascii'], 'Tür')), 'latin1'))).text,
    'Tür',
  )
})
