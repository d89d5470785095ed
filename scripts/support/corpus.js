'use strict'
// A labelled corpus, and the third of its senders that is set aside to measure with.
//
// A corpus is a folder with `mail/` and `labels.json`, which gives for each message its parts, as
// `{ sha256, contentType, size, label }`. A label is `content`, `decoration` or `unclear`.
const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { extractAttachmentsWithLogSync } = require('../..')

/**
 * One labelled picture in one message, with the verdict of the addon as it is built now.
 * @typedef {{ hash: string, sender: string, isContent: boolean, isKept: boolean, reason: string }} Sighting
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
    const { attachments, filterLog, message } = extractAttachmentsWithLogSync(raw, { mode: 'smart' })
    const returned = new Set(attachments.map(({ content }) => sha256(content)))
    const sender = `${message?.from?.name ?? ''} <${message?.from?.address ?? ''}>`.toLowerCase()
    return pictures.map(({ sha256: hash, size, label }) => ({
      hash,
      sender,
      isContent: label === 'content',
      isKept: returned.has(hash),
      reason: filterLog.find((entry) => entry.size === size && entry.rule !== 'duplicate-image')?.reason ?? '',
    }))
  })
}

/**
 * The sightings of each distinct picture. One that is labelled both ways is left out.
 * @param {Sighting[]} sightings
 */
function byPicture(sightings) {
  /** @type {Map<string, Sighting[]>} */
  const pictures = new Map()
  for (const sighting of sightings) pictures.set(sighting.hash, [...(pictures.get(sighting.hash) ?? []), sighting])
  return [...pictures.values()].filter((seen) => seen.every(({ isContent }) => isContent === seen[0].isContent))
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

module.exports = { byPicture, figuresOf, isSetAside, numberOf, sightingsIn }
