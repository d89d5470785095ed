'use strict'
// What `latest` keeps and cuts, and which files are `quoted`.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const { extractAttachments, linkImages, sift, siftMailbox, siftSync } = require('..')
const { file, png, temporaryFolder } = require('./support/mail')
const { latestOf, replyWith } = require('./support/replies')

const NEW = 'It left the warehouse today.'
const WROTE = 'On Mon, Mar 3, 2025 at 9:30 AM Ben Ames <ben@example.org> wrote:'
const HEAD = 'From: Ben Ames <ben@example.org>\nSent: Monday, March 3, 2025 9:30 AM\nTo: Ada Lane\nSubject: Order'
const FIRST = { subject: 'Order', headers: [] }

const WHOLE = {
  'answers between quotes': `${WROTE}\n> Is it packed?\nYes.\n> Is it paid?\nNot yet.`,
  'an answer below its quote': `${WROTE}\n> Is it packed?\n\n${NEW}`,
  'answers after a note on what was left out': `Hello Ben,\nthank you for the list.\n\n${WROTE}\n[…]\n> ${WROTE}\n>> Packed?\n> Paid?\nNot yet.`,
  'a pointer to answers in the history': `See my answers below.\n\n${HEAD}\n\nIs it packed? Yes.\nIs it paid? Not yet.`,
  'the same in German': `Antworten siehe unten.\n\n${HEAD}\n\nIst es verpackt? Ja.`,
  'initials in the history': `${NEW}\n\n${HEAD}\n\nIs it paid?\n[AL] Not yet.`,
  'a name in the history': `${NEW}\n\n${HEAD}\n\nIs it paid?\nAda: Not yet.`,
  'only a greeting above the history': `Hi Ben,\n\n${HEAD}\n\nIs it paid? Not yet.`,
  'a message that is all quote': `${WROTE}\n> Is it packed?\n> Is it paid?`,
  'a prompt': 'This is what I ran.\n\n>>> import orders\n>>> orders.send()',
  'a cited log': 'The carrier says:\n> parcel refused\n> address unknown',
  'a From: in a sentence': 'The label is wrong.\nFrom: our depot is what it says, and\nTo: is empty.',
  'a journey': 'Please book this.\n\nFrom: Leeds\nTo: York\nDate: 3 March 2025 09:30',
  'a commit':
    'This one broke it.\n\nAuthor: Ben Ames <ben@example.org>\nDate: Mon Mar 3 09:30:00 2025\n\n    Round the totals',
  'a patch':
    'Try this.\n\n---\nFrom: Ada Lane <ada@example.com>\nSubject: Round the totals\n\nThey were cut off before.',
  'a pasted bounce':
    'I got this back.\n\nDate: 3 Mar 2025 09:30\nFrom: Mailer <daemon@example.net>\nTo: ada@example.com\nSubject: Delayed mail\n\nIt is still being tried.',
  'contact details that were asked for': 'You can reach me here:\nAda Lane\n+44 20 7946 0142',
  'a list of names': 'Present on Monday\nBen Ames\nAda Lane\nCy Moss\nDi Park',
  'a request to unsubscribe': 'Hello,\n\n-----\nHow do I get off this mailing list?\nI found no way to unsubscribe.',
  'an order below the name': 'Please send these.\n\nThanks,\nAda\n\n10 x Toner 26A\n5 x Copy Paper',
  'a bank account below the name': 'Please pay.\n\nKind regards\nAda Lane\n\nIBAN DE89 3704 0044 0532 0130 00',
  'a total below a thank-you': 'Your payment was received.\nThank you!\nOrder 4711\nTotal EUR 120.00',
  'a new address': 'My new address is below.\n\nAda Lane\n12 Mill Road\nLeeds LS1 4AB\nTel. 0113 496 0142',
  'an address for delivery': 'Please ship it to:\nExample Ltd\nAda Lane\n12 Mill Road\nTel. 0113 496 0142',
  "a deputy's number": 'I am away.\n\nFor urgent matters contact\nAda Brown\n+44 20 7946 0199',
  'a name that answers a question': `${WROTE}\n> Packed?\nYes.\n> Who signs?\nAda Lane`,
  'a warning in capitals': `${NEW}\n\nThanks\nAda\n\nDO NOT PAY THE OLD INVOICE!`,
  'a sentence with a number to call': `${NEW}\n\nThanks\nAda\n\nCall the driver on +44 7700 900123 before you open.`,
  'a letter typed into the signature': 'Hi,\n\n-- \nPlease resend invoice 4711.\nAda Lane',
  'a letter with legal words':
    'Hello,\n\nIt is late.\n\nWe paid twice by mistake. Please delete one booking and notify us.',
  'a sentence about a device': 'Hallo,\nes eilt.\nVon meinem Outlook gehen keine Mails raus.',
  'a line with a time and a colon': 'It works.\n\nSend these to Cy (cy@example.net) by 10.03.2025 14:00:\nthe contract',
  "a report of a third person's words": 'Kurze Frage.\n\nDer Kunde schrieb am 03.03.2025 um 09:30:\nDie Ware fehlt.',
  'the trace of a lost message':
    'It never came.\n\nFrom: cy@example.net\nTo: ada@example.com\nDate: 3 March 2025 09:30\n\nWhy?',
  'a list behind >': 'We still need these.\n> the contract\n> the price list',
  'a last sentence that ends in "below"': `I have filled in the table below.\n\n${HEAD}\n\nPaid: yes`,
  'an arrow below a question': `${NEW}\n\n${HEAD}\n\nIs it paid?\n--> On Friday.`,
  "an answer below a server's warning": `CAUTION: This email originated from outside.\n\n${HEAD}\n\nPaid?\n\nYes.`,
  'an afterthought below the name': `${NEW}\n\nThanks,\nAda\n\nThe invoice will follow next week.`,
}

for (const [name, text] of Object.entries(WHOLE)) {
  test(`nothing is cut from ${name}`, () => assert.equal(latestOf({ text }).text, text))
}

test('an answer in another colour keeps the history that it stands in', () => {
  const head = HEAD.replace('<', '&lt;').replace(/\n/g, '<br>')
  const answer = '<p><span style="color:red">It is not paid for yet.</span></p>'
  const latest = latestOf({ html: `<p>${NEW}</p><p>${head}</p><p>Is it paid?</p>${answer}` })
  assert.match(latest.text, /not paid for yet/)
  assert.ok(latest.html.includes(answer))
})

test('the quote after the last answer is history, and a sign-off below it stays', () => {
  const latest = latestOf({ text: `${WROTE}\n> Packed?\nYes, it is.\n> Thank you.\n> Ben\n\nRegards,\nAda` })
  assert.equal(latest.text, `${WROTE}\n> Packed?\nYes, it is.\n\nRegards,\nAda`)
  assert.equal(latest.history, '> Thank you.\n> Ben')
})

test('a log right above the attribution is not history', () => {
  const own = 'It fails again, and I do not know why.\n> error 12\n> error 13'
  assert.equal(latestOf({ text: `${own}\n\n${WROTE}\n> Does it work?` }).text, own)
})

const SIGNATURES = {
  'a delimiter': '-- \nOnwards and upwards!',
  'a name and contact details': 'Ada Lane\nHead of Buying\nTel. +44 20 7946 0142\nwww.example.com',
  'a phone': 'Envoyé de mon iPhone',
  'a disclaimer':
    'This message is confidential and intended only for the addressee. If you got it in error, delete it.',
  "a list's footer": `${'_'.repeat(47)}\nOrders mailing list\norders@example.com`,
  'a footer with no rule': 'To unsubscribe from this group, send an email to leave@example.com.',
}

for (const [name, signature] of Object.entries(SIGNATURES)) {
  test(`a signature: ${name}`, () => {
    assert.deepEqual(latestOf({ text: `${NEW}\n\n${signature}\n`, ...FIRST }), { text: NEW, signature })
  })
}

test('a disclaimer takes no line of the letter with it', () => {
  const own = 'Hi Ben,\nPlease pay invoice 4711 by Friday, as agreed on the phone last week.'
  assert.equal(latestOf({ text: `${own}\n${SIGNATURES['a disclaimer']}` }).text, own)
})

test('a postscript below the signature stays', () => {
  const latest = latestOf({ text: `${NEW}\n\n-- \nAda Lane\nBuyer\n\nPS: The invoice follows.` })
  assert.equal(latest.text, `${NEW}\n\nPS: The invoice follows.`)
})

test('a forward keeps its text, and names who wrote it', () => {
  const from = { name: 'Cy Moss', address: 'cy@example.net' }
  const fields =
    'From: Cy Moss <cy@example.net>\nDate: Mon, 3 Mar 2025 at 09:30\nSubject: Invoice\nTo: <ada@example.com>'
  for (const [subject, banner] of [
    ['Fwd: Invoice', '---------- Forwarded message ---------'],
    ['WG: Invoice', ''],
    ['EXT: FW: Invoice', ''],
    ['Please book this', ''],
    ['Re: Order', 'Begin forwarded message:'],
  ]) {
    const text = `For you.\n\n${banner}\n${fields}\n\nThe invoice is attached.`
    assert.deepEqual(latestOf({ text, subject }), { text, forwardedFrom: from })
  }
})

test('the author of a forward is read as a From header is', () => {
  const cy = { name: 'Cy Moss', address: 'cy@example.net' }
  for (const [from, expected] of [
    ['Cy Moss [mailto:cy@example.net]', cy],
    ['Cy Moss <cy@example.net<mailto:cy@example.net>>', cy],
    ['Cy Moss<mailto:cy@example.net>', cy],
    ['Mailer <bulk@example.org> On Behalf Of Cy Moss <cy@example.net>', cy],
    ['"boss@example.com" <cy@example.net>', { ...cy, name: 'boss@example.com' }],
    ["Moss, Cy <cy.o'm@example.net>", { name: 'Moss, Cy', address: "cy.o'm@example.net" }],
    ['Moss, Cy', { name: 'Moss, Cy', address: '' }],
  ]) {
    const text = `From: ${from}\nSent: 3 March 2025 09:30\nTo: Ada\nSubject: Invoice\n\nIt is attached.`
    assert.deepEqual(latestOf({ text, subject: 'FW: Invoice' }).forwardedFrom, expected, from)
  }
})

test('the text has no data: URL, picture marker or NUL', () => {
  const text = `One [data:image/png;base64,${'A'.repeat(70)}\n${'B'.repeat(70)}\nCC==] two [cid:a@b] th\0ree`
  assert.equal(latestOf({ text, ...FIRST }).text.replace(/ +/g, ' '), 'One two three')
})

const screenshot = (cid, width) =>
  file('image.png', { type: 'image/png', content: png(width, 600), disposition: 'inline', cid })
const WITH_PICTURES = {
  html: `<p>Now it looks so:</p><img src="cid:new"><div>${WROTE.replace('<', '&lt;')}</div><blockquote><img src="cid:old"><img src="cid:new"><p>What now?</p></blockquote>`,
  files: [screenshot('new', 900), screenshot('old', 901)],
}
const marks = (files) => files.map(({ cid, quoted }) => [cid, quoted])

test('a picture that only the history shows is quoted, with no option, and stays', async () => {
  const raw = replyWith(WITH_PICTURES)
  const expected = [
    ['new', undefined],
    ['old', true],
  ]
  assert.deepEqual(marks(siftSync(raw).attachments), expected)
  assert.deepEqual(marks(await extractAttachments(raw, { mode: 'smart' })), expected)
  assert.equal(siftSync(raw).latest, undefined)
})

test("a forward's pictures are not quoted", () => {
  const { attachments } = siftSync(replyWith({ ...WITH_PICTURES, subject: 'Fwd: Order' }))
  assert.deepEqual(
    attachments.map(({ quoted }) => quoted),
    [undefined, undefined],
  )
})

test('linkImages shows the new text alone', async () => {
  const mail = await sift(replyWith(WITH_PICTURES), { latest: true })
  const html = linkImages(mail, ({ cid }) => `/${cid}`, { latest: true })
  assert.match(html, /Now it looks so.*src="\/new"/)
  assert.doesNotMatch(html, /old|What now/)
  assert.throws(() => linkImages(siftSync(replyWith(WITH_PICTURES)), undefined, { latest: true }), /latest: true/)
})

test('siftMailbox has the option too', async (t) => {
  const message = path.join(temporaryFolder(t), 'a.eml')
  fs.writeFileSync(message, replyWith({ text: `${NEW}\n\n${WROTE}\n> Packed?` }))
  const texts = []
  for await (const { mail } of siftMailbox(message, { latest: true })) texts.push(mail.latest.text)
  assert.deepEqual(texts, [NEW])
})
