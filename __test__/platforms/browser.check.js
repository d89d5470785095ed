'use strict'
// `npm run check:browser`: apps bundled by Vite and esbuild, in Chromium. It needs `npm run build:wasm`.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { after, before, test } = require('node:test')
const esbuild = require('esbuild')
const { BodyCT } = require('../..')
const { capture } = require('../../scripts/support/shell')
const { launchChromium, listen, openPage, startServer } = require('../support/browser')
const { writeFiles } = require('../support/folders')
const { install, pack } = require('../support/installs')
const { npmProgram } = require('../support/tools')

let browser

before(async () => {
  browser = await launchChromium()
})
after(() => browser?.close())

/** With no header but the type. */
function serve(t, folder) {
  return listen(t, (request, response) => {
    const file = path.join(folder, path.normalize(request.url === '/' ? '/index.html' : request.url))
    response
      .writeHead(200, { 'Content-Type': file.endsWith('.js') ? 'text/javascript' : 'text/html' })
      .end(fs.readFileSync(file))
  })
}

const APP = `
  import { BodyCT, BranchableCT, build, extractAttachments, extractAttachmentsSync, forward, read, reply, saveAttachments, sift, toEml, unpack } from 'mailsift'

  // Before any await.
  const plain = new BodyCT('text/plain').setBody('Hello').compile()
  const content = Uint8Array.from({ length: 2 << 20 }, (_, index) => index * 7)
  const message = BranchableCT.of('mixed', [BodyCT.file({ filename: 'Übersicht.pdf', content })]).compile()
  const [atOnce] = extractAttachmentsSync(new TextEncoder().encode(message))

  const isContent = (bytes) => bytes.constructor === Uint8Array && bytes.length === content.length && bytes.every((byte, index) => byte === content[index])
  globalThis.outcome = (async () => {
    const [streamed] = await extractAttachments(new Blob([message]).stream(), { mode: 'smart' })
    const built = await build({ from: 'a@example.com', to: 'b@example.com', subject: 'Grüße', text: 'Hi', attachments: [{ name: 'a.bin', data: content }] })
    const { subject, attachments } = await read(new TextEncoder().encode(built))
    const mail = await sift(built)
    const answers = [reply(mail, { from: 'b@example.com' }), forward(mail, { from: 'b@example.com', to: 'c@example.com' })]
    return {
      plain,
      answers: [...answers.map((draft) => draft.subject), isContent(answers[1].attachments[0].content)],
      eml: new TextDecoder().decode(await toEml('9\\nTo: a@x\\n\\n<?xml?><plist></plist>')),
      names: [atOnce.filename, streamed.filename, subject],
      areIntact: [atOnce.content, streamed.content, attachments[0].data].map(isContent),
      refusals: await Promise.all([saveAttachments([], 'out'), unpack(built, 'out')].map((call) => call.catch((error) => error.code))),
      polyfills: [typeof Buffer, typeof process, typeof SharedArrayBuffer],
    }
  })()`

let installed
function app() {
  installed ??= install([pack()])
  return writeFiles(installed, {
    'app.js': APP,
    'index.html': '<meta charset="utf-8"><link rel="icon" href="data:,"><script type="module" src="/app.js"></script>',
  })
}

async function checkApp(t, url) {
  const { page, errors } = await openPage(browser, url)
  t.after(() => page.close())
  assert.deepEqual(errors, [])
  assert.deepEqual(await page.evaluate('outcome'), {
    plain: new BodyCT('text/plain').setBody('Hello').compile(),
    answers: ['Re: Grüße', 'Fwd: Grüße', true],
    eml: 'To: a@x\n\n',
    names: ['Übersicht.pdf', 'Übersicht.pdf', 'Grüße'],
    areIntact: [true, true, true],
    refusals: ['ERR_MAILSIFT_NO_FILES', 'ERR_MAILSIFT_NO_FILES'],
    polyfills: ['undefined', 'undefined', 'undefined'],
  })
}

test('an app built by Vite, with no configuration', async (t) => {
  capture(npmProgram('vite'), ['build'], { cwd: app() })
  await checkApp(t, await serve(t, path.join(app(), 'dist')))
})

test("an app under Vite's development server", async (t) => {
  await checkApp(t, await startServer(t, [npmProgram('vite'), '--host=127.0.0.1'], app()))
})

for (const [how, source] of [
  ['import', APP],
  ['require', APP.replace(/import (.*) from ('mailsift')/, 'const $1 = require($2)')],
]) {
  test(`an app bundled by esbuild, with ${how}`, async (t) => {
    const outfile = path.join(app(), how, 'app.js')
    const { warnings } = esbuild.buildSync({
      stdin: { contents: source, resolveDir: app() },
      outfile,
      bundle: true,
      minify: true,
    })
    assert.deepEqual(warnings, [])
    fs.copyFileSync(path.join(app(), 'index.html'), path.join(app(), how, 'index.html'))
    await checkApp(t, await serve(t, path.dirname(outfile)))
  })
}
