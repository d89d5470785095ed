'use strict'
// Small messages, mailboxes and folders for the tests of extractMailbox and the command.
const { spawn, spawnSync } = require('node:child_process')
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')

const BIN = path.join(__dirname, '../bin/mailsift.js')
const SEPARATOR = 'From ada@example.org Mon Mar  3 09:30:00 2025\n'

const attached = (name, content, type = 'application/pdf') =>
  `Content-Type: ${type}\nContent-Disposition: attachment; filename="${name}"\nContent-Transfer-Encoding: base64\n\n` +
  Buffer.from(content)
    .toString('base64')
    .replace(/.{76}(?=.)/g, '$&\n')

const LOGO =
  'Content-Type: image/png; name="logo.png"\nContent-ID: <logo>\nContent-Disposition: inline\nContent-Transfer-Encoding: base64\n\n' +
  Buffer.from('89504e470d0a1a0a0000000d49484452000000780000002808060000', 'hex').toString('base64')
const SIGNED = ['Content-Type: text/html\n\n<p>Attached.</p><p>Regards,<br>Ada<br><img src="cid:logo"></p>', LOGO]

function mail(subject, parts = [], { date = 'Mon, 3 Mar 2025 09:30:00 +0000', from = 'Ada <ada@example.org>' } = {}) {
  const headers = `From: ${from}\nSubject: ${subject}\n${date ? `Date: ${date}\n` : ''}Message-ID: <id@example.org>\n`
  const body = ['Content-Type: text/plain\n\nHello.', ...parts].map((part) => `--b\n${part}\n`).join('')
  return `${headers}Content-Type: multipart/mixed; boundary=b\n\n${body}--b--\n`
}

const mbox = (messages) => messages.map((message) => `${SEPARATOR}${message.replace(/^>*From /gm, '>$&')}\n`).join('')

/** `count` messages, each with one file of its own, all named alike. */
const numbered = (count, size = 2000) =>
  Array.from({ length: count }, (_, n) => mail(`${n}`, [attached('a.pdf', `${n} `.padEnd(size + (n % 7) * size, 'x'))]))

/** A new folder that holds `files`. */
function folderWith(t, files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailsift-'))
  t.after(() => fs.rmSync(folder, { recursive: true }))
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), content)
  }
  return folder
}

/** The text of each file at any depth, by its path. */
function contents(folder, prefix = '') {
  const entries = fs
    .readdirSync(path.join(folder, prefix), { withFileTypes: true })
    .filter((entry) => !entry.isSymbolicLink())
  const read = (name, entry) =>
    entry.isDirectory() ? contents(folder, `${name}/`) : { [name]: fs.readFileSync(path.join(folder, name), 'utf8') }
  return Object.assign({}, ...entries.map((entry) => read(prefix + entry.name, entry)))
}

const run = (cwd, args, input) =>
  spawnSync(process.execPath, [BIN, ...args], { cwd, input, encoding: 'utf8', timeout: 60_000 })

/** Starts the command with its standard input open. `ended` resolves to its exit code and standard error. */
function start(cwd, args) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd })
  let stderr = ''
  child.stdin.on('error', () => {})
  child.stderr.on('data', (text) => (stderr += text))
  return { child, ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, stderr }))) }
}

const posixOnly = { skip: process.platform === 'win32' }
const linuxOnly = { skip: process.platform !== 'linux' }

module.exports = { BIN, SIGNED, attached, contents, folderWith, linuxOnly, mail, mbox, numbered, posixOnly, run, start }
