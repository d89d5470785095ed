'use strict'
// An SMTP server that answers 250 only once the message is on its ticket, on disk.
const { createTransport } = require('nodemailer')
const { SMTPServer } = require('smtp-server')
const desk = require('./desk')
const { INBOX } = require('./store')

const PORT = Number(process.env.PORT ?? 2525)
const MAX_BYTES = Number(process.env.MAX_BYTES ?? 50_000_000)
const relay = process.env.RELAY ? createTransport(process.env.RELAY) : undefined

/** @type {(responseCode: number, message: string) => Error} */
const refusal = (responseCode, message) => Object.assign(new Error(message), { responseCode })

/**
 * The message is safe by now, so a failure here is only logged.
 * @param {import('nodemailer').SendMailOptions} draft
 */
async function send(draft) {
  if (!relay) return console.log(`no RELAY is set, so this is not sent: ${JSON.stringify(draft)}`)
  await relay.sendMail(draft).catch((error) => console.error(`not acknowledged: ${error.message}`))
}

/**
 * @param {import('smtp-server').SMTPServerDataStream} stream
 * @param {import('smtp-server').SMTPServerSession} session
 */
async function receive(stream, { envelope: { mailFrom } }) {
  const chunks = []
  // The stream must be read to its end before any answer.
  for await (const chunk of stream) if (!stream.sizeExceeded) chunks.push(chunk)
  if (stream.sizeExceeded) throw refusal(552, 'The message is too large')
  try {
    const { ticket, name, acknowledgement } = await desk.file(
      Buffer.concat(chunks),
      Boolean(mailFrom && mailFrom.address),
    )
    if (acknowledgement) void send(acknowledgement)
    console.log(`saved in ${ticket}/${name}`)
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error)
    console.error(`not saved: ${message}`)
    // These would fail again, so the sender is told at once. For anything else, the sender keeps the message.
    const isFinal = ['ERR_MAIL_LIMIT', 'ERR_NOT_EMAIL', 'ERR_MULTIPLE_MESSAGES'].includes(code ?? '')
    throw isFinal ? refusal(554, 'The message cannot be read') : refusal(451, 'It could not be saved; try again later')
  }
}

const server = new SMTPServer({
  size: MAX_BYTES,
  disabledCommands: ['AUTH', 'STARTTLS'],
  disableReverseLookup: true,
  onData: (stream, session, answer) => void receive(stream, session).then(() => answer(), answer),
})
server.on('error', (error) => {
  console.error(error.message)
  if (!server.server.listening) process.exitCode = 1
})
server.listen(PORT, '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.server.address())
  console.log(`listening on smtp://127.0.0.1:${port}, saving to ${INBOX}`)
})
