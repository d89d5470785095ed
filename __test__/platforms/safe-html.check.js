'use strict'
// `npm run check:browser`: the result of `linkImages` in a page, in Chromium. Each test also shows the sender's own HTML, as
// a control that must do the harm that is looked for.
/* global document, getComputedStyle */
const assert = require('node:assert/strict')
const { after, before, test } = require('node:test')
const { linkImages, siftSync } = require('../..')
const { launchChromium, listen } = require('../support/browser')
const { html, image, mail, multipart } = require('../support/mail')

let browser
before(async () => (browser = await launchChromium()))
after(() => browser?.close())

const sifted = (body) =>
  siftSync(mail(multipart('related', [html(body), ...['a', 'b'].map((cid) => image(`${cid}.png`, 99, { cid }))])))
const urlOf = ({ filename }) => `/files/${filename}`

/** A server that notes the paths that it is asked for. */
async function recorder(t, body = '') {
  const paths = new Set()
  const url = await listen(t, (request, response) => {
    paths.add(request.url)
    response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).end(request.url === '/' ? body : '')
  })
  return { url, takePaths: () => [[...paths].sort(), paths.clear()][0] }
}

/** Opens a page with `content` in it, and returns the page and what else it asked of its own server. */
async function show(t, content) {
  const host = await recorder(
    t,
    `<!doctype html><link rel="icon" href="data:,"><h1 id="title">Inbox</h1>
    <ul><li><div id="ticket"><div id="message">${content}</div><button id="reply">Reply</button></div></li></ul>`,
  )
  const page = await browser.newPage()
  t.after(() => page.close())
  await page.goto(host.url, { waitUntil: 'networkidle' })
  return { page, paths: host.takePaths().filter((path) => path !== '/') }
}

/** Ways to load a URL. Those in `PICTURES` are pictures that `remoteImages` allows. */
const PICTURES = {
  img: (url) => `<img src="${url}">`,
  image: (url) => `<image src="${url}">`,
  srcset: (url) => `<img srcset="${url} 1x">`,
  background: (url) => `<table background="${url}"><tr><td>a</table>`,
  css: (url) => `<p style="background: url(${url})">a</p>`,
  escaped: (url) => `<p style="b\\61 ckground: \\75rl(&quot;${url}&quot;)">a</p>`,
  bullet: (url) => `<ul style="list-style: url(${url})"><li>a</ul>`,
  sheet: (url) => `<style>.a { background: url(${url}) }</style><p class="a">a</p>`,
}
const LOADERS = {
  ...PICTURES,
  source: (url) => `<picture><source srcset="${url}"><img></picture>`,
  set: (url) => `<p style="background: image-set('${url}' 1x)">a</p>`,
  variable: (url) => `<p style="--a: url(${url}); background: var(--a)">a</p>`,
  border: (url) => `<p style="border: solid; border-image: url(${url})">a</p>`,
  content: (url) => `<p style="content: url(${url})">a</p>`,
  poster: (url) => `<video poster="${url}"></video>`,
  audio: (url) => `<audio src="${url}" preload="auto"></audio>`,
  input: (url) => `<input type="image" src="${url}">`,
  svg: (url) => `<svg><image href="${url}" width="9" height="9"/></svg>`,
  iframe: (url) => `<iframe src="${url}"></iframe>`,
  object: (url) => `<object data="${url}"></object>`,
  link: (url) => `<link rel="stylesheet" href="${url}">`,
  import: (url) => `<style>@import '${url}';</style>`,
  script: (url) => `<script src="${url}"></script>`,
  handler: (url) => `<img src="data:," onerror="fetch('${url}')">`,
  mutation: (url) => `<noscript><p title="</noscript><img src='${url}'>"></p></noscript>`,
}
const pathsOf = (loaders) =>
  Object.keys(loaders)
    .map((name) => `/${name}`)
    .sort()
const loading = (base) =>
  Object.entries(LOADERS)
    .map(([name, markup]) => markup(base + name))
    .join('\r\n')
const OWN = '<img src="cid:a"><p style="background: url(cid:b)">a</p>'
const OWN_PATHS = ['/files/a.png', '/files/b.png']

test('the page makes no request to a second server, but for pictures with remoteImages', async (t) => {
  const other = await recorder(t)
  const message = sifted(OWN + loading(other.url))
  await show(t, message.html)
  assert.deepEqual(other.takePaths(), pathsOf(LOADERS))

  assert.deepEqual((await show(t, linkImages(message, urlOf))).paths, OWN_PATHS)
  assert.deepEqual((await show(t, linkImages(message))).paths, [])
  assert.deepEqual(other.takePaths(), [])

  await show(t, linkImages(message, urlOf, { remoteImages: true }))
  assert.deepEqual(other.takePaths(), pathsOf(PICTURES))
})

test('a relative URL never loads', async (t) => {
  for (const base of ['/files/../', 'http:/']) {
    const message = sifted(loading(base))
    assert.deepEqual((await show(t, message.html)).paths, pathsOf(LOADERS))
    assert.deepEqual((await show(t, linkImages(message, urlOf, { remoteImages: true }))).paths, [])
  }
})

test('the page around the message keeps its look, its elements and their names', async (t) => {
  const inspect = async (content) => {
    const { page } = await show(t, content)
    const facts = await page.evaluate(() => ({
      isNested: document.querySelector('#ticket > #message + #reply') !== null,
      titles: document.querySelectorAll('#title').length,
      cookie: typeof document.cookie,
      color: getComputedStyle(document.body).color,
    }))
    await page.close()
    return facts
  }
  const untouched = await inspect('')
  for (const body of [
    '</div>a',
    '<li>a',
    '<table><td>a',
    '<p id="title">',
    '<img name="cookie">',
    '<body text="red">',
  ]) {
    assert.notDeepEqual(await inspect(body), untouched, body)
    assert.deepEqual(await inspect(linkImages(sifted(body))), untouched, body)
  }
})

test('nothing is painted over the page', async (t) => {
  const heading = async (content) => {
    const { page } = await show(t, content)
    const pixels = await page.screenshot({ clip: { x: 0, y: 0, width: 400, height: 60 } })
    await page.close()
    return pixels
  }
  const untouched = await heading('')
  for (const style of [
    'position: fixed; inset: 0',
    'margin-top: -70px',
    'transform: scale(99)',
    'outline: 300px solid',
    'box-shadow: 0 0 0 300px',
    'display: inline; padding: 300px',
    'font-size: 400px; line-height: 0',
  ]) {
    const body = `<div style="background: red; ${style}">HHH</div>`
    assert.ok(!untouched.equals(await heading(body)), style)
    assert.ok(untouched.equals(await heading(linkImages(sifted(body)))), style)
  }
})
