'use strict'
// Classic mode, held to the package that it replaces.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const original = require('email-attachment-extractor')
const mailsift = require('..')
const { file, html, image, mail, mixed, multipart, namesOf, part, text } = require('./support/mail')

const { extractAttachments, extractAttachmentsSync, extractAttachmentsWithLog, extractAttachmentsWithLogSync } =
  mailsift

const EVERY_RULE = mixed(
  html('<img src="cid:shown@elsewhere">'),
  file(undefined, { disposition: 'inline', cid: 'pdf@x' }),
  image(undefined, 9000),
  image('shown.png', 9000, { cid: 'shown@x' }),
  image('unshown.png', 9000, { cid: 'unshown@x' }),
  image('inline.png', 9000, { disposition: 'inline' }),
  image('Logo.PNG', 9000),
  image('small.png', 4999),
  image('photo.png', 5000),
  file('data.XML', { type: 'application/octet-stream' }),
)

test('each rule gives its verdict and its reason', async () => {
  const { attachments, filterLog } = await extractAttachmentsWithLog(EVERY_RULE)
  assert.deepEqual(namesOf(attachments), ['attachment.pdf', 'photo.png', 'data.XML'])
  assert.deepEqual(
    filterLog.map(({ reason }) => reason),
    [
      'always-included content type',
      'no filename',
      'cid referenced in HTML body: shown@x',
      'has Content-ID: unshown@x',
      'contentDisposition is inline',
      'filename matches signature pattern: Logo.PNG',
      'image size 4999 bytes is below minimum 5000 bytes',
      'passed all filters',
      'always-included content type',
    ],
  )
})

test('results deep-equal the original under every option, key order included', async () => {
  const optionSets = [
    undefined,
    { ignoreCidImages: false },
    { ignoreCidImages: 0, ignoreCidReferencedInHtml: '', ignoreInline: false },
    { ignoreSignaturePatterns: false, customIgnorePatterns: ['photo.png'] },
    { customIgnorePatterns: ['PHOTO.png', /(?<=s)mall/, /^data/] },
    { minImageSize: '6e3', ignoreInline: 'yes', ignoreCidImages: null, customIgnorePatterns: null },
    false,
    { minImageSize: false },
    { minImageSize: NaN },
    { minImageSize: Infinity },
    { minImageSize: 4999.5, unknown: true },
    { alwaysIncludeContentTypes: ['IMAGE/PNG'] },
    { alwaysIncludeContentTypes: [] },
  ]
  for (const options of optionSets) {
    const want = await original.extractAttachmentsWithLog(EVERY_RULE, options)
    const got = await extractAttachmentsWithLog(EVERY_RULE, options)
    assert.deepEqual(got, want)
    assert.equal(JSON.stringify(got), JSON.stringify(want))
    assert.deepEqual(extractAttachmentsWithLogSync(EVERY_RULE, options), want)
    assert.deepEqual(await extractAttachments(EVERY_RULE, options), want.attachments)
    assert.deepEqual(extractAttachmentsSync(EVERY_RULE, options), want.attachments)
  }
})

test('irregular mail reads as in the original', async () => {
  const attached = (...headers) => part(['Content-Type: message/rfc822', ...headers], mixed(text(), file('inner.pdf')))
  const messages = [
    mixed(
      attached('Content-Disposition: inline'),
      attached('Content-Disposition: attachment; filename=a.eml'),
      attached(),
    ),
    mixed(part(['Content-Type: application/zip', 'Content-Type: text/plain'], 'PK')),
    mixed(
      part(['Content-Disposition: form-data; filename=a.csv'], '1'),
      part(['Content-Type: text/plain; name=b.txt'], '2'),
    ),
    mixed(part(['Content-Type:', "Content-Disposition: attachment; filename*=iso-8859-2''%B9.bin"], 'x')),
    mixed(file('=?iso-2022-jp?B?GyRCJCIbKEI=?= =?utf-8?Q?=C3?= =?utf-8?Q?=A4.pdf?=')),
    mixed(part(['Content-Type: text/csv', 'Content-Transfer-Encoding: Quoted-Printable (x)'], 'a=3Db =\r\nc \r\n==41')),
    mixed(text('See [cid:a.png@01D9]'), html('<p>'), image('a.png', 9000, { cid: 'a.png@01D9' })),
    mail(file('root.pdf')),
    mail(multipart('digest', [part([], 'Subject: x\r\n\r\ny')])),
  ]
  for (const message of messages) {
    assert.deepEqual(await extractAttachmentsWithLog(message), await original.extractAttachmentsWithLog(message))
  }
})

test('a message too large to run inline gives the same result', async () => {
  const message = mixed(html('cid:a'), image('a.png', 2e6, { cid: 'a' }), image('b.png', 2e6), image('c.png', 2e6))
  const options = { customIgnorePatterns: [/^b/] }
  const got = await extractAttachmentsWithLog(message, options)
  assert.deepEqual(namesOf(got.attachments), ['c.png'])
  assert.deepEqual(got, await original.extractAttachmentsWithLog(message, options))
})

test('the functions can be passed to map', async () => {
  const [files] = await Promise.all([mixed(file('a.pdf'))].map(extractAttachments))
  assert.deepEqual(namesOf(files), ['a.pdf'])
})

test('the exported lists are live', (t) => {
  const message = mixed(image('stamp.png', 9000), image('logo.png', 9000), file('a.xyz', { type: 'a/xyz', cid: 'a' }))
  assert.deepEqual(namesOf(extractAttachmentsSync(message)), ['stamp.png'])
  const [logo] = mailsift.SIGNATURE_FILENAME_PATTERNS.splice(0, 1, /^stamp/)
  mailsift.DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES.push('a/xyz')
  t.after(() => {
    mailsift.SIGNATURE_FILENAME_PATTERNS[0] = logo
    mailsift.DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES.pop()
  })
  assert.deepEqual(namesOf(extractAttachmentsSync(message)), ['logo.png', 'a.xyz'])
  assert.equal(mailsift.isSignatureFilename('stamp.png'), true)
})

test('constants and helpers answer as the original does', () => {
  for (const [name, value] of Object.entries(original)) {
    if (typeof value === 'function') assert.equal(typeof mailsift[name], 'function', name)
    else assert.deepEqual(mailsift[name], value)
  }
  const calls = {
    isSignatureFilename: [['FACEBOOK.png'], ['logo.pdf'], ['logo2.png'], ['a.png', [/^A/]], ['trac\u212a']],
    matchesPattern: [
      ['A.png', ['a.PNG']],
      ['a.png', ['*.png']],
      ['a', []],
    ],
    extractCidReferences: [['<img src="CID:a%40x"> url(cid:<b>) acid:c\u00a0d cid:'], [''], [undefined]],
    isCidReferencedInHtml: [
      ['<a@x>', new Set(['a@y'])],
      ['A', new Set(['a'])],
      [undefined, new Set()],
    ],
    isImageType: [['IMAGE/png'], [' image/png']],
    isAlwaysIncludedType: [
      [' Text/CSV; a=b', ['text/csv']],
      ['text/csv', [' text/csv']],
    ],
    normalizeAttachment: [
      [{ content: 'abc', cid: '<a>', contentType: ' A/B; c ' }],
      [{ content: Buffer.from('a'), size: null }],
    ],
    extractHtmlBody: [[{ html: false }], [{ html: '<p>' }]],
    getRawAttachments: [[{}]],
  }
  for (const [name, argumentLists] of Object.entries(calls)) {
    for (const list of argumentLists) assert.deepEqual(mailsift[name](...list), original[name](...list), name)
  }
})

test('normalizeAttachment makes a Buffer that shares its memory with no other', () => {
  for (const content of ['abc', Uint8Array.of(1, 2, 3)]) {
    assert.equal(mailsift.normalizeAttachment({ content }).content.buffer.byteLength, 3)
  }
})

test('parseRawEmail gives all that the original does', async () => {
  const headers = [
    'Cc: "Roe, \\"B\\"" <ben@xn--bcher-kva.example>, Team: cy@example.net;',
    'To: second@example.org',
    'Message-ID: id@x',
    'References: <a@x> <b@x>',
    'List-Id: News <news.example.com>',
    'List-Unsubscribe: <mailto:u@example.com>, <https://example.com/u>',
    'X-Priority: 1 (Highest)',
    'X-Note: one',
    'X-Note: =?utf-8?Q?two?=',
  ]
  const flowed = part(['Content-Type: text/plain; format=flowed'], 'one \r\nline\r\n')
  const body = multipart('related', [
    multipart('alternative', [flowed, html('<p>\r\nä</p>')]),
    image('a.png', 99, { cid: 'a@x' }),
  ])
  const message = mail(`${headers.join('\r\n')}\r\n${body}`, '=?utf-8?Q?M=C3=A4rz?=')
  const [got, want] = [await mailsift.parseRawEmail(message), await original.parseRawEmail(message)]
  assert.deepEqual(got, want)
  assert.deepEqual(mailsift.getRawAttachments(got), original.getRawAttachments(want))
})
