// The sample messages, which mailsift's own composer writes in the page.
import { BodyCT, BranchableCT } from './mailsift.mjs'
import { badge, chart, landscape, pdf } from './pictures.mjs'

/** @type {(from: string, subject: string, parts: import('../index.js').Branch[], headers?: { name: string, value: string }[]) => string} */
const message = (from, subject, parts, headers = []) =>
  BranchableCT.of('mixed', parts)
    .appendHeaders([
      { name: 'From', value: from },
      { name: 'Subject', value: subject },
      { name: 'Date', value: 'Tue, 10 Mar 2026 09:30:00 +0000' },
      ...headers,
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

async function reply() {
  const html = `<div>You are right, we counted the backups twice in May. The corrected invoice is attached.</div>
    <div class="gmail_signature">Billing, Example Hosting<br>+44 20 7946 0000<br>
    <img src="cid:logo.png" width="160" height="48"></div>
    <div class="gmail_quote">
    <div class="gmail_attr">On Mon, 9 Mar 2026 at 16:05, Accounts &lt;accounts@example.com&gt; wrote:</div>
    <blockquote class="gmail_quote"><p>May looks wrong in this chart:</p>
    <p><img src="cid:chart.png" width="900" height="560"></p><p>Could you check it?</p></blockquote></div>`
  return message(
    'Billing <billing@example.net>',
    'Re: The invoice for May looks too high',
    [
      page(html, { 'logo.png': await badge('HOSTING', 160, 48, '#0b7285'), 'chart.png': await chart() }),
      BodyCT.file({ filename: 'invoice-may-corrected.pdf', content: pdf('Corrected invoice for May') }),
    ],
    [{ name: 'In-Reply-To', value: '<may@example.com>' }],
  )
}

/** A delivery status notification (RFC 3464), written out as a server would. */
async function bounce() {
  const returned = message('Purchasing <purchasing@example.com>', 'Order 1042', [
    text('Our order is attached.'),
    BodyCT.file({ filename: 'order-1042.pdf', content: pdf('Order 1042') }),
  ])
  return `From: Mail Delivery System <mailer-daemon@example.com>
Subject: Undeliverable: Order 1042
Date: Tue, 10 Mar 2026 09:31:00 +0000
Content-Type: multipart/report; report-type=delivery-status; boundary=report

--report
Content-Type: text/plain

Your message to sales@example.org could not be delivered. It is returned below.
--report
Content-Type: message/delivery-status

Reporting-MTA: dns; mail.example.com

Final-Recipient: rfc822; sales@example.org
Action: failed
Status: 5.1.1
Diagnostic-Code: smtp; 550 No such mailbox
--report
Content-Type: message/rfc822

${returned}
--report--
`.replace(/\r?\n/g, '\r\n')
}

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
  Reply: reply,
  'Pasted screenshot': pastedScreenshot,
  'Phone photo': photoFromPhone,
  'Forwarded mail': forwarded,
  Newsletter: newsletter,
  Bounce: bounce,
}
