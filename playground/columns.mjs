// Draws the files of a message, in a column for each mode.
import { download, element, find, literal, sizeOf } from './elements.mjs'

/** Twice the size at which it is shown, for dense screens. */
const THUMBNAIL = { width: 144, height: 112 }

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

/**
 * @param {import('./modes.mjs').Part} part
 * @param {string} mode
 */
function rowOf(part, mode) {
  const { filename, content, kept, reason, contentType, size, origin = [], incomplete, quoted, isOnlyHere } = part
  const row = find('#part').content.firstElementChild.cloneNode(true)
  const name = literal(filename)
  const places = origin.map((container) => `in ${container.filename ?? container.kind}`).reverse()
  row.className = find('.verdict', row).textContent = kept ? 'kept' : 'dropped'
  find('.name', row).textContent = name
  find('.only', row).textContent = isOnlyHere ? `only in ${mode}` : ''
  find('.quoted', row).textContent = quoted ? 'in quoted history' : ''
  find('.reason', row).textContent = literal(reason)
  find('.details', row).textContent = literal(
    [contentType, sizeOf(size), ...places, ...(incomplete ? ['cut short'] : [])].join(' · '),
  )
  find('.thumbnail', row).textContent = name.match(/\.(\w{1,5})$/)?.[1].toUpperCase() ?? 'FILE'
  Object.assign(find('button', row), { ariaLabel: `Download ${name}`, onclick: () => download(filename, content) })
  return row
}

/**
 * @param {'classic' | 'smart'} mode
 * @param {import('./modes.mjs').Column} column
 */
export async function showColumn(mode, { parts, notes }) {
  const section = find(`#${mode}`)
  const kept = parts.filter((part) => part.kept).length
  const rows = parts.map((part) => rowOf(part, mode))
  find('.count', section).textContent = `${kept} kept, ${parts.length - kept} dropped`
  find('.notes', section).replaceChildren(...notes.map((note) => element('li', '', note)))
  find('.parts', section).replaceChildren(...rows)
  // One at a time, as a decoded photo is large.
  for (const [index, { content, contentType }] of parts.entries()) {
    if (contentType.startsWith('image/') && rows[index].isConnected)
      await drawThumbnail(content, find('.thumbnail', rows[index]))
  }
}
