'use strict'
// What the help desk does with a message.
const { reply, sift } = require('mailsift')
const { hash, remember, save, ticketOf } = require('./store')

const DESK = process.env.DESK ?? 'help@example.org'

/**
 * Files a message on its ticket. The folder is named after the bytes, so a sender's retry saves nothing twice.
 * @param {Buffer} raw
 * @param {boolean} takesReplies the envelope has a sender
 */
async function file(raw, takesReplies) {
  const mail = await sift(raw, { latest: true })
  const { from, subject, date, messageId, automatic, latest } = mail
  const name = hash(raw)
  const parents = [automatic?.originalMessageId, mail.inReplyTo, ...mail.references.slice(-20).reverse()]
  const ticket = (await ticketOf(parents.filter((id) => id !== undefined))) ?? name
  const opensTicket = ticket === name

  // The history is new to us too if it comes with a ticket's first message.
  const text = opensTicket ? mail.text : latest.text
  const files = mail.attachments.filter(({ quoted }) => opensTicket || !quoted)
  const record = { from, subject, date, messageId, automatic, text }

  // To answer a machine starts a loop, or mails whoever a spammer pretended to be.
  const acknowledgement = opensTicket && takesReplies && !automatic ? acknowledge(mail, ticket) : undefined
  for (const id of [messageId, acknowledgement?.messageId]) if (id) await remember(id, ticket)
  const isNew = await save(ticket, name, { raw, record, files })
  return { ticket, name, acknowledgement: isNew ? acknowledgement : undefined }
}

/**
 * @param {import('mailsift').Mail} mail
 * @param {string} ticket
 */
function acknowledge(mail, ticket) {
  // With no quote, so that nobody can have us send their words to a forged sender.
  const draft = reply(mail, { from: DESK, text: 'We have your message, and will answer soon.', quote: false })
  if (draft.to.length === 0) return undefined
  const messageId = `<${ticket}@${[draft.from].flat()[0].address.split('@').at(-1)}>`
  return { ...draft, to: draft.to[0], messageId, headers: { 'Auto-Submitted': 'auto-replied' } }
}

module.exports = { file }
