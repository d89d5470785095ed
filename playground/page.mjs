// What the person chooses: a sample, files, or one of their messages.
import { adviceFor } from './advice.mjs'
import { find, pause } from './elements.mjs'
import { showList } from './list.mjs'
import { bytesOf, entriesIn, nameOf } from './messages.mjs'
import { readBothWays } from './modes.mjs'
import { SAMPLES } from './samples.mjs'
import { showMessage, showProblem, showWork } from './view.mjs'

let lastChoice = 0

/**
 * Only the last choice may change the page.
 * @param {string} name
 * @param {string} filename
 * @param {(isCurrent: () => boolean) => Promise<void>} work
 */
async function choose(name, filename, work) {
  const choice = (lastChoice += 1)
  const isCurrent = () => choice === lastChoice
  showWork(`Reading ${name}…`)
  await pause()
  try {
    if (isCurrent()) await work(isCurrent)
  } catch (/** @type {any} */ error) {
    if (isCurrent()) showProblem(`${name} could not be opened`, adviceFor(error, filename))
  }
}

/** @param {import('./messages.mjs').Entry} entry */
function showEntry(entry) {
  const { file, inMbox } = entry
  const emlName = `${file.name.replace(/(?<=.)\.\w+$/, '')}${inMbox ? ` ${inMbox.number}` : ''}.eml`
  return choose(nameOf(entry), file.name, async (isCurrent) => {
    const reading = await readBothWays(await bytesOf(entry), Boolean(inMbox))
    if (isCurrent()) await showMessage(nameOf(entry), emlName, reading)
  })
}

/** @param {import('./messages.mjs').Entry} entry */
async function pick(entry) {
  await showEntry(entry)
  // On a phone, the message starts below the screen.
  if (find('#subject').getBoundingClientRect().top > innerHeight * 0.75) find('#picker').scrollIntoView()
}

/**
 * @param {string} name
 * @param {() => Promise<File[]>} open
 * @param {HTMLElement} [button] the sample's
 */
function showFiles(name, open, button) {
  for (const sample of document.querySelectorAll('#samples button'))
    sample.setAttribute('aria-pressed', String(sample === button))
  showList([])
  return choose(name, name, async (isCurrent) => {
    const found = []
    for (const file of await open()) found.push(await entriesIn(file))
    if (!isCurrent()) return
    const entries = found.flat()
    await Promise.all([showEntry(entries[0]), showList(entries, pick)])
  })
}

/** @param {FileList | undefined} list */
function showChosen(list) {
  const files = [...(list ?? [])]
  if (files.length > 0) showFiles(files.length > 1 ? `${files.length} files` : files[0].name, async () => files)
}

for (const [name, compose] of Object.entries(SAMPLES)) {
  const button = Object.assign(document.createElement('button'), { type: 'button', textContent: name })
  button.onclick = () => showFiles(name, async () => [new File([await compose()], name)], button)
  find('#samples').append(button)
}
find('#file').onchange = (/** @type {any} */ { target }) => {
  showChosen(target.files)
  // So that the same file can be chosen again.
  target.value = ''
}
for (const type of /** @type {const} */ (['dragover', 'dragleave', 'drop'])) {
  addEventListener(type, (event) => {
    // A browser would leave the page to open the file.
    event.preventDefault()
    document.body.classList.toggle('dragging', type === 'dragover')
    if (type === 'drop') showChosen(event.dataTransfer?.files)
  })
}
find('#samples button').click()
