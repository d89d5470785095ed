// The page. Whatever comes from a message is shown as text or as pixels, and is never parsed as markup.
import { SAMPLES } from './samples.mjs'
import { sift } from './sift.mjs'

/** @typedef {import('./sift.mjs').Part} Part */

/** Twice the size at which it is shown, for dense screens. */
const THUMBNAIL = { width: 144, height: 112 }

/** @type {(selector: string, within?: ParentNode) => any} */
const find = (selector, within = document) => within.querySelector(selector)

/** Control and direction characters could make one name look like another. @param {string} text */
const visible = (text) => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, '\ufffd')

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

/** @param {NonNullable<Part['file']>} file */
function download({ filename, content }) {
  // With the sender's type, a browser might show the file as a page of this origin.
  const href = URL.createObjectURL(new Blob([/** @type {BlobPart} */ (content)], { type: 'application/octet-stream' }))
  Object.assign(document.createElement('a'), { href, download: filename }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/**
 * @param {Part} part
 * @param {string} remark
 */
function rowOf({ file, filename, kept, reason, contentType, size, origin = [] }, remark) {
  const row = find('#part').content.firstElementChild.cloneNode(true)
  const name = visible(file?.filename ?? filename ?? '(no name)')
  const places = origin.map((container) => `in ${container.filename ?? container.kind}`).reverse()
  row.className = find('.verdict', row).textContent = kept ? 'kept' : 'dropped'
  find('.name', row).textContent = name
  find('.only', row).textContent = remark
  find('.reason', row).textContent = visible(reason)
  find('.details', row).textContent = visible(
    [contentType, sizeOf(size), ...places, ...(file?.incomplete ? ['cut short'] : [])].join(' · '),
  )
  find('.thumbnail', row).textContent = name.match(/\.(\w{1,5})$/)?.[1].toUpperCase() ?? 'FILE'
  const button = find('button', row)
  if (!file) button.remove()
  else Object.assign(button, { ariaLabel: `Download ${name}`, onclick: () => download(file) })
  return row
}

/** @param {Part} part */
const keyOf = (part) => `${part.size} ${part.filename}`

/**
 * @param {'classic' | 'smart'} mode
 * @param {import('./sift.mjs').Sifted} sifted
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
  for (const [index, { image }] of parts.entries()) {
    if (image && rows[index].isConnected) await drawThumbnail(image, find('.thumbnail', rows[index]))
  }
}

let lastChoice = 0

/**
 * @param {string} name
 * @param {() => Promise<Blob>} open
 * @param {HTMLElement} [button] the sample's
 */
async function show(name, open, button) {
  const choice = (lastChoice += 1)
  find('main').ariaBusy = 'true'
  for (const sample of document.querySelectorAll('#samples button')) sample.ariaPressed = String(sample === button)
  try {
    const bytes = new Uint8Array(await (await open()).arrayBuffer())
    const [classic, smart] = [await sift(bytes, 'classic'), await sift(bytes, 'smart')]
    if (choice !== lastChoice) return
    const { subject, from, date } = smart.message ?? {}
    const sender = [from?.name, from?.address && `<${from.address}>`].filter(Boolean).join(' ')
    find('#subject').textContent = visible(subject || name)
    find('#about').textContent = visible(
      [sender, date?.toLocaleDateString(undefined, { dateStyle: 'medium' }), sizeOf(bytes.length)]
        .filter(Boolean)
        .join(' · '),
    )
    find('#modes').hidden = false
    await Promise.all([showMode('classic', classic, smart.parts), showMode('smart', smart, classic.parts)])
  } catch (/** @type {any} */ error) {
    if (choice !== lastChoice) return
    find('#subject').textContent = `${visible(name)} could not be opened`
    find('#about').textContent = error.message
    find('#modes').hidden = true
  }
  if (choice === lastChoice) find('main').ariaBusy = 'false'
}

/** @param {File | undefined} file */
const showFile = (file) => file && show(file.name, async () => file)

for (const [name, compose] of Object.entries(SAMPLES)) {
  const button = Object.assign(document.createElement('button'), { type: 'button', textContent: name })
  button.onclick = () => show(name, async () => new Blob([await compose()]), button)
  find('#samples').append(button)
}
find('#file').onchange = (/** @type {any} */ { target }) => {
  showFile(target.files[0])
  // So that the same file can be chosen again.
  target.value = ''
}
for (const type of /** @type {const} */ (['dragover', 'dragleave', 'drop'])) {
  addEventListener(type, (event) => {
    // A browser would leave the page to open the file.
    event.preventDefault()
    document.body.classList.toggle('dragging', type === 'dragover')
    if (type === 'drop') showFile(event.dataTransfer?.files[0])
  })
}
find('#samples button').click()
