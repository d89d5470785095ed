// The sample messages, which mailsift's own composer writes in the page.
import { BodyCT, BranchableCT } from './mailsift.mjs'
import { badge, chart, landscape, pdf } from './pictures.mjs'

/** @type {(from: string, subject: string, parts: import('../index.js').Branch[]) => string} */
const message = (from, subject, parts) =>
  BranchableCT.of('mixed', parts)
    .appendHeaders([
      { name: 'From', value: from },
      { name: 'Subject', value: subject },
      { name: 'Date', value: 'Tue, 10 Mar 2026 09:30:00 +0000' },
    ])
    .compile({ eol: '\r\n' })

/** HTML, and the images that it names as `cid:<file name>`. @type {(html: string, images: Record<string, ArrayBuffer>) => import('../index.js').Branch} */
const page = (html, images) =>
  BranchableCT.of('related', [
    new BodyCT('text/html').setBody(html),
    ...Object.entries(images).map(([filename, content]) => BodyCT.file({ filename, content, cid: filename })),
  ])

/** @param {string} body */
const text = (body) => new BodyCT('text/plain').setBody(body)

async function pastedScreenshot() {
  const html = `<p>Hello,</p><p>May looks wrong in this chart:</p>
    <p><img src="cid:image001.png" width="900" height="560"></p>
    <p>The invoice for that month is attached. Could you check it?</p>
    <p>Kind regards,<br>Accounts</p>
    <p><img src="cid:image002.png" width="160" height="48"><br>
    <a href="https://example.com/"><img src="cid:image003.png" width="24" height="24"></a></p>`
  return message('Accounts <accounts@example.com>', 'The invoice for May looks too high', [
    page(html, {
      'image001.png': await chart(),
      'image002.png': await badge('EXAMPLE', 160, 48, '#5b3cc4'),
      'image003.png': await badge('@', 24, 24, '#0b7285'),
    }),
    BodyCT.file({ filename: 'invoice-may.pdf', content: pdf('Invoice for May') }),
  ])
}

async function photoFromPhone() {
  const photo = BodyCT.file({ filename: 'IMG_2041.jpg', content: await landscape(), cid: 'photo' })
  return message('Site office <site@example.com>', 'The plot, seen from the road', [
    text('Taken this morning.'),
    photo,
    text('Sent from my phone'),
  ])
}

async function forwarded() {
  const original = message('Legal <legal@example.org>', 'Contract to sign', [
    text('Please sign both.'),
    BodyCT.file({ filename: 'contract.pdf', content: pdf('Contract') }),
    BodyCT.file({ filename: 'prices.csv', content: 'item,price\nSurvey,400\n' }),
  ])
  return message('Purchasing <purchasing@example.com>', 'Fwd: Contract to sign', [
    text('See the message below.'),
    BodyCT.file({ filename: 'Contract to sign.eml', content: original, contentType: 'message/rfc822' }),
    BodyCT.file({
      filename: 'signature.asc',
      content: '-----BEGIN PGP SIGNATURE-----\n\n-----END PGP SIGNATURE-----\n',
      contentType: 'application/pgp-signature',
    }),
  ])
}

async function newsletter() {
  const html = `<a href="https://example.net/"><img src="cid:header.png" width="600" height="90"></a>
    <p>Our spring courses are open. The dates are attached.</p>
    <img src="cid:pixel.png" width="1" height="1">`
  return message('Example News <news@example.net>', 'Spring courses', [
    page(html, {
      'header.png': await badge('Example News', 600, 90, '#c2255c'),
      'pixel.png': await badge('', 1, 1, '#000'),
    }),
    BodyCT.file({ filename: 'dates.pdf', content: pdf('Spring courses') }),
  ])
}

export const SAMPLES = {
  'Pasted screenshot': pastedScreenshot,
  'Phone photo': photoFromPhone,
  'Forwarded mail': forwarded,
  Newsletter: newsletter,
}
