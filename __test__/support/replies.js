'use strict'
// A message from Ada to Ben, which is a reply unless `subject` and `headers` say otherwise.
const { siftSync } = require('../..')
const { base64, lines, multipart, part } = require('./mail')

const body = (type, content) =>
  part([`Content-Type: text/${type}; charset=utf-8`, 'Content-Transfer-Encoding: base64'], base64(content))

function replyWith({ text, html, files = [], subject = 'Re: Order', headers = ['In-Reply-To: <1@example.org>'] }) {
  const bodies = [text !== undefined && body('plain', text), html !== undefined && body('html', html)].filter(Boolean)
  const entity = multipart('related', [multipart('alternative', bodies), ...files])
  return lines('From: Ada Lane <ada@example.com>', 'To: ben@example.org', `Subject: ${subject}`, ...headers, entity)
}

const latestOf = (message) => siftSync(replyWith(message), { latest: true }).latest

module.exports = { latestOf, replyWith }
