// What the person chooses: a sample, files, or one of their messages.
import { messagesIn, readBothWays } from './messages.mjs'
import { SAMPLES } from './samples.mjs'
import { find, showMessage, showProblem, showWork, visible } from './view.mjs'

/** @type {Record<string, string>} */
const ADVICE = {
  ERR_NOT_EMAIL:
    'It is not a message. Choose an .eml, .msg, mbox or winmail.dat file: most mail programs save one with “Download” or “Save as”. The mailsift command reads .pst and .zip files.',
  ERR_MAIL_DAMAGED: 'It is damaged. Save it from your mail program again.',
  ERR_MAILBOX_FORMAT: 'This page cannot open that kind of mailbox. Try the mailsift command.',
  ERR_MAIL_LIMIT: 'It is too large or has too many parts for this page. Try the mailsift command.',
  ERR_MAILSIFT_MEMORY: 'The browser ran out of memory. Try the mailsift command.',
}
const OTHER_ADVICE = 'The browser could not read it. Choose a file and not a folder, and check that it is still there.'

/** Until the page has been drawn. A tab in the background is not, so there it is a short wait. */
const pause = () =>
  new Promise((resolve) => (requestAnimationFrame(() => setTimeout(resolve)), setTimeout(resolve, 100)))

/** @type {import('./messages.mjs').Entry[]} */
let entries = []
let lastChoice = 0

/**
 * Only the last choice may change the page.
 * @param {string} name
 * @param {(isCurrent: () => boolean) => Promise<void>} work
 */
async function choose(name, work) {
  const choice = (lastChoice += 1)
  const isCurrent = () => choice === lastChoice
  showWork(`Reading ${name}…`)
  await pause()
  try {
    if (isCurrent()) await work(isCurrent)
  } catch (/** @type {any} */ error) {
    if (isCurrent()) showProblem(`${name} could not be opened`, ADVICE[error.code] ?? OTHER_ADVICE)
  }
}

/** @param {import('./messages.mjs').Entry} entry */
const showEntry = ({ name, blob }) =>
  choose(name, async (isCurrent) => {
    const result = await readBothWays(blob)
    if (isCurrent()) await showMessage(name, blob.size, result)
  })

/**
 * @param {string} name
 * @param {() => Promise<File[]>} open
 * @param {HTMLElement} [button] the sample's
 */
function showFiles(name, open, button) {
  for (const sample of document.querySelectorAll('#samples button'))
    sample.setAttribute('aria-pressed', String(sample === button))
  find('#picker').hidden = true
  return choose(name, async (isCurrent) => {
    const found = []
    for (const file of await open()) found.push(await messagesIn(file, pause))
    if (!isCurrent()) return
    entries = found.flat()
    const options = document.createDocumentFragment()
    for (const { label } of entries) options.append(new Option(visible(label)))
    find('#picker select').replaceChildren(options)
    find('#picker span').textContent = `${entries.length} messages. Pick one:`
    find('#picker').hidden = entries.length < 2
    await showEntry(entries[0])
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
find('#picker select').onchange = () => showEntry(entries[find('#picker select').selectedIndex])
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
