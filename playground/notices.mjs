// What a reader should know before the text: that a machine sent the message, or that some of it is missing.
import { element, isolated, literal } from './elements.mjs'

/** A title, and what it means. @type {Record<import('../index.js').Automatic['kind'], [string, string]>} */
const AUTOMATIC = {
  bounce: ['Not delivered.', 'This is a bounce: a mail server has given up on a message.'],
  delay: ['Delayed.', 'A mail server has not delivered a message yet, and is still trying.'],
  receipt: ['Receipt.', 'A message was delivered or read.'],
  complaint: ['Complaint.', 'A recipient reported a message as spam.'],
  'auto-reply': ['Automatic reply.', 'A program sent this, so nobody may have read the message that it answers.'],
  notification: ['Sent by a program.', 'This is a notification or bulk mail.'],
}
const DAMAGED = 'Some of its text or files may be missing, so it is not offered as an .eml. Save it from Outlook again.'

/** @type {(className: string, title: string, meaning: string, items: HTMLElement[]) => HTMLElement} */
const notice = (className, title, meaning, items) =>
  element(
    'div',
    `notice ${className}`,
    element('p', '', element('strong', '', title), ` ${meaning}`),
    element('ul', '', ...items),
  )

/** @param {import('../index.js').ReportedRecipient} recipient */
const recipientItem = ({ address, status, diagnostic }) =>
  element(
    'li',
    '',
    literal(address),
    status ? ` (${literal(status)})` : '',
    ...(diagnostic ? [': ', isolated(diagnostic)] : []),
  )

/** @param {import('./modes.mjs').Reading} reading */
export function noticesOf({ mail: { automatic, warnings }, isDamaged }) {
  const notices = []
  if (automatic) {
    const { kind, recipients = [] } = automatic
    notices.push(notice(kind, ...AUTOMATIC[kind], recipients.map(recipientItem)))
  }
  const items = warnings.map(({ message }) => element('li', '', literal(message)))
  if (isDamaged) notices.push(notice('warning', 'This Outlook file is damaged or was cut short.', DAMAGED, items))
  else if (items.length > 0) notices.push(notice('warning', 'Something may be missing or damaged.', '', items))
  return notices
}
