'use strict'
// Smart mode: the ways in which a body can have a picture, copies of one, and what mail software adds.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { extractAttachmentsWithLogSync, siftSync } = require('..')
const { base64, file, html, lines, mail, mixed, multipart, namesOf, part, png, text } = require('./support/mail')
const { IMG, TEXT, messageWith } = require('./support/pictures')

const smart = (message, options) => extractAttachmentsWithLogSync(message, { mode: 'smart', ...options })
const rulesOf = (message) => smart(message).filterLog.map(({ kept, rule }) => `${kept ? '+' : '-'}${rule}`)
const related = (...parts) => mail(multipart('related', parts))
const inline = (name, content, more) => file(name, { type: 'image/png', content, disposition: 'inline', ...more })

const [SHOT, LOGO] = [png(900, 600), png(150, 50)]
const SIGNED = `${TEXT}<p>Regards</p>`
const dataUrl = (bytes, type = 'image/png') => `data:${type};base64,${bytes.toString('base64')}`

test('a reason names the two weightiest signs, and only those that support its verdict', () => {
  const reasonOf = (...example) => smart(messageWith(...example)).filterLog[0].reason
  assert.match(reasonOf(SIGNED + IMG, LOGO), /^part of a signature: shown at 150×50, placed like the logo[^,]+, [^,]+$/)
  assert.equal(
    reasonOf(`<p>It says:</p>${IMG}`, png(400, 100)),
    'pasted into the text: shown at 400×100, after a colon',
  )
})

test('of two sizes in a style, the last counts', () => {
  const styled = (style) =>
    related(html(`${TEXT}<img src="cid:a" style="${style}">`), inline('a.png', SHOT, { cid: 'a' }))
  const [tiny, large] = ['width:1px;height:1px', 'width:700px !important;height:500px']
  assert.match(smart(styled(`${tiny};${large}`)).filterLog[0].reason, /700×500/)
  assert.match(smart(styled(`width:700px;height:500px;${tiny}`)).filterLog[0].reason, /1×1/)
})

test('an unclosed element does not reach into the next HTML part', () => {
  const first = html(`<style>${SIGNED}<img src="cid:a" width=30 height=30>`)
  const message = mixed(first, inline('a.png', LOGO, { cid: 'a' }), html('<style>p{}</style><p>A footer</p>'))
  assert.match(smart(message).filterLog[0].reason, /30×30/)
  assert.match(siftSync(message, { latest: true }).dropped[0].reason, /30×30/)
})

test('pictures in data: URLs are judged and returned like any other', () => {
  const page = `<body background="${dataUrl(png(700, 700))}">${TEXT}<img src="${dataUrl(SHOT)}">
    <p>Regards</p><img src='${dataUrl(LOGO)}'><a href="data:text/plain;base64,QUJD">a</a>`
  const broken = page.replaceAll('=', '=3D').replaceAll('data:', 'da=\r\nta:')
  for (const body of [
    html(page),
    part(['Content-Type: text/html', 'Content-Transfer-Encoding: base64'], base64(page)),
    part(['Content-Type: text/html', 'Content-Transfer-Encoding: quoted-printable'], broken),
  ]) {
    const message = mixed(body, file('a.pdf'))
    assert.deepEqual(rulesOf(message), ['-background', '+body-image', '-signature-image', '+file'])
    const [{ filename, contentType, content, origin }] = smart(message).attachments
    assert.deepEqual([filename, contentType, content, origin], ['image.png', 'image/png', SHOT, undefined])
  }
  const escaped = dataUrl(SHOT, 'application/octet-stream').replace('==', '%3D&#61;')
  const [{ contentType, content }] = smart(mail(html(`<img src="${escaped}">`))).attachments
  assert.deepEqual([contentType, content], ['image/png', SHOT])
})

test('a reference counts however far below the last picture it is', () => {
  const rulesAfter = (gap, reference, content) =>
    rulesOf(
      related(
        html(`${TEXT}<img src="cid:b">${TEXT.repeat(gap)}${reference}`),
        inline('a.png', content, { cid: 'a' }),
        inline('b.png', SHOT, { cid: 'b' }),
      ),
    )
  for (const [reference, rule] of [
    ['<IMG SRC=a.png width=9 height=9>', '-icon'],
    ['<v:fill src="a.png"/>', '-background'],
    ['<Link href="a.png">', '-background'],
    ['<td class=signature BackGround = "a.png">', '-background'],
    ['<p style="x:url(a.png)">', '-background'],
    ['<style>p{x:URL(a.png)}</style>', '-background'],
    ['<a href="CID:a">', '+attached-image'],
    ['<p>Regards</p><img src="cid:a">', '-signature-image'],
  ]) {
    for (const gap of [1, 200]) assert.equal(rulesAfter(gap, reference, LOGO)[0], rule, `${reference} ${gap}`)
  }
})

test('pictures in data: URLs count against the limits', () => {
  const message = mail(html(`<img src="${dataUrl(SHOT)}">`.repeat(5)))
  assert.equal(smart(message, { limits: { maxParts: 6 } }).filterLog.length, 5)
  assert.throws(() => smart(message, { limits: { maxParts: 5 } }), { code: 'ERR_MAIL_LIMIT' })
})

test('a reference by bare name or by relative URL counts', () => {
  const at = (url) => ({ headers: [`Content-Location: ${url}`] })
  const page = (src, headers = [], head = '') =>
    part(['Content-Type: text/html', ...headers], `${head}${SIGNED}<img src="${src}">`)
  const base = ['Content-Location: http://example.com/news/index.html']
  for (const parts of [
    [page('a.png'), inline('a.png', LOGO)],
    [page('cid:a.png'), inline('a.png', LOGO, { cid: 'other' })],
    [page('id@x'), inline('a.png', LOGO, { cid: 'id@x' })],
    [page('../art/a.png', base), inline(undefined, LOGO, at('http://example.com/art/a.png'))],
    [page('http://example.com/news/a.png', base), inline(undefined, LOGO, at('a.png'))],
    [page('a.png', [], '<base href="http://example.com/">'), inline(undefined, LOGO, at('http://example.com/a.png'))],
  ]) {
    assert.deepEqual(rulesOf(related(...parts)), ['-signature-image'], parts[0])
  }
  const twoOfOneName = related(page('a.png'), inline('a.png', LOGO), inline('a.png', png(151, 50)))
  assert.equal(smart(twoOfOneName).attachments.length, 2)
})

test('plain text says where its pictures stood', () => {
  const pictures = [inline('a.png', png(300, 90), { cid: 'a@x' }), inline('b.png', LOGO, { cid: 'b@x' })]
  for (const [first, second] of [
    ['[cid:a@x]', '[cid:b@x]'],
    ['[image: a.png]', '[image: b.png]'],
    ['[A table of totals]', '[Example Ltd]<https://example.com/>'],
  ]) {
    const letter = text(lines('Hello,', 'This is what I get:', first, 'Kind regards', 'Ada', second))
    assert.deepEqual(rulesOf(related(letter, ...pictures)), ['+pasted-image', '-signature-image'], first)
  }
})

test('identical copies of a picture in the body come back once', () => {
  const copy = (cid, content) => inline(`${cid}.png`, content, { cid })
  const attached = (name, content) => file(name, { type: 'image/png', content })
  const twice = html(`${TEXT}<img src="cid:a"><img src="cid:b">`)
  const signed = html(`${SIGNED}<img src="cid:a">`)
  const cases = [
    [[twice, copy('a', SHOT), copy('b', SHOT)], '+body-image -duplicate-image'],
    [[twice, copy('a', SHOT), copy('b', png(900, 601))], '+body-image +body-image'],
    [[html(`<img src="cid:a"><img src="${dataUrl(SHOT)}">`), copy('a', SHOT)], '+body-image -duplicate-image'],
    [[twice, copy('a', SHOT), attached('plan.png', SHOT)], '-duplicate-image +attached-image'],
    [[signed, copy('a', LOGO), attached('Outlook-abc.png', LOGO)], '-signature-image -duplicate-image'],
    [[signed, copy('a', LOGO), attached('our logo.png', LOGO)], '-duplicate-image +attached-image'],
    [[text(), attached('a.png', SHOT), attached('b.png', SHOT)], '+attached-image +attached-image'],
  ]
  for (const [parts, rules] of cases) assert.equal(rulesOf(related(...parts)).join(' '), rules)
})

test('what mail software adds is dropped, and files that only look like it are kept', () => {
  const plain = (name, content) => file(name, { type: 'text/plain', content })
  const metafile = (name, cid) => file(name, { type: 'image/x-wmz', content: 'x', cid })
  const signature = '-----BEGIN PGP SIGNATURE-----\n\nabc'
  const signedText = text(`-----BEGIN PGP SIGNED MESSAGE-----\n\nHello.\n${signature}`)
  const cases = [
    [[text(), part(['Content-Type: text/vnd.google.email-reaction+json'], '{}')], '-reaction'],
    [[html(IMG), metafile('image001.wmz', 'w'), inline('a.png', SHOT, { cid: 'pic@x' })], '-picture-twin +body-image'],
    [[text(), metafile('clip art.wmz')], '+attached-image'],
    [[text(), plain('message-footer.txt', 'The garden club')], '-list-footer'],
    [[text(), plain(undefined, 'To unsubscribe, write to us.')], '-list-footer'],
    [[text(), plain('steps.txt', 'To unsubscribe, write to us.')], '+file'],
    [[text(), plain('signature.asc', signature)], '-detached-signature'],
    [[signedText, file('a.pdf'), plain('a.pdf.sig', 'x')], '+file -detached-signature'],
    [[signedText, plain('key.asc', '-----BEGIN PGP PUBLIC KEY BLOCK-----')], '+file'],
    [[text(), file('a.pdf'), plain('a.pdf.asc', signature)], '+file +file'],
  ]
  for (const [parts, rules] of cases) assert.equal(rulesOf(mixed(...parts)).join(' '), rules)
})

test('a picture that an attached message has too comes back for each', () => {
  const inner = messageWith(TEXT + IMG, SHOT)
  const outer = multipart('related', [html(TEXT + IMG), inline('a.png', SHOT, { cid: 'pic@x' })])
  const { attachments } = smart(mixed(outer, part(['Content-Type: message/rfc822'], inner)))
  assert.deepEqual(namesOf(attachments), ['a.png', 'Test.eml', 'image001.png'])
})
