'use strict'
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')

/**
 * Gives `work` a new folder, and removes it afterwards.
 * @template T
 * @param {(folder: string) => T | Promise<T>} work
 */
async function inTemporaryFolder(work) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailsift-benchmark-'))
  try {
    return await work(folder)
  } finally {
    fs.rmSync(folder, { recursive: true })
  }
}

module.exports = { inTemporaryFolder }
