'use strict'
// `npm run check:browser`: the playground, in Chromium and Firefox. It needs `npm run build:wasm`.
// SCREENSHOTS names a folder for pictures of it.
/* global document, DataTransfer, DragEvent, innerHeight, innerWidth, scrollTo */
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { crc32 } = require('node:zlib')
const { zlibSync } = require('fflate')
const { BodyCT, BranchableCT, extractAttachmentsWithLogSync, siftSync } = require('../..')
const { ROOT } = require('../../scripts/support/shell')
const { tar, zip } = require('../support/archives')
const {
  downloadByEvent,
  downloadByFolder,
  launchChromium,
  launchFirefox,
  openPage,
  startServer,
} = require('../support/browser')
const { file, html, lines, mail, mbox, mixed, multipart, part, rawFile, stored, text } = require('../support/mail')
const { folderWith } = require('../support/folders')
const { msg } = require('../support/outlook')
const { tnef } = require('../support/wrappers')

const { SCREENSHOTS } = process.env
const DESKTOP = { width: 1200, height: 900 }
const PHONE = { width: 360, height: 740 }

/** Each is run in each browser. They share one page, since Firefox is slow to open another. */
const checks = []
const check = (name, run) => checks.push({ name, run })

const settled = (page) =>
  page.waitForFunction(() => document.querySelector('[aria-busy=true]') === null, null, { timeout: 60_000 })
const textsOf = (page, selector) => page.$$eval(selector, (all) => all.map((it) => it.textContent))
const textOf = async (page, selector) => (await textsOf(page, selector)).join('\n')

/** Each row as its verdict, its name and its badges. */
const verdicts = (page, mode) =>
  page.$$eval(`#${mode} .parts li`, (rows) =>
    rows.map((row) =>
      ['.verdict', '.name', '.only', '.quoted']
        .map((selector) => row.querySelector(selector).textContent)
        .filter(Boolean)
        .join(' '),
    ),
  )

async function drop(page, name, bytes) {
  await page.evaluate(
    ([name, base64]) => {
      const dataTransfer = new DataTransfer()
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name))
      // Firefox does not take it from the constructor.
      const event = Object.defineProperty(new DragEvent('drop', { bubbles: true }), 'dataTransfer', {
        value: dataTransfer,
      })
      document.body.dispatchEvent(event)
    },
    [name, Buffer.from(bytes).toString('base64')],
  )
  await settled(page)
}

/** Gives files to the page's file input, from the disk. */
async function choose(t, page, files) {
  const folder = folderWith(t, files)
  // The page empties the input once it has taken the files.
  await page.evaluate(() => {
    globalThis.chosen = new Promise((resolve) => document.addEventListener('change', () => resolve(), { once: true }))
  })
  await page.setInputFiles(
    '#file',
    Object.keys(files).map((name) => path.join(folder, name)),
  )
  await page.evaluate('chosen')
  await settled(page)
}

async function press(page, selector) {
  await page.click(selector)
  await settled(page)
}

/** A PNG of one pixel. All have the same size. */
function pixel(red, green, blue) {
  const word = (number) => Buffer.from(number.toString(16).padStart(8, '0'), 'hex')
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data])
    return Buffer.concat([word(data.length), body, word(crc32(body))])
  }
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.from('00000001000000010802000000', 'hex')),
    chunk('IDAT', zlibSync(Uint8Array.of(0, red, green, blue), { level: 0 })),
    chunk('IEND', Buffer.alloc(0)),
  ])
}

const OUTLOOK = { subject: 'Minutes', body: 'They are attached.', filename: 'minutes.pdf', content: '%PDF minutes' }

for (const [device, viewport] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
  check(`each sample fits a ${device}`, async ({ page, photograph }) => {
    await page.setViewportSize(viewport)
    const samples = await textsOf(page, '#samples button')
    assert.equal(samples.length, 6)
    for (const sample of samples) {
      await press(page, `#samples :text-is("${sample}")`)
      assert.equal(await page.getAttribute('main', 'class'), 'message', sample)
      await page.waitForFunction(() =>
        [...document.querySelectorAll('.parts li')].every(
          (row) => row.querySelector('.details').textContent.startsWith('image/') === !!row.querySelector('canvas'),
        ),
      )
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), sample)
      await photograph(`${device}-${sample}`)
    }
    const [smart, classic] = await Promise.all(['#smart', '#classic'].map((id) => page.locator(id).boundingBox()))
    assert.ok(viewport === PHONE ? smart.y < classic.y : smart.x < classic.x)
  })
}

check('the columns show where the modes differ', async ({ page }) => {
  await press(page, '#samples :text("Pasted screenshot")')
  const dropped = ['dropped image002.png', 'dropped image003.png']
  assert.deepEqual(await verdicts(page, 'classic'), ['dropped image001.png', ...dropped, 'kept invoice-may.pdf'])
  assert.deepEqual(await verdicts(page, 'smart'), [
    'kept image001.png only in smart',
    'kept invoice-may.pdf',
    ...dropped,
  ])
  assert.match(await textOf(page, '#about'), /^Accounts <accounts@example.com> · 10 Mar 2026/)
  assert.equal(await textOf(page, '#notices'), '')
  assert.equal(await page.isVisible('#eml'), false)
})

check('a reply has its new text first, the rest folded, and its quoted picture marked', async ({ page }) => {
  await press(page, '#samples :text("Reply")')
  assert.match(await textOf(page, '#latest'), /^You are right.* is attached\.$/)
  assert.deepEqual(await textsOf(page, '#latest ~ details:not([open]) summary'), ['Signature', 'Quoted history'])
  assert.match(await textOf(page, '#signature .text'), /^Billing, Example Hosting/)
  await page.click('#history summary')
  assert.match(await page.innerText('#history .text'), /wrote:[^]*May looks wrong/)
  assert.deepEqual(await verdicts(page, 'smart'), [
    'kept chart.png only in smart in quoted history',
    'kept invoice-may-corrected.pdf',
    'dropped logo.png',
  ])
})

check('a bounce and an auto-reply get a notice', async ({ page }) => {
  await press(page, '#samples :text("Bounce")')
  assert.match(
    await page.innerText('#notices'),
    /^Not delivered\.[^]*sales@example.org \(5\.1\.1\):\s.*No such mailbox/,
  )
  await drop(page, 'away.eml', mail(lines('Auto-Submitted: auto-replied', text('I am away until Monday.'))))
  assert.match(await page.innerText('#notices'), /^Automatic reply\./)
})

check('a chosen file gets the verdicts that Node gives, and downloads byte for byte', async ({ t, page, download }) => {
  const sample = fs.readFileSync(path.join(ROOT, 'examples/sample.eml'))
  await choose(t, page, { 'sample.eml': sample })
  for (const mode of ['classic', 'smart']) {
    const { filterLog, attachments } = extractAttachmentsWithLogSync(sample, { mode })
    assert.deepEqual((await textsOf(page, `#${mode} .reason`)).sort(), filterLog.map(({ reason }) => reason).sort())
    assert.ok(attachments.length > 0)
    for (const [index, { filename, content }] of attachments.entries())
      assert.deepEqual(await download(`#${mode} .kept button >> nth=${index}`), { filename, content })
  }
})

check('parts of one size keep their own thumbnails, badges and bytes, kept or dropped', async ({ page, download }) => {
  const [red, blue] = [pixel(255, 0, 0), pixel(0, 0, 255)]
  const inline = (cid, content) => file('dot.png', { type: 'image/png', content, cid, disposition: 'inline' })
  const message = mixed(
    multipart('related', [html('<img src="cid:r"><img src="cid:b">'), inline('r', red), inline('b', blue)]),
    file('both.pdf', { content: '%PDF 1' }),
    file('inline.bin', { type: 'application/x-data', content: 'data 2', disposition: 'inline' }),
  )
  await drop(page, 'twins.eml', message)
  assert.deepEqual((await verdicts(page, 'smart')).slice(0, 2), ['kept both.pdf', 'kept inline.bin only in smart'])
  await page.waitForFunction(() => document.querySelectorAll('.thumbnail canvas').length === 4)
  for (const mode of ['classic', 'smart']) {
    const colours = await page.$$eval(`#${mode} canvas`, (all) =>
      all.map((canvas) => canvas.getContext('2d').getImageData(0, 0, 1, 1).data.join()),
    )
    assert.deepEqual(colours, ['255,0,0,255', '0,0,255,255'])
    assert.deepEqual((await download(`#${mode} .dropped button >> nth=1`)).content, blue)
  }
})

check('nothing in a dropped message runs or loads, and nothing is sent', async ({ page, requests }) => {
  const loaded = requests.length
  const markup = `<img src=beacon onerror=alert(1)>`
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"><image href="${page.url()}beacon"/></svg>`
  const message = BranchableCT.of('mixed', [
    new BodyCT('text/html').setBody(`<script>alert(1)</script><img src="${page.url()}beacon">`),
    BodyCT.file({ filename: `${markup}.html`, content: markup }),
    BodyCT.file({ filename: 'drawing.svg', content: svg.padEnd(6000) }),
  ]).appendHeaders([
    { name: 'From', value: `"${markup}" <a@example.com>` },
    { name: 'Subject', value: markup },
  ])
  await drop(page, 'markup.mbox', mbox([message.compile(), message.compile()]))
  assert.deepEqual(await textsOf(page, '#subject, #rows .subject'), [markup, markup, markup])
  assert.equal((await verdicts(page, 'smart')).length, 2)
  assert.equal(await page.locator('main :is(img, svg, script, iframe, canvas)').count(), 0)
  assert.deepEqual(requests.slice(loaded), [])
})

check('direction marks stay in words, and are replaced in file names', async ({ page, photograph }) => {
  const hebrew = '\u200f\u202bשלום עולם!\u202c'
  const body = part(['Content-Type: text/plain; charset=utf-8'], `${hebrew}\r\n\r\nHello!`)
  const from = '"\u2069\u202eדנה" <dana@example.com>'
  const message = mail(multipart('mixed', [body, file('photo\u202egnp.exe')]), hebrew, { from })
  await drop(page, 'in.mbox', mbox([message, message]))
  await photograph('hebrew')
  for (const selector of ['#subject', '#latest', '#rows .subject'])
    assert.ok((await textOf(page, selector)).includes(hebrew), selector)
  assert.doesNotMatch(await textOf(page, '#about, #rows'), /\ufffd/)
  assert.doesNotMatch(await textOf(page, '#modes'), /\u202e/)
  assert.match(await textOf(page, '#classic .name'), /^photo.gnp\.exe$/)
  // An override in the sender's name must not turn the address round.
  const [first, second] = await page.$eval('#about bdi', ({ nextSibling }) =>
    [2, 3].map((offset) => {
      const range = document.createRange()
      range.setStart(nextSibling, offset)
      range.setEnd(nextSibling, offset + 1)
      return range.getBoundingClientRect().x
    }),
  )
  assert.ok(first < second)
})

check('a note or a picture is not shown as a message', async ({ page }) => {
  for (const [name, content] of Object.entries({
    'photo.jpg': Buffer.alloc(500, 0xff),
    'note.md': '---\nsubject: Maths\ndate: 2026-03-03\n---\nFractions\n',
    'minutes.txt': 'Minutes\nDate: Tue, 3 Mar 2026 10:20\n\nAll agreed.\n',
  })) {
    await drop(page, name, content)
    assert.match(await textOf(page, '#about'), /^It is not a message. Choose an .eml/, name)
    assert.equal(await page.isVisible('#modes'), false)
  }
})

check('an archive or a PST is named first, with a command that reads it', async ({ page, photograph }) => {
  const [one, several] = [{ 'a.eml': stored('One') }, { 'a.mbox': `\n${mbox([stored('One'), stored('Two')])}` }]
  const joined = { 'a.mbox': `${stored('One')}\n${mbox([stored('Two')])}` }
  const pst = Buffer.concat([Buffer.from('!BDN')], 600)
  for (const [name, content, kind, argument = name] of [
    ...[one, several, joined].flatMap((files) => [
      ['mail.zip', zip(files, 0), 'a zip archive'],
      ['mail.tar', tar(files), 'a tar archive'],
    ]),
    ['$(date).pst', pst, 'an Outlook data file', 'FILE'],
    ['Old mail.pst', pst, 'an Outlook data file', '"Old mail.pst"'],
  ]) {
    await drop(page, name, content)
    assert.match(await textOf(page, '#about'), new RegExp(`^It is ${kind}`))
    assert.equal((await textsOf(page, '#about code'))[0], `npx mailsift extract ${argument} -o files`)
    assert.equal(await page.locator(':is(#picker, #modes):visible').count(), 0)
  }
  await photograph('pst')
})

check('an Outlook file downloads as an .eml', async ({ page, download, photograph }) => {
  for (const [name, saved, emlName] of [
    ['Minutes.msg', msg(OUTLOOK), 'Minutes.eml'],
    ['winmail.dat', tnef(OUTLOOK.filename, OUTLOOK.content, OUTLOOK), 'winmail.eml'],
  ]) {
    await drop(page, name, saved)
    assert.match(await textOf(page, '#smart .kept .name'), /^minutes\.pdf$/)
    const { filename, content } = await download('#eml')
    const { text, attachments } = siftSync(content)
    assert.match(content.toString(), /^Content-Type: multipart\/mixed/m)
    assert.deepEqual([filename, text.trim(), String(attachments[0].content)], [emlName, OUTLOOK.body, OUTLOOK.content])
  }
  assert.match(await textOf(page, '#classic .notes'), /^Classic mode does not/)
  await photograph('outlook')
})

check('an Outlook file that was cut short is called that, and the columns agree', async ({ page, photograph }) => {
  await drop(page, 'cut.msg', msg(OUTLOOK).subarray(0, -512))
  await photograph('cut')
  assert.match(await page.innerText('#notices'), /^This Outlook file is damaged or was cut short/)
  assert.equal(await textOf(page, '#latest'), OUTLOOK.body)
  assert.deepEqual(await textsOf(page, '.notes'), ['No files could be read.', 'No files could be read.'])
  assert.doesNotMatch(await page.innerText('main'), /compound/)
  assert.equal(await page.isVisible('#eml'), false)

  await drop(page, 'cut.msg', msg(OUTLOOK).subarray(0, 600))
  assert.match(await textOf(page, '#about'), /^This Outlook file is damaged or was cut short/)
})

check('both columns give the files of an mbox without its quoting', async ({ page, download }) => {
  const content = 'Notes\nFrom here on\n>From there'
  const message = stored('Notes', [rawFile('notes.bin', content)])
  for (const messages of [[message], [message, stored('Other')]]) {
    await drop(page, 'in.mbox', mbox(messages))
    for (const mode of ['classic', 'smart'])
      assert.equal(String((await download(`#${mode} button`)).content), content, mode)
  }
  assert.deepEqual(await download('#eml'), { filename: 'in 1.eml', content: Buffer.from(message) })
})

check('the next message opens at its top', async ({ page }) => {
  const long = (subject) => mail(text(`${subject} goes on.\r\n`.repeat(200)), subject)
  await drop(page, 'in.mbox', mbox([long('One'), long('Two')]))
  assert.equal(await page.$eval('#latest', (box) => ((box.scrollTop = 500), Math.round(box.scrollTop))), 500)
  await press(page, '#rows button >> nth=1')
  assert.deepEqual(await page.$eval('#latest', (box) => [box.textContent.slice(0, 3), box.scrollTop]), ['Two', 0])
})

check(
  'each message of an mbox, and each of several files, is listed by sender, subject and date',
  async ({ t, page }) => {
    const by = (name, day) =>
      stored(`By ${name}`, [file(`${name}.pdf`)], { from: `${name}@example.com`, date: `${day} Mar 2025 09:30 +0000` })
    const files = {
      'a.mbox': mbox([by('ada', 4), by('ben', 9)]),
      'b.eml': by('cy', 2),
      'c.msg': msg(OUTLOOK),
      'd.txt': 'Hi',
    }
    await choose(t, page, files)
    assert.deepEqual(
      await page.$$eval('#rows button', (all) => all.map((row) => [...row.children].map((it) => it.textContent))),
      [
        ['ada@example.com', 'By ada', '4 Mar 2025'],
        ['ben@example.com', 'By ben', '9 Mar 2025'],
        ['cy@example.com', 'By cy', '2 Mar 2025'],
        ['(no sender)', 'Minutes', ''],
        ['(no sender)', 'd.txt', ''],
      ],
    )
    await page.selectOption('#order', 'newest')
    for (const [index, name] of ['ben', 'ada', 'cy'].entries()) {
      await press(page, `#rows button >> nth=${index}`)
      assert.deepEqual(await verdicts(page, 'smart'), [`kept ${name}.pdf`])
      assert.equal(await textOf(page, '[aria-current=true] .subject'), `By ${name}`)
    }
    await page.selectOption('#order', 'stored')
  },
)

check('on a phone, 30,000 messages are drawn a few at a time, and can be searched', async ({ t, page, photograph }) => {
  await page.setViewportSize(PHONE)
  const messages = Array.from({ length: 30_000 }, (_, n) =>
    mail(text(`Text ${n}`), `Order ${n} of many, with a subject that is long`),
  )
  messages[29_990] = mail(text('Found'), 'Café bill', { from: 'Zoë <z@example.org>', date: '1 Feb 2024 12:00 +0000' })
  await page.evaluate(() => {
    const [main, picker] = ['main', '#picker'].map((selector) => document.querySelector(selector))
    globalThis.wasListBusy = new Promise((resolve) =>
      new globalThis.MutationObserver(() => main.className === 'message' && resolve(picker.ariaBusy)).observe(main, {
        attributes: true,
      }),
    )
  })
  await choose(t, page, { 'big.mbox': mbox(messages) })
  assert.equal(await page.evaluate('wasListBusy'), 'true', 'the first message does not wait for the list')
  assert.equal(await textOf(page, '#found'), '30,000 messages')
  assert.equal(await page.locator('#rows li').count(), 50)
  await photograph('phone-mbox')
  await page.click('#more')
  assert.equal(await page.locator('#rows li').count(), 100)
  for (const query of ['CAFE zoe', 'z@example.org', 'feb 2024', '2024-02-01']) {
    await page.fill('#search', query)
    assert.deepEqual(await textsOf(page, '#found, #rows .subject'), ['1 of 30,000 messages', 'Café bill'], query)
  }
  await page.evaluate(() => scrollTo(0, 0))
  await press(page, '#rows button')
  assert.equal(await textOf(page, '#latest'), 'Found')
  assert.ok(await page.$eval('#subject', (title) => title.getBoundingClientRect().bottom < innerHeight))
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth))
})

// Last, as it leaves the page broken.
check('the page says when WebAssembly cannot start', async ({ page, errors }) => {
  await page.addInitScript('delete globalThis.WebAssembly')
  await page.reload()
  await settled(page)
  assert.equal(await textOf(page, '#subject'), 'mailsift could not start')
  errors.length = 0
})

for (const [browserName, launch, downloadFrom] of [
  ['Chromium', launchChromium, downloadByEvent],
  ['Firefox', launchFirefox, downloadByFolder],
]) {
  test(`the playground in ${browserName}`, async (t) => {
    const url = await startServer(t, ['playground/serve.js'], ROOT)
    const downloads = folderWith(t)
    const browser = await launch(downloads)
    t.after(() => browser.close())
    const { page, requests, errors } = await openPage(browser, url)
    await settled(page)
    const download = (selector) => downloadFrom(page, selector, downloads)
    // The page's policy forbids inline styles. Playwright adds one to hide the caret, and one to any picture of Firefox.
    const photograph = (name) =>
      SCREENSHOTS &&
      browserName === 'Chromium' &&
      page.screenshot({ path: path.join(SCREENSHOTS, `${name}.png`), fullPage: true, caret: 'initial' })
    for (const { name, run } of checks) {
      await t.test(name, async (t) => {
        await page.setViewportSize(DESKTOP)
        await run({ t, page, requests, errors, download, photograph })
        assert.deepEqual(errors.splice(0), [])
      })
    }
  })
}
