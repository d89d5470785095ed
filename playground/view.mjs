// Draws the page. Whatever comes from a message is shown as text or as pixels, and is never parsed as markup.

/** @typedef {import('./messages.mjs').Part} Part */

/** Twice the size at which it is shown, for dense screens. */
const THUMBNAIL = { width: 144, height: 112 }
const MAX_BODY_LENGTH = 50_000

/** @type {(selector: string, within?: ParentNode) => any} */
export const find = (selector, within = document) => within.querySelector(selector)

/** Control and direction characters could make one name look like another. @param {string} text */
export const visible = (text) => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, '\ufffd')

/** @param {number} bytes */
function sizeOf(bytes) {
  if (bytes < 1000) return `${bytes} ${bytes === 1 ? 'byte' : 'bytes'}`
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`
}

/**
 * `createImageBitmap` decodes only pixels. It refuses SVG, which can hold scripts and links.
 * @param {Uint8Array} bytes
 * @param {HTMLElement} frame keeps its label if the image cannot be decoded
 */
async function drawThumbnail(bytes, frame) {
  const image = await createImageBitmap(new Blob([/** @type {BlobPart} */ (bytes)])).catch(() => {})
  if (!image) return
  const scale = Math.min(THUMBNAIL.width / image.width, THUMBNAIL.height / image.height, 1)
  const canvas = document.createElement('canvas')
  canvas.width = Math.ceil(image.width * scale)
  canvas.height = Math.ceil(image.height * scale)
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'))
  pen.imageSmoothingQuality = 'high'
  pen.drawImage(image, 0, 0, canvas.width, canvas.height)
  image.close()
  frame.replaceChildren(canvas)
}

/** @param {Part} part */
function download({ filename = 'file', content }) {
  // With the sender's type, a browser might show the file as a page of this origin.
  const href = URL.createObjectURL(new Blob([/** @type {BlobPart} */ (content)], { type: 'application/octet-stream' }))
  Object.assign(document.createElement('a'), { href, download: filename }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/**
 * @param {Part} part
 * @param {string} remark
 */
function rowOf(part, remark) {
  const { filename, kept, reason, contentType, size, origin = [], incomplete } = part
  const row = find('#part').content.firstElementChild.cloneNode(true)
  const name = visible(filename ?? '(no name)')
  const places = origin.map((container) => `in ${container.filename ?? container.kind}`).reverse()
  row.className = find('.verdict', row).textContent = kept ? 'kept' : 'dropped'
  find('.name', row).textContent = name
  find('.only', row).textContent = remark
  find('.reason', row).textContent = visible(reason)
  find('.details', row).textContent = visible(
    [contentType, sizeOf(size), ...places, ...(incomplete ? ['cut short'] : [])].join(' · '),
  )
  find('.thumbnail', row).textContent = name.match(/\.(\w{1,5})$/)?.[1].toUpperCase() ?? 'FILE'
  const button = find('button', row)
  if (!kept) button.remove()
  else Object.assign(button, { ariaLabel: `Download ${name}`, onclick: () => download(part) })
  return row
}

/** @param {Part} part */
const keyOf = (part) => part.size

/**
 * @param {'classic' | 'smart'} mode
 * @param {{ parts: Part[], notes: string[] }} column
 * @param {Part[]} others the parts of the other mode
 */
async function showMode(mode, { parts, notes }, others) {
  const section = find(`#${mode}`)
  const keptByOther = new Set(others.filter((part) => part.kept).map(keyOf))
  const kept = parts.filter((part) => part.kept).length
  const rows = parts.map((part) => rowOf(part, part.kept && !keptByOther.has(keyOf(part)) ? `only in ${mode}` : ''))
  const lines = parts.length + notes.length > 0 ? notes : ['This message has no files.']
  find('.count', section).textContent = `${kept} kept, ${parts.length - kept} dropped`
  find('.notes', section).replaceChildren(
    ...lines.map((line) => Object.assign(document.createElement('li'), { textContent: visible(line) })),
  )
  find('.parts', section).replaceChildren(...rows)
  // One at a time, as a decoded photo is large.
  for (const [index, { content, contentType }] of parts.entries()) {
    if (content && contentType.startsWith('image/') && rows[index].isConnected)
      await drawThumbnail(content, find('.thumbnail', rows[index]))
  }
}

/**
 * @param {string} title
 * @param {string} about
 * @param {'working' | 'problem' | 'message'} state
 */
function showHeading(title, about, state) {
  find('#subject').textContent = visible(title)
  find('#about').textContent = visible(about)
  find('main').className = state
  find('main').setAttribute('aria-busy', String(state === 'working'))
}

/** @param {string} what */
export const showWork = (what) => showHeading(what, '', 'working')

/** @type {(what: string, advice: string) => void} */
export const showProblem = (what, advice) => showHeading(what, advice, 'problem')

/**
 * @param {string} name
 * @param {number} size
 * @param {Awaited<ReturnType<typeof import('./messages.mjs').readBothWays>>} result
 */
export async function showMessage(name, size, { mail, smart, classic }) {
  const { subject, from, date, text = '' } = mail
  const sender = [from?.name, from?.address && `<${from.address}>`].filter(Boolean).join(' ') || 'No sender is named'
  const facts = [sender, date?.toLocaleDateString(undefined, { dateStyle: 'medium' }), sizeOf(size)]
  const body =
    text.length > MAX_BODY_LENGTH ? `${text.slice(0, MAX_BODY_LENGTH)}\n\n[The rest is not shown here.]` : text
  find('#body').textContent = body.trim().replace(/[^\n\t]+/g, visible) || '(no text)'
  const drawn = [showMode('smart', smart, classic.parts), showMode('classic', classic, smart.parts)]
  showHeading(subject || name, facts.filter(Boolean).join(' · '), 'message')
  await Promise.all(drawn)
}
