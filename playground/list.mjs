// The list of messages, with its search. It fills while the first message is on show, and draws few rows at a time.
import { DAY, element, find, literal, pause, words } from './elements.mjs'
import { nameOf, summarize } from './messages.mjs'

/** @typedef {import('./messages.mjs').Entry} Entry */
/** @typedef {Entry & import('./messages.mjs').Summary & { searchText: string, row?: HTMLElement }} Item */

const PAGE_ROWS = 50
/** For how long headers are read before the page gets a turn. */
const SLICE_MS = 50
const COUNT = new Intl.NumberFormat()
/** What has no date comes last. @type {Record<string, (a: Item, b: Item) => number>} */
const ORDERS = {
  newest: (a, b) => Number(!a.date) - Number(!b.date) || Number(b.date ?? 0) - Number(a.date ?? 0),
  oldest: (a, b) => Number(!a.date) - Number(!b.date) || Number(a.date ?? 0) - Number(b.date ?? 0),
}

const [picker, search, order, rows, more] = ['#picker', '#search', '#order', '#rows', '#more'].map((id) => find(id))

/**
 * @type {{ items: Item[], total: number, limit: number, picked?: Item, onPick: (entry: Entry) => void }}
 */
let list = { items: [], total: 0, limit: PAGE_ROWS, onPick() {} }

/** So that a search ignores case, accents and direction marks. @param {string} text */
const folded = (text) =>
  text
    .normalize('NFKD')
    .replace(/[\p{M}\p{Bidi_Control}]/gu, '')
    .toLowerCase()

/** @param {Item} item */
function rowOf(item) {
  const { sender, subject, date, inMbox, file } = item
  const title = subject ? words(subject) : inMbox ? '(no subject)' : literal(file.name)
  const button = element(
    'button',
    '',
    element('bdi', 'sender', sender?.name ? words(sender.name) : literal(sender?.address || '(no sender)')),
    element('bdi', 'subject', title),
    element('span', 'date', date ? DAY.format(date) : ''),
  )
  button.title = literal(nameOf(item))
  button.onclick = () => {
    list.picked = item
    markPicked()
    list.onPick(item)
  }
  return element('li', '', button)
}

function markPicked() {
  for (const row of rows.children) row.firstChild.setAttribute('aria-current', String(row === list.picked?.row))
}

function draw() {
  const { items, total, limit } = list
  const terms = folded(search.value).split(/\s+/).filter(Boolean)
  const found = items.filter(({ searchText }) => terms.every((term) => searchText.includes(term)))
  if (order.value in ORDERS) found.sort(ORDERS[order.value])
  const shown = found.slice(0, limit).map((item) => (item.row ??= rowOf(item)))
  // Rows that stay are not moved, so they keep the focus and a click that has begun.
  const firstChanged = shown.findIndex((row, index) => row !== rows.children[index])
  const unchanged = firstChanged < 0 ? shown.length : firstChanged
  for (const row of [...rows.children].slice(unchanged)) row.remove()
  rows.append(...shown.slice(unchanged))
  markPicked()
  more.hidden = found.length <= limit

  const isFilling = items.length < total
  const count = `${terms.length > 0 ? `${COUNT.format(found.length)} of ` : ''}${COUNT.format(total)} messages`
  find('#found').textContent = isFilling ? `${count} (${Math.floor((100 * items.length) / total)}% read)` : count
  picker.setAttribute('aria-busy', String(isFilling))
}

function drawFromTop() {
  list.limit = PAGE_ROWS
  draw()
  find('#scroller').scrollTop = 0
}

/**
 * Replaces the list. With fewer than two entries there is none.
 * @param {Entry[]} entries the first counts as picked
 * @param {(entry: Entry) => void} onPick
 */
export async function showList(entries, onPick = () => {}) {
  picker.hidden = entries.length < 2
  const total = picker.hidden ? 0 : entries.length
  const own = (list = { items: /** @type {Item[]} */ ([]), total, limit: PAGE_ROWS, onPick })
  search.value = ''
  drawFromTop()
  if (picker.hidden) return
  let sliceEnd = 0
  for await (const entry of summarize(entries)) {
    if (list !== own) return
    const { sender, subject, date, inMbox, file } = entry
    const day = date && `${DAY.format(date)} ${date.toISOString().slice(0, 10)}`
    const searchText = folded([sender?.name, sender?.address, subject, day, inMbox ? '' : file.name].join(' '))
    own.items.push({ ...entry, searchText })
    list.picked ??= own.items[0]
    if (performance.now() < sliceEnd) continue
    draw()
    await pause()
    sliceEnd = performance.now() + SLICE_MS
  }
  draw()
}

search.oninput = order.onchange = drawFromTop
more.onclick = () => {
  const firstNew = list.limit
  list.limit += PAGE_ROWS
  draw()
  rows.children[firstNew].firstChild.focus()
}
