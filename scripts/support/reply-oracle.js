'use strict'
// Labels the replies of a list's archive with no person or model, and without the segmenter.
//
// - A line that stands in no earlier message of the thread is new.
// - A line that stands in the parent, below the last new line, is history. So is a footer that many senders have.
// - A line that the sender repeats in unrelated threads, between the last new line and the history, is signature.
const { messagesIn, senderOf, topicOf } = require('./archive')

/**
 * @typedef {{ blob: string, isReply: boolean, ancestors: string[], sender: string, topic: string, text: string, words?: string }} Post
 * @typedef {{ blob: string, fresh: string[], history: string[], signature: string[] }} Labels
 */

/** A shorter line stands in other texts by chance. */
const FEWEST_WORDS = 4
const FEWEST_SIGNATURE_WORDS = 3
/** A line in so many threads of one sender is a signature, and one that so many senders have is a footer. */
const FEWEST_REPEATS = 4
/** Clients rewrite links, addresses and pictures as they quote, and write attributions and header blocks of their own. */
const REWRITTEN =
  /:\/\/|@|\[(cid|image):|\d:\d\d|^\W*(\S+ ?){1,2}[:：]\*?(\s|$)|^\s*[-_=]{2}|\d.*[:：]\s*$|behalf of|external (e-?mail|sender|source)/i
/** A sign-off may stay or go. */
const SIGN_OFF = /regards|thank|cheers|best|sincerely/i
const REPLY_SUBJECT = /^(\[[^\]]*\]\s*)*\p{L}{2,4}\s*[:：]/u
const PATCH_SUBJECT = /^(\[[^\]]*\]\s*)*\[[^\]]*patch/i
const LONGEST_TEXT = 200_000
const LINK_TARGET = /<(https?|mailto|tel):[^>]*>|\[(cid:|image:|https?:)[^\]]*\]/g

/**
 * The words of a text with a space on either side of each, so that wrapping and quote marks do not matter.
 * @param {string} text
 */
const wordsOf = (text) =>
  ` ${(
    text
      .replace(LINK_TARGET, '')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  ).join(' ')} `

/** @param {Post} post */
const allWordsOf = (post) => (post.words ??= wordsOf(post.text))

/** @param {string} words */
const countOf = (words) => (words.trim() ? words.split(' ').length - 2 : 0)

/** @param {string} line */
const isMarked = (line) => /^\s*(>|&gt;)/.test(line)

/**
 * Counts the distinct values that each key is seen with, up to `FEWEST_REPEATS`.
 */
class Repeats {
  /** @type {Map<string, string[]>} */
  #seen = new Map()

  /** @type {(key: string, value: string) => void} */
  add(key, value) {
    const values = this.#seen.get(key) ?? []
    if (values.length < FEWEST_REPEATS && !values.includes(value)) this.#seen.set(key, [...values, value])
  }

  /** @param {string} key */
  count(key) {
    return this.#seen.get(key)?.length ?? 0
  }
}

/** @param {Post[]} posts */
function repeatsIn(posts) {
  const [topics, senders, endings] = [new Repeats(), new Repeats(), new Repeats()]
  for (const { text, sender, topic } of posts) {
    const lines = text.split('\n').filter((line) => line.trim() && !isMarked(line))
    // Signatures and footers stand near one end of a message. The middle is mostly patches.
    for (const words of [...lines.slice(0, 60), ...lines.slice(60).slice(-30)].map(wordsOf)) {
      topics.add(sender + words, topic)
      senders.add(words, sender)
    }
    for (const line of lines.slice(-5)) if (/mailing list|unsubscribe/i.test(line)) endings.add(wordsOf(line), sender)
  }
  return { topics, senders, endings }
}

/**
 * @param {Post} reply
 * @param {Post} parent
 * @param {string} thread the words of its ancestors
 * @param {ReturnType<typeof repeatsIn>} repeats
 * @returns {Labels}
 */
function labelsOf({ blob, text, sender }, parent, thread, { topics, senders, endings }) {
  const lines = text.split('\n').map((line) => ({ line, words: wordsOf(line) }))
  const parentWords = allWordsOf(parent)
  // A quoted line may have lost a character or gained one, so half of it in the thread is enough to make it doubtful.
  /** @param {string} words */
  const halvesOf = (words) => {
    const all = words.trim().split(' ')
    const half = Math.max(FEWEST_WORDS - 1, all.length >> 1)
    return [all.slice(0, half), all.slice(-half)].map((part) => ` ${part.join(' ')} `)
  }
  /** @param {{ line: string, words: string }} it */
  const isFresh = ({ line, words }) =>
    !isMarked(line) &&
    countOf(words) >= FEWEST_WORDS &&
    !REWRITTEN.test(line) &&
    topics.count(sender + words) < 2 &&
    senders.count(words) < 2 &&
    !halvesOf(words).some((half) => thread.includes(half))
  /** @param {{ line: string, words: string }} it */
  const isRepeated = ({ line, words }) =>
    countOf(words) >= FEWEST_SIGNATURE_WORDS && topics.count(sender + words) >= FEWEST_REPEATS && !/-by:/i.test(line)
  /** @param {{ words: string }} it */
  const isFooter = ({ words }) => countOf(words) >= FEWEST_SIGNATURE_WORDS && endings.count(words) >= FEWEST_REPEATS
  // Below a marked quote, a few words such as "Done." are an answer too.
  const firstMarked = lines.findIndex(({ line }) => isMarked(line))
  const footer = lines.findIndex((it, index) => index > lines.length - 12 && !isMarked(it.line) && isFooter(it))
  const lastOwn = lines.findLastIndex(
    (it, index) =>
      isFresh(it) ||
      (firstMarked >= 0 &&
        index > firstMarked &&
        (footer < 0 || index < footer) &&
        !isMarked(it.line) &&
        countOf(it.words) > 0 &&
        !(isRepeated(it) && lines.slice(index).every(({ line }) => !isMarked(line))) &&
        !(countOf(it.words) >= FEWEST_WORDS && thread.includes(it.words))),
  )
  if (lastOwn < 0) return { blob, fresh: [], history: [], signature: [] }

  const said = wordsOf(text.split('\n', lastOwn + 1).join('\n'))
  const below = lines.slice(lastOwn + 1).filter(({ words }) => !said.includes(words))
  /** @param {{ words: string }} it */
  const isQuoted = ({ words }) => countOf(words) >= FEWEST_WORDS && parentWords.includes(words)
  const history = below.filter((it) => (isQuoted(it) && (isMarked(it.line) || !isRepeated(it))) || isFooter(it))
  const end = below.findIndex((it) => history.includes(it) || isMarked(it.line) || /\d:\d\d|^\W*from:/i.test(it.line))
  const closing = below.slice(0, end < 0 ? undefined : end).filter((it) => isRepeated(it) && !SIGN_OFF.test(it.line))
  // One line alone is mostly the sender's name, which may stay as well.
  const signature = closing.length > 1 ? closing : []
  const [fresh, quoted, signed] = [lines.filter(isFresh), history, signature].map((it) => it.map(({ words }) => words))
  return { blob, fresh, history: quoted, signature: signed }
}

/**
 * The labels of each reply that has all of its ancestors in the archive. Any other may quote what is not at hand.
 * @param {string} archive
 * @returns {Labels[]}
 */
function labelReplies(archive) {
  /** @type {Map<string, Post>} */
  const posts = new Map()
  for (const { blob, mail } of messagesIn(archive)) {
    const ancestors = [...new Set([...mail.references, mail.inReplyTo ?? []].flat())]
    const post = { blob, ancestors, sender: senderOf(mail), topic: topicOf(mail), text: mail.text ?? '' }
    // A patch of a series names the cover letter as its parent, and answers nothing.
    const isReply = REPLY_SUBJECT.test(mail.subject ?? '') && !PATCH_SUBJECT.test(mail.subject ?? '')
    if (mail.messageId && post.text.length <= LONGEST_TEXT) posts.set(mail.messageId, { ...post, isReply })
  }
  const repeats = repeatsIn([...posts.values()])
  return [...posts.values()].flatMap((reply) => {
    const ancestors = reply.ancestors.flatMap((id) => posts.get(id) ?? [])
    const parent = ancestors.at(-1)
    if (!reply.isReply || !parent || ancestors.length < reply.ancestors.length) return []
    return labelsOf(reply, parent, ancestors.map(allWordsOf).join(''), repeats)
  })
}

module.exports = { labelReplies, wordsOf }
