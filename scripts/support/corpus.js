'use strict'
// A labelled corpus, and the third of its senders that is set aside to measure with.
//
// A corpus is a folder with `mail/` and `labels.json`, which gives for each message its parts, as
// `{ sha256, contentType, size, label }`. A label is `content`, `decoration` or `unclear`.
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { siftSync } = require('../..')
const { answerSync } = require('../../lib/boundary/answer')
const { Api } = require('../../lib/native')

/**
 * One labelled picture in one message, with the verdict of the addon as it is built now.
 * @typedef {{ hash: string, sender: string, isContent: boolean, isKept: boolean, signs: string[] }} Sighting
 */

/** @param {Buffer | string} bytes */
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')

/**
 * A number for a sender that is the same on every run.
 * @param {string} sender
 */
const numberOf = (sender) => parseInt(sha256(sender).slice(0, 8), 16)

/** @param {string} sender */
const isSetAside = (sender) => numberOf(sender) % 3 === 0

/**
 * The signs that the addon knows, and those that it weighed for each file of a message.
 * @type {(raw: Buffer | string) => {
 *   table: { name: string, isForDecoration: boolean }[],
 *   files: { content: Buffer, isKept: boolean, isQuoted: boolean, isInline: boolean, signs: string[] }[],
 * }}
 */
const signsIn = (raw) => answerSync(Api.Signs, raw, undefined)

/**
 * Each distinct file of a message. One that stands twice is kept if either copy is.
 * @param {Buffer} raw
 */
function weighingOf(raw) {
  const files = signsIn(raw).files.map(({ content, ...file }) => ({ ...file, hash: sha256(content) }))
  return groupsOf(files, ({ hash }) => hash).map(
    (copies) => copies.find((it) => it.isKept || it.signs.length > 0) ?? copies[0],
  )
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 */
function groupsOf(items, keyOf) {
  /** @type {Map<string, T[]>} */
  const groups = new Map()
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item])
  return [...groups.values()]
}

/**
 * @param {string} folder
 * @returns {Sighting[]}
 */
function sightingsIn(folder) {
  /** @type {Record<string, { sha256: string, contentType: string, size: number, label: string }[]>} */
  const labels = JSON.parse(fs.readFileSync(path.join(folder, 'labels.json'), 'utf8'))
  return Object.entries(labels).flatMap(([name, parts]) => {
    const pictures = parts.filter(({ label, contentType }) => label !== 'unclear' && contentType.startsWith('image/'))
    if (pictures.length === 0) return []
    const raw = fs.readFileSync(path.join(folder, 'mail', name))
    const [{ from }, files] = [siftSync(raw), weighingOf(raw)]
    const sender = `${from?.name ?? ''} <${from?.address ?? ''}>`.toLowerCase()
    return pictures.map(({ sha256: hash, label }) => {
      const { isKept = false, signs = [] } = files.find((file) => file.hash === hash) ?? {}
      return { hash, sender, isContent: label === 'content', isKept, signs }
    })
  })
}

/**
 * The sightings of each distinct picture. One that is labelled both ways is left out.
 * @param {Sighting[]} sightings
 */
function byPicture(sightings) {
  const pictures = groupsOf(sightings, ({ hash }) => hash)
  return pictures.filter((seen) => seen.every(({ isContent }) => isContent === seen[0].isContent))
}

/**
 * How much content is kept and how much decoration dropped. Each distinct picture counts once.
 * @param {Sighting[][]} pictures
 */
function figuresOf(pictures) {
  /** @param {boolean} isContent */
  const share = (isContent) => {
    const group = pictures.filter((seen) => seen[0].isContent === isContent)
    const right = group.reduce(
      (sum, seen) => sum + seen.filter((it) => it.isKept === isContent).length / seen.length,
      0,
    )
    return `${((100 * right) / group.length).toFixed(1)}% (${Number(right.toFixed(1))} of ${group.length})`
  }
  return `pictures kept ${share(true)}, decoration dropped ${share(false)}`
}

module.exports = { byPicture, figuresOf, groupsOf, isSetAside, numberOf, sightingsIn, signsIn, weighingOf }
