'use strict'
// A mailing list's archive, as a git repository in which each blob is one message.
const { spawnSync } = require('node:child_process')
const { siftSync } = require('../..')

/** So many blobs are read with one call of git. */
const BATCH = 500

/**
 * @typedef {import('../../types/sift').Mail} Mail
 * @typedef {{ blob: string, raw: Buffer }} Entry
 */

/**
 * @param {string} archive
 * @param {string[]} args
 * @param {string} [input]
 */
function catFile(archive, args, input) {
  const run = spawnSync('git', ['-C', archive, 'cat-file', ...args], { input, maxBuffer: 2 ** 31 })
  if (run.status !== 0) throw new Error(`cannot read ${archive}: ${run.error ?? run.stderr}`)
  return run.stdout
}

/** @param {string} archive */
function allBlobs(archive) {
  const objects = String(catFile(archive, ['--batch-all-objects', '--unordered', '--batch-check'])).split('\n')
  return objects.filter((line) => line.includes(' blob ')).map((line) => line.split(' ')[0])
}

/**
 * @param {string} archive
 * @param {string[]} blobs
 * @returns {Generator<Entry>}
 */
function* entriesIn(archive, blobs = allBlobs(archive)) {
  for (let first = 0; first < blobs.length; first += BATCH) {
    const output = catFile(archive, ['--batch'], blobs.slice(first, first + BATCH).join('\n') + '\n')
    for (let offset = 0; offset < output.length;) {
      const start = output.indexOf('\n', offset) + 1
      const [blob, , size] = output.toString('latin1', offset, start - 1).split(' ')
      yield { blob, raw: output.subarray(start, start + Number(size)) }
      offset = start + Number(size) + 1
    }
  }
}

/**
 * Each blob that is one message.
 * @param {string} archive
 * @param {(raw: Buffer) => boolean} isWanted
 * @returns {Generator<Entry & { mail: Mail }>}
 */
function* messagesIn(archive, isWanted = () => true) {
  for (const entry of entriesIn(archive)) {
    try {
      if (isWanted(entry.raw)) yield { ...entry, mail: siftSync(entry.raw) }
    } catch (error) {
      const { code } = /** @type {{ code?: string }} */ (error)
      if (code !== 'ERR_NOT_EMAIL' && code !== 'ERR_MULTIPLE_MESSAGES') throw error
    }
  }
}

/**
 * A list that rewrites `From` keeps the name.
 * @param {{ from?: { name?: string, address?: string } }} [mail]
 */
const senderOf = (mail) => (mail?.from?.name?.split(' via ')[0] || mail?.from?.address || '').toLowerCase()

/**
 * The same for every message of a thread, and for the versions of one patch.
 * @param {Mail} mail
 */
const topicOf = ({ subject = '' }) =>
  subject
    .toLowerCase()
    .replace(/\[[^\]]*\]|\b\w{2,3}\s*:|(回复|答复|转发)\s*[:：]/g, '')
    .replace(/\s+/g, '')

module.exports = { entriesIn, messagesIn, senderOf, topicOf }
