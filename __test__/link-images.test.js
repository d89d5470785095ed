'use strict'
// What is safe, and what keeps its look, is tested in src/html/safe/ and in platforms/safe-html.check.js.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { linkImages, siftSync } = require('..')
const { file, html, image, mail, mixed, multipart, part, png, text } = require('./support/mail')

const showing = (page, size = 99) =>
  siftSync(mail(multipart('related', [html(page), image('a.png', size, { cid: 'a' })])))
const sources = (result) => [...result.matchAll(/ src="([^"]*)"/g)].map(([, url]) => url)

test('urlOf is asked once for a file, and its URL stays a URL in attributes and CSS', (t) => {
  const got = showing('<img src=cid:a><p style="background:url(\'cid:a\')">cid:a')
  const urlOf = t.mock.fn(() => '/f?"\')> &quot;')
  const url = '/f?%22%27%29%3E%20&amp;quot;'
  assert.ok(linkImages(got, urlOf).includes(`<img src="${url}"><p style="background:url('${url}')">cid:a</p>`))
  assert.equal(urlOf.mock.callCount(), 1)
  assert.match(linkImages(got), /<img src="data:image\/png;base64,iVBOR/)
  assert.deepEqual(sources(linkImages(got, () => undefined)), [])
})

test('urlOf may call mailsift, and what it throws reaches the caller as it is', () => {
  const got = showing('<img src=cid:a>')
  assert.deepEqual(sources(linkImages(got, () => `/${sources(linkImages(got, () => 'a'))}`)), ['/a'])
  const error = new RangeError('mine')
  const fail = () => {
    throw error
  }
  assert.throws(
    () => linkImages(got, fail),
    (thrown) => thrown === error,
  )
  assert.throws(() => linkImages(got, () => 1), { code: 'ERR_INVALID_ARG_TYPE', message: /result of urlOf/ })
})

test('a picture is found by a bare name, and by a relative location', () => {
  const located = image('b.png', 98, { disposition: 'inline', headers: ['Content-Location: http://x/files/b.png'] })
  const page = part(
    ['Content-Type: text/html', 'Content-Location: http://x/a.html'],
    '<img src="a.png"><img src="files/b.png">',
  )
  const got = siftSync(mail(multipart('related', [page, image('a.png', 99, { disposition: 'inline' }), located])))
  assert.deepEqual(sources(linkImages(got, ({ size }) => `/${size}`)), ['/99', '/98'])
})

test('a picture that was pasted as a data: URL is replaced, or by default kept', () => {
  const url = `data:image/png;base64,${png(700, 400).toString('base64')}`
  const got = siftSync(mail(html(`<img src="${url}">`)))
  assert.deepEqual(sources(linkImages(got, ({ width }) => `/${width}`)), ['/700'])
  assert.deepEqual(sources(linkImages(got)), [url])
})

test('the picture of an attached message that has the same id is not shown', () => {
  const inner = mail(multipart('related', [html('<img src="cid:a">'), image('inner.png', 9999, { cid: 'a' })]))
  const got = siftSync(mixed(html('<img src="cid:a">'), part(['Content-Type: message/rfc822'], inner)))
  assert.match(linkImages(got), /<img>/)
})

test('a picture out of TNEF is shown, unless that TNEF is another message', () => {
  const got = showing('<img src=cid:a>')
  const [picture] = [...got.attachments, ...got.dropped]
  const from = (container) => ({ html: got.html, attachments: [{ ...picture, origin: [container] }] })
  assert.deepEqual(sources(linkImages(from({ kind: 'tnef' }), () => '/a')), ['/a'])
  assert.deepEqual(sources(linkImages(from({ kind: 'tnef', message: {} }), () => '/a')), [])
})

test('plain text gives HTML, and no body gives nothing', () => {
  assert.match(linkImages(siftSync(mail(text('1 < 2')))), />1 &lt; 2/)
  assert.equal(linkImages(siftSync(mixed(file('a.pdf')))), undefined)
})

test('remoteImages loads a remote picture, and an unknown option is refused', () => {
  const got = showing('<img src="https://example.com/a">')
  assert.deepEqual(sources(linkImages(got)), [])
  assert.deepEqual(sources(linkImages(got, undefined, { remoteImages: true })), ['https://example.com/a'])
  for (const options of [{ remote: true }, { limits: { maxRendered: 1 } }]) {
    assert.throws(() => linkImages(got, undefined, options), { code: 'ERR_INVALID_ARG_VALUE' })
  }
})

test('maxRenderedBytes bounds a repeated picture, and by default leaves room for a large one', () => {
  const limit = { code: 'ERR_MAIL_LIMIT', message: /limits\.maxRenderedBytes/ }
  const repeated = showing('<img src=cid:a>'.repeat(200), 100_000)
  assert.throws(() => linkImages(repeated), limit)
  assert.equal(sources(linkImages(repeated, undefined, { limits: { maxRenderedBytes: Infinity } })).length, 200)
  assert.throws(() => linkImages(repeated, () => '/a', { limits: { maxRenderedBytes: 1000 } }), limit)
  assert.ok(linkImages(showing('<img src=cid:a>', 13 << 20)).length > 16 << 20)
})
