// Draws a message, or in its place the work under way or a problem.
import { showColumn } from './columns.mjs'
import { DAY, download, element, find, literal, nameAndAddress, sizeOf, words } from './elements.mjs'
import { noticesOf } from './notices.mjs'

const MAX_TEXT_LENGTH = 50_000

/**
 * @param {string} title
 * @param {(Node | string)[]} about
 * @param {'working' | 'problem' | 'message'} state
 */
function showHeading(title, about, state) {
  find('#subject').textContent = title
  find('#about').replaceChildren(...about)
  find('main').className = state
  find('main').setAttribute('aria-busy', String(state === 'working'))
}

/** @param {string} what */
export const showWork = (what) => showHeading(literal(what), [], 'working')

/** @type {(what: string, advice: import('./advice.mjs').Advice) => void} */
export const showProblem = (what, { text, commands = [] }) =>
  showHeading(literal(what), [text, ...commands.map((command) => element('code', '', command))], 'problem')

/**
 * @param {string} text
 * @param {string} ariaLabel
 */
function textBox(text, ariaLabel) {
  const shown =
    text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}\n\n[The rest is not shown here.]` : text
  return Object.assign(element('div', 'text', words(shown.trim())), { role: 'region', ariaLabel, tabIndex: 0 })
}

/** @param {import('../index.js').Latest} latest */
function bodyOf({ text, signature, history, forwardedFrom }) {
  const hasNewText = text.trim() !== ''
  /** @type {(id: string, title: string, folded?: string) => HTMLElement[]} */
  function fold(id, title, folded) {
    if (!folded) return []
    const details = element('details', '', element('summary', '', title), textBox(folded, title))
    return [Object.assign(details, { id, open: !hasNewText })]
  }
  const folds = [...fold('signature', 'Signature', signature), ...fold('history', 'Quoted history', history)]
  const newText = hasNewText ? text : folds.length > 0 ? '(no new text)' : '(no text)'
  return [
    ...(forwardedFrom ? [element('p', 'forwarded', 'Forwarded from ', ...nameAndAddress(forwardedFrom))] : []),
    Object.assign(textBox(newText, 'The new text'), { id: 'latest' }),
    ...folds,
  ]
}

/**
 * @param {string} name
 * @param {string} emlName for its download
 * @param {import('./modes.mjs').Reading} reading
 */
export async function showMessage(name, emlName, reading) {
  const { mail, size, eml, smart, classic } = reading
  const { subject, from, date, latest } = mail
  const sender = from?.name || from?.address ? nameAndAddress(from) : ['No sender is named']
  const facts = [...(date ? [DAY.format(date)] : []), sizeOf(size)].map((fact) => ` · ${fact}`)
  Object.assign(find('#eml'), { hidden: !eml, onclick: eml ? () => download(emlName, eml) : null })
  find('#notices').replaceChildren(...noticesOf(reading))
  find('#body').replaceChildren(...bodyOf(latest))
  const drawn = [showColumn('smart', smart), showColumn('classic', classic)]
  showHeading(subject ? words(subject) : literal(name), [...sender, ...facts], 'message')
  // Firefox gives a new box the scroll position of the one that it replaces.
  for (const box of find('#body').querySelectorAll('.text')) box.scrollTop = 0
  await Promise.all(drawn)
}
