'use strict'
// `npm run check:browser`: apps bundled by Vite and esbuild, and the playground, in Chromium. It needs `npm run build:wasm`.
// CHROMIUM names the browser if it is not on the PATH. SCREENSHOTS names a folder for pictures of the playground.
/* global document, DataTransfer, DragEvent, innerWidth */
const assert = require('node:assert/strict')
const { spawn } = require('node:child_process')
const { on } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { after, before, test } = require('node:test')
const esbuild = require('esbuild')
const mailsift = require('../..')
const { ROOT, capture } = require('../../scripts/support/shell')
const { launchChromium, listen } = require('../support/browser')
const { writeFiles } = require('../support/folders')
const { file, mbox, stored } = require('../support/mail')
const { install, pack } = require('../support/installs')
const { npmProgram } = require('../support/tools')

const { BodyCT, BranchableCT } = mailsift
const { SCREENSHOTS } = process.env
let browser

before(async () => {
  browser = await launchChromium()
})
after(() => browser?.close())

/** A page, with all that it requests and every error that it reports. */
async function open(t, url, options) {
  const page = await browser.newPage({ locale: 'en-GB', timezoneId: 'UTC', ...options })
  t.after(() => page.close())
  const [requests, errors] = [[], []]
  page.on('request', (request) => requests.push(request.url()))
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (line) => line.type() === 'error' && errors.push(line.text()))
  await page.goto(url)
  return { page, requests, errors }
}

/** Starts a server of ours, and returns the address that it prints. */
async function start(t, args, options) {
  const server = spawn(process.execPath, args, {
    stdio: ['ignore', 'pipe', 'inherit'],
    ...options,
    env: { ...process.env, NO_COLOR: '1', PORT: '0' },
  })
  t.after(() => server.kill())
  for await (const [chunk] of on(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) })) {
    const url = String(chunk).match(/http:\/\/127\.0\.0\.1:\d+\//)
    if (url) return url[0]
  }
}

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
  import { BodyCT, BranchableCT, build, extractAttachments, extractAttachmentsSync, forward, read, reply, saveAttachments, sift, unpack } from 'mailsift'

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
  const { page, errors } = await open(t, url)
  assert.deepEqual(errors, [])
  assert.deepEqual(await page.evaluate('outcome'), {
    plain: new BodyCT('text/plain').setBody('Hello').compile(),
    answers: ['Re: Grüße', 'Fwd: Grüße', true],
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
  await checkApp(t, await start(t, [npmProgram('vite'), '--host=127.0.0.1'], { cwd: app() }))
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

async function playground(t, options) {
  const opened = await open(t, await start(t, ['playground/serve.js'], { cwd: ROOT }), options)
  await settled(opened.page)
  return opened
}

const settled = (page) => page.waitForSelector('main[aria-busy=false]')
const verdicts = (page, mode) =>
  page.$$eval(`#${mode} .parts li`, (rows) =>
    rows.map((row) => `${row.className} ${row.querySelector('.name').textContent}`),
  )

async function drop(page, name, bytes) {
  await page.evaluate(
    ([name, base64]) => {
      const dataTransfer = new DataTransfer()
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name))
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }))
    },
    [name, Buffer.from(bytes).toString('base64')],
  )
  await settled(page)
}

for (const [name, viewport] of Object.entries({
  playground: { width: 1200, height: 900 },
  'playground-phone': { width: 360, height: 740 },
})) {
  test(`the playground shows each sample at ${viewport.width} pixels`, async (t) => {
    const { page, errors } = await playground(t, { viewport })
    assert.deepEqual(await verdicts(page, 'classic'), [
      'dropped image001.png',
      'dropped image002.png',
      'dropped image003.png',
      'kept invoice-may.pdf',
    ])
    assert.deepEqual(await verdicts(page, 'smart'), [
      'kept image001.png',
      'kept invoice-may.pdf',
      'dropped image002.png',
      'dropped image003.png',
    ])
    assert.match(await page.textContent('#about'), /^Accounts <accounts@example.com>/)
    assert.match(await page.textContent('#body'), /May looks wrong/)
    const [smart, classic] = await Promise.all(['#smart', '#classic'].map((id) => page.locator(id).boundingBox()))
    assert.ok(smart.x < classic.x || smart.y < classic.y)
    await page.waitForFunction(() => document.querySelectorAll('.thumbnail canvas').length === 6)
    for (const [index, button] of (await page.locator('#samples button').all()).entries()) {
      if (index > 0) await button.click()
      await settled(page)
      assert.ok((await verdicts(page, 'smart')).some((verdict) => verdict.startsWith('kept')))
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth))
      if (SCREENSHOTS)
        await page.screenshot({
          path: path.join(SCREENSHOTS, `${name}${index ? `-${index}` : ''}.png`),
          fullPage: true,
        })
    }
    assert.deepEqual(errors, [])
  })
}

test('a chosen file gets the verdicts that Node gives, and downloads byte for byte', async (t) => {
  const { page } = await playground(t)
  const sample = path.join(ROOT, 'examples/sample.eml')
  await page.setInputFiles('#file', sample)
  await settled(page)
  for (const mode of ['classic', 'smart']) {
    const { filterLog, attachments } = mailsift.extractAttachmentsWithLogSync(fs.readFileSync(sample), { mode })
    assert.deepEqual(
      (await page.locator(`#${mode} .reason`).allTextContents()).sort(),
      filterLog.map((entry) => entry.reason).sort(),
    )
    assert.ok(attachments.length > 0)
    for (const [index, { filename, content }] of attachments.entries()) {
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.locator(`#${mode} button`).nth(index).click(),
      ])
      assert.equal(download.suggestedFilename(), filename)
      assert.deepEqual(fs.readFileSync(await download.path()), content)
    }
  }
})

test('nothing in a dropped message runs or loads, and nothing is sent', async (t) => {
  const { page, requests, errors } = await playground(t)
  const loaded = requests.length
  const markup = `<img src=beacon onerror=alert(1)>`
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"><image href="${page.url()}beacon"/></svg>`
  const message = BranchableCT.of('mixed', [
    new BodyCT('text/html').setBody(`<script>alert(1)</script><img src="${page.url()}beacon">`),
    BodyCT.file({ filename: `${markup}.html`, content: markup }),
    BodyCT.file({ filename: 'drawing\u202egnp.svg', content: svg.padEnd(6000) }),
  ]).appendHeaders([
    { name: 'From', value: 'a@example.com' },
    { name: 'Subject', value: markup },
  ])
  page.on('dialog', (dialog) => (errors.push('a script ran'), dialog.dismiss()))
  await drop(page, 'hostile.eml', message.compile())

  assert.equal(await page.textContent('#subject'), markup)
  assert.equal((await verdicts(page, 'smart')).length, 2)
  assert.doesNotMatch(await page.textContent('main'), /\u202e/)
  assert.equal(await page.locator('main :is(img, svg, script, iframe, canvas)').count(), 0)
  assert.deepEqual([requests.slice(loaded), errors], [[], []])
})

test('a file that is not mail gets a reason, and the page goes on working', async (t) => {
  const { page } = await playground(t)
  await drop(page, 'photo.jpg', Buffer.alloc(500, 0xff))
  assert.match(await page.textContent('#about'), /It is not a message. Choose an .eml/)
  await page.click('#samples button')
  await settled(page)
  assert.equal((await verdicts(page, 'smart')).length, 4)
})

test('each message of an mbox, and each of several files, can be picked', async (t) => {
  const { page } = await playground(t)
  const from = (name) => stored(`By ${name}`, [file(`${name}.pdf`)], { from: `${name}@example.com` })
  const chosen = Object.entries({ 'in.mbox': mbox([from('ada'), from('ben')]), 'one.eml': from('cy') })
  await page.setInputFiles(
    '#file',
    chosen.map(([name, raw]) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(raw) })),
  )
  await settled(page)
  assert.match((await page.locator('#picker option').allTextContents())[1], /message 2 · .*ben@example.com.* · By ben/)
  for (const [index, name] of ['ada', 'ben', 'cy'].entries()) {
    await page.selectOption('#picker select', { index })
    await settled(page)
    assert.ok((await page.textContent('#about')).startsWith(`<${name}@`))
    assert.deepEqual(await verdicts(page, 'smart'), [`kept ${name}.pdf`])
  }
})

test('a bare winmail.dat gives its files, and the classic column says why it has none', async (t) => {
  const { page } = await playground(t)
  const attribute = (id, bytes) => {
    const framed = Buffer.concat([Buffer.alloc(9, 2), bytes, Buffer.alloc(2)])
    framed.writeUInt32LE(id, 1)
    framed.writeUInt32LE(bytes.length, 5)
    framed.writeUInt16LE(
      bytes.reduce((sum, byte) => sum + byte),
      9 + bytes.length,
    )
    return framed
  }
  const attributes = [
    attribute(0x69002, Buffer.alloc(14)),
    attribute(0x18010, Buffer.from('a.pdf\0')),
    attribute(0x6800f, Buffer.from('%PDF')),
  ]
  await drop(page, 'winmail.dat', Buffer.concat([Buffer.from('789f3e220100', 'hex'), ...attributes]))
  assert.deepEqual(await verdicts(page, 'smart'), ['kept a.pdf'])
  assert.match(await page.textContent('#classic .notes'), /Classic mode does not/)
})

test('the page says when WebAssembly cannot start', async (t) => {
  const { page } = await playground(t)
  await page.addInitScript('delete globalThis.WebAssembly')
  await page.reload()
  await settled(page)
  assert.equal(await page.textContent('#subject'), 'mailsift could not start')
})
