// What the views share. Whatever comes from a message is shown as text or as pixels, and is never parsed as markup.

/** @type {(selector: string, within?: ParentNode) => any} */
export const find = (selector, within = document) => within.querySelector(selector)

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
export function element(tag, className, ...children) {
  const made = document.createElement(tag)
  if (className) made.className = className
  made.append(...children)
  return made
}

/** A person's words. Direction marks stay, as Hebrew and Arabic need them. @param {string} text */
export const words = (text) => text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd')

/** A file's name, or text that may hold one. Direction marks could make it look like another. @param {string} text */
export const literal = (text) => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, '\ufffd')

/** Words whose direction marks cannot reorder what stands beside them. @param {string} text */
export const isolated = (text) => element('bdi', 'isolated', words(text))

/** @param {import('../index.js').Address} person */
export const nameAndAddress = ({ name, address }) =>
  name && address ? [isolated(name), ` <${literal(address)}>`] : [name ? isolated(name) : `<${literal(address)}>`]

export const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' })

/** @param {number} bytes */
export function sizeOf(bytes) {
  if (bytes < 1000) return `${bytes} ${bytes === 1 ? 'byte' : 'bytes'}`
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`
}

/** @type {(filename: string, content: Uint8Array) => void} */
export function download(filename, content) {
  // With the sender's type, a browser might show the file as a page of this origin.
  const href = URL.createObjectURL(new Blob([/** @type {BlobPart} */ (content)], { type: 'application/octet-stream' }))
  Object.assign(document.createElement('a'), { href, download: filename }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/** Until the page has been drawn. A tab in the background is not, so there it is a short wait. */
export const pause = () =>
  new Promise((resolve) => (requestAnimationFrame(() => setTimeout(resolve)), setTimeout(resolve, 100)))
