'use strict'
// Labels the pictures of lists' archives with no person or model, and without the rules.
//
// - A picture that is sent in unrelated threads, and not as a quote, is decoration.
// - One that is in a single thread is content, if whoever first sent it has written in other threads before and after.
//   That leaves out the logo of someone who wrote only once, or who has just changed their signature. They must also
//   have answered somebody, which no advertiser does.
const { messagesIn, senderOf, topicOf } = require('./archive')
const { groupsOf, weighingOf } = require('./corpus')

/** @typedef {import('./corpus').Sighting} Sighting */

const FEWEST_THREADS = 2

/** @param {Buffer} raw */
const mayShowPictures = (raw) => raw.includes('text/html') || raw.includes('image/')

/**
 * @param {string[]} archives
 * @returns {Sighting[]}
 */
function sightingsInArchives(archives) {
  const posts = archives.flatMap((archive) =>
    Array.from(messagesIn(archive, mayShowPictures), ({ raw, mail }) => {
      const isShown = [...mail.attachments, ...mail.dropped].some((file) => file.width && file.cid)
      const post = {
        sender: senderOf(mail),
        topic: topicOf(mail),
        time: Number(mail.date),
        hasHtml: !!mail.html,
        isReply: !!mail.inReplyTo,
      }
      return { ...post, pictures: isShown ? weighingOf(raw).filter(({ isInline }) => isInline) : [] }
    }).filter(({ hasHtml, pictures }) => hasHtml || pictures.length > 0),
  )
  posts.sort((a, b) => a.time - b.time)
  const bySender = new Map(groupsOf(posts, ({ sender }) => sender).map((own) => [own[0].sender, own]))
  const seen = posts.flatMap((post) => post.pictures.map((picture) => ({ post, picture })))

  return groupsOf(seen, ({ picture }) => picture.hash).flatMap((copies) => {
    const { sender, topic, time } = copies[0].post
    const topics = new Set(copies.filter(({ picture }) => !picture.isQuoted).map(({ post }) => post.topic))
    const others = (bySender.get(sender) ?? []).filter((post) => post.topic !== topic)
    const isContent =
      copies.every(({ post }) => post.topic === topic) &&
      !copies[0].picture.isQuoted &&
      others.some((post) => post.isReply) &&
      others.some((post) => post.time < time) &&
      others.some((post) => post.time > time)
    if (!isContent && topics.size < FEWEST_THREADS) return []
    return copies.map(({ picture: { hash, isKept, signs } }) => ({ hash, sender, isContent, isKept, signs }))
  })
}

module.exports = { sightingsInArchives }
