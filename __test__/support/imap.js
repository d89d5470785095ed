'use strict'
// As much of an IMAP server, on loopback, as lets ImapFlow fetch one message.
const { once } = require('node:events')
const net = require('node:net')
const readline = require('node:readline')
const { ImapFlow } = require('imapflow')

/** The options of a test that uses ImapFlow. */
const needsImapFlow = { skip: parseInt(process.versions.node) < 20 && 'ImapFlow needs Node 20' }

function untagged(command, raw) {
  if (/^CAPABILITY/.test(command)) return '* CAPABILITY IMAP4rev1\r\n'
  if (/^LIST/.test(command)) return '* LIST () "/" INBOX\r\n'
  if (/^SELECT/.test(command)) return '* 1 EXISTS\r\n* OK [UIDVALIDITY 1] ok\r\n'
  if (!/FETCH 1 /.test(command)) return ''
  const [, start, length = Infinity] = /<(\d+)\.(\d+)>/.exec(command) ?? []
  const piece = raw.slice(Number(start ?? 0), Number(start ?? 0) + Number(length))
  const section = start === undefined ? 'BODY[]' : `BODY[]<${start}>`
  return `* 1 FETCH (UID 1 RFC822.SIZE ${raw.length} ${section} {${piece.length}}\r\n${piece})\r\n`
}

/** A client whose inbox is open, and holds `raw`, which is ASCII, as UID 1. */
async function imapClient(t, raw) {
  const server = net.createServer((socket) => {
    socket.write('* OK ready\r\n')
    const commands = readline.createInterface(socket).on('error', () => {})
    commands.on('line', (line) => {
      const [, tag, command] = /^(\S+) (.*)/.exec(line)
      socket.write(`${untagged(command, raw)}${tag} OK done\r\n`)
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close())
  const { port } = server.address()
  const client = new ImapFlow({ host: '127.0.0.1', port, secure: false, auth: { user: 'a', pass: 'b' }, logger: false })
  t.after(() => client.close())
  await client.connect()
  await client.mailboxOpen('INBOX')
  return client
}

module.exports = { imapClient, needsImapFlow }
