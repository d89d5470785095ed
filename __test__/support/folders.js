'use strict'
// Temporary folders for the tests, and what is in them.
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')

/** A new folder, which is removed when the test `t` ends. */
function temporaryFolder(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailsift-test-'))
  // Windows keeps a folder while a file in it is open, and the threads of a stopped mailbox close theirs a moment later.
  t.after(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  return folder
}

/** `files` has the content of each file by its path. Returns `folder`. */
function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), content)
  }
  return folder
}

const folderWith = (t, files = {}) => writeFiles(temporaryFolder(t), files)

const textAt = (...where) => fs.readFileSync(path.resolve(...where), 'utf8')

/** The text of each file at any depth, by its path. Symbolic links are left out. */
function contents(folder, prefix = '') {
  const entries = fs
    .readdirSync(path.join(folder, prefix), { withFileTypes: true })
    .filter((entry) => !entry.isSymbolicLink())
  const read = (name, entry) => (entry.isDirectory() ? contents(folder, `${name}/`) : { [name]: textAt(folder, name) })
  return Object.assign({}, ...entries.map((entry) => read(prefix + entry.name, entry)))
}

module.exports = { contents, folderWith, temporaryFolder, textAt, writeFiles }
