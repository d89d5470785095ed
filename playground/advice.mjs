// What to tell a person whose file cannot be opened.

/** @typedef {{ text: string, commands?: string[] }} Advice */

const NOT_MAIL =
  'It is not a message. Choose an .eml, .msg, mbox or winmail.dat file: most mail programs save one with “Download” or “Save as”.'
const DAMAGED = 'This Outlook file is damaged or was cut short. Save it from Outlook again.'
const UNREADABLE = 'The browser could not read it. Choose a file and not a folder, and check that it is still there.'

/** What the command can read and this page cannot, by the error's code. @type {Record<string, string>} */
const FOR_THE_COMMAND = {
  ERR_MULTIPLE_MESSAGES: 'It is a kind of mailbox that this page cannot open.',
  ERR_MAIL_LIMIT: 'It is too large or has too many parts for this page.',
  ERR_MAILSIFT_MEMORY: 'The browser ran out of memory.',
}

/**
 * The name as an argument that means the same in every shell, or else a placeholder.
 * @param {string} name
 */
function argumentFor(name) {
  if (/^\w[\w.-]*$/.test(name)) return name
  return /^[\p{L}\p{N}_][\p{L}\p{M}\p{N} _.,()@+-]*$/u.test(name) ? `"${name}"` : 'FILE'
}

/**
 * @param {{ code?: string, message?: string }} error
 * @param {string} filename
 * @returns {Advice}
 */
export function adviceFor({ code = '', message = '' }, filename) {
  // Only the error's words tell an archive or a PST from other files that are not mail.
  const container = message.match(/the input is (.+), not an e-mail message/)?.[1]
  const why = container ? `It is ${container}, which this page cannot open.` : FOR_THE_COMMAND[code]
  if (!why) return { text: { ERR_NOT_EMAIL: NOT_MAIL, ERR_MAIL_DAMAGED: DAMAGED }[code] ?? UNREADABLE }
  const input = argumentFor(filename)
  return {
    text: `${why} The mailsift command saves the files of the mail in it, or each message as an .eml:`,
    commands: [`npx mailsift extract ${input} -o files`, `npx mailsift convert ${input} --to eml -o mail`],
  }
}
