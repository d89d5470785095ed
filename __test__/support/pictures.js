'use strict'
// A made-up example of each kind of picture, with its right verdict. The weights of the signs are fitted on these too.
const { file, html, mail, multipart, png } = require('./mail')

function cameraJpeg(width, height) {
  const exif = Buffer.from('457869660000' + '4d4d002a00000008' + '0001' + '010f00020000000441424300', 'hex')
  const frame = Buffer.from('ffc0000b0800000000010100', 'hex')
  frame.writeUInt16BE(height, 5)
  frame.writeUInt16BE(width, 7)
  return Buffer.concat([Buffer.of(0xff, 0xd8, 0xff, 0xe1, 0, exif.length + 2), exif, frame])
}

const IMG = '<img src="cid:pic@x">'
const TEXT = '<p>Hello,</p><p>The order went out this morning by the usual carrier.</p>'
const QUOTED = '<p><b>From:</b> Ben Ames &lt;ben@example.org&gt;<br><b>Sent:</b> Monday<br><b>Subject:</b> Form</p>'
const CONTACT = '<p>Ada Lane</p><p>Buyer</p><p>+44 20 7946 0142</p>'
/** As Outlook for Windows, and as Gmail, would send it. */
const OUTLOOK = { cid: 'image001.png@01DB' }
const GMAIL = { cid: 'ii_m1' }
const ROBOT = { from: 'noreply@example.com' }
const UUID = '0B5C1C2E-7A41-4F0B-9D55-3E0A6C1D2F77'

// The verdict, the HTML, the picture, and what else its part says.
const PICTURES = [
  ['-spacer', TEXT + IMG, png(1, 1)],
  ['-spacer', `${TEXT}<img src="cid:pic@x" width=600 height=2>`, png(100, 100)],
  ['+attached-image', TEXT, png(16, 16), { name: 'logo.png', disposition: 'attachment' }],
  ['+attached-image', `${TEXT}<a href="cid:pic@x">the icon</a>`, png(16, 16)],
  ['-background', `<body background="cid:pic@x">${TEXT}`, png(900, 900)],
  ['-background', `<style>td { background: url('cid:pic@x') }</style>${TEXT}`, png(900, 900)],
  [
    '+camera-photo',
    `${TEXT}<br id="lineBreakAtBeginningOfSignature"><img src="cid:pic@x" width=240>`,
    cameraJpeg(4000, 3000),
  ],
  ['-signature-image', `${TEXT}<p>Regards</p><img src="cid:pic@x" width=96>`, cameraJpeg(3000, 3000)],
  ['-signature-image', `${TEXT}<div class="gmail_signature"><div>Ada</div>${IMG}</div>`, png(200, 200)],
  ['-signature-image', `${TEXT}<div id="x_Signature">${IMG}</div>`, png(600, 150)],
  ['-signature-image', `${TEXT}<p><a name="_MailAutoSig">Ada</a></p>${IMG}`, png(300, 100)],
  ['-signature-image', `${TEXT}<p>Viele Gr&uuml;&szlig;e</p><img src="cid:pic@x" style="width:2in">`, png(1200, 400)],
  ['-signature-image', `${TEXT}<p>Ada</p><p>+44 20 7946 0142</p>${IMG}`, png(300, 100)],
  ['-signature-image', TEXT + IMG, png(200, 120), { name: 'Outlook-k3j2h1.png' }],
  [
    '-signature-image',
    `${TEXT}<p>Regards</p><!--[if gte vml 1]><v:shape style='width:90pt;height:30pt'><v:imagedata src="cid:pic@x"/></v:shape><![endif]-->`,
    png(1800, 600),
  ],
  ['+body-image', `${TEXT}<p>Regards</p><p>Ada</p>${IMG}`, png(1000, 600)],
  ['+body-image', `<div id="Signature">${TEXT}${IMG}<p>Regards</p></div>`, png(300, 100)],
  ['+body-image', `${TEXT}<div class="gmail_signature">Ada</div>${IMG}`, png(300, 100)],
  ['+body-image', `${TEXT}<p>Regards</p><p>From: Ben</p><p>Subject: Error</p>${TEXT}${IMG}`, png(500, 90)],
  ['+body-image', `${TEXT}${IMG}<p>Regards</p>${IMG}`, png(700, 40)],
  ['-signature-image', `${TEXT}<p>Regards</p>${CONTACT}${IMG}`, png(120, 120), { name: 'qr.png' }],
  ['-icon', TEXT + IMG, png(24, 24)],
  ['-icon', TEXT, png(24, 24)],
  ['-linked-image', `${TEXT}<a href="https://example.com/">${IMG}</a>`, png(600, 200)],
  ['+body-image', `${TEXT}<a href="https://example.com/full.png">${IMG}</a>`, png(120, 90)],
  ['+body-image', `${TEXT}<a href="https://example.com/dashboard">${IMG}</a>`, png(800, 300)],
  ['+body-image', `${TEXT}<a href="https://example.com/dashboard">${IMG}</a>`, png(600, 300), { name: 'a1.png' }],
  ['+pasted-image', `<p>Our new one:</p>${IMG}`, png(200, 60), { name: 'logo.png' }],
  ['+pasted-image', IMG + TEXT, png(300, 60), { name: 'image.png' }],
  ['-named-decoration', `${TEXT}<img src="CID:PIC%40x" alt="Company logo">`, png(200, 150)],
  ['+body-image', `${TEXT}<img src="cid:${UUID}">`, png(200, 150), { name: 'logo.png', cid: UUID }],
  ['-layout-image', IMG + TEXT, png(700, 100), { name: 'top.png' }],
  ['+body-image', IMG + TEXT, png(700, 100)],
  ['+screenshot', `${TEXT}<p>Thanks</p>${IMG}`, png(640, 180), { name: 'Screenshot 1.png' }],
  ['+screenshot', `${TEXT}<p>Regards</p>${IMG}`, png(250, 250), { name: 'ticket-qr.png' }],
  [
    '+attached-image',
    `${TEXT}<table><td><img src="cid:pic@x" width=100></table>`,
    png(4000, 3000),
    { disposition: 'attachment' },
  ],
  [
    '+attached-image',
    `${TEXT}<p>Regards</p><img src="cid:logo.png">`,
    png(120, 40),
    { name: 'logo.png', cid: undefined, disposition: 'attachment' },
  ],
  ['-spacer', TEXT + IMG, png(100, 100), { name: '~WRD0000.jpg' }],
  ['-signature-image', `${TEXT}<table><td>${IMG}<td>Ada<br>020 7946 0142<br></table>`, png(120, 120)],
  ['+body-image', `${TEXT}<blockquote>${TEXT}${IMG}<p>Regards</p></blockquote>`, png(180, 50)],
  [
    '-layout-image',
    `${TEXT}<table><td><img src="a/b.png"></table>`,
    png(130, 50),
    { cid: undefined, headers: ['Content-Location: a/b.png'] },
  ],
  ['-badge-row', TEXT + IMG.repeat(3), png(120, 40)],
  ['+body-image', TEXT + IMG.repeat(2), png(120, 40)],
  ['-quoted-logo', `${TEXT}<blockquote>${TEXT}${IMG}</blockquote>`, png(180, 50)],

  // Signatures with no mark and no known sign-off, with text after the logo, or large.
  ['-signature-image', `${TEXT}<p>Ada</p><p>Head of Buying</p>${IMG}`, png(180, 70), OUTLOOK],
  ['-signature-image', `${TEXT}<table><td>${IMG}<td>${CONTACT}</table>`, png(110, 110), OUTLOOK],
  ['-signature-image', `${TEXT}${CONTACT}${IMG}<p>This message is confidential.</p>`, png(500, 130), OUTLOOK],
  ['-signature-image', `${TEXT}<table><td>${CONTACT}</table><table><td>${IMG}</table>`, png(620, 210), OUTLOOK],
  [
    '-signature-image',
    `${TEXT}<p>Regards</p><div class="gmail_signature">${IMG}</div>`,
    png(560, 300),
    { ...GMAIL, name: 'card.png' },
  ],
  // The heads and feet of templates, and previews of links.
  ['-layout-image', `${TEXT}${QUOTED}${IMG}${TEXT}`, png(300, 76), OUTLOOK],
  ['-layout-image', IMG + TEXT, png(340, 150), { name: 'a1.png' }],
  ['-layout-image', `${TEXT}<p>&copy; Example</p>${IMG}`, png(130, 120), { name: 'a1.png' }],
  ['-layout-image', `${IMG}<p>A fax of two pages has come in.</p>`, png(200, 56), { name: 'a1.png' }],
  [
    '-layout-image',
    `<table><td>${IMG}<p>Your order is on its way.</p></table>`,
    png(300, 150),
    { name: 'a1.png', ...ROBOT },
  ],
  ['-link-preview', `${TEXT}<div id="LPBorder_1"><table><td>${IMG}</table></div>`, png(640, 360)],
  // Pictures that were meant, in places where decoration stands too.
  ['+body-image', `${IMG}<p>Why does the total differ here?</p>`, png(900, 120), OUTLOOK],
  ['+body-image', `${IMG}<p>Why does the total differ here?</p>`, png(420, 70), OUTLOOK],
  ['+body-image', IMG + TEXT, png(620, 300), OUTLOOK],
  ['+body-image', `${TEXT}<p>Thanks,</p><p>Ada</p>${IMG}`, png(900, 150), OUTLOOK],
  ['+body-image', `${TEXT}<p>Thanks,</p><p>Ada</p>${IMG}`, png(520, 290), OUTLOOK],
  ['+body-image', `${TEXT}<p>Thanks</p><img src="cid:pic@x" alt="a.png">`, png(420, 160), { ...GMAIL, name: 'a.png' }],
  ['+body-image', `${TEXT}${IMG}<p>Is that right?</p>`, png(380, 110), { name: 'Outlook-k3j2h1.png', cid: UUID }],
  ['+body-image', `${TEXT}<table><td>${IMG}</table><p>Is that right?</p>`, png(480, 240), OUTLOOK],
  ['+body-image', `<blockquote>Which one?</blockquote><p>I mean this one here.</p>${IMG}`, png(240, 66), OUTLOOK],
  ['+body-image', `${TEXT}<p>Regards</p>${CONTACT}${IMG}`, png(1000, 400), OUTLOOK],
  ['+body-image', `${TEXT}<p>Regards</p>${CONTACT}${IMG}`, png(640, 420), OUTLOOK],
  ['+body-image', `${TEXT}<p>Thank you.</p>${IMG}<p>Regards</p>`, png(400, 160), { name: 'a1.png' }],
  ['+body-image', `<p>Port A</p><p>Port B</p>${IMG}`, png(560, 300), OUTLOOK],
  ['+body-image', `<table><td>${TEXT}${IMG}<p>Unsubscribe</p></table>`, png(600, 300), { name: 'a1.png', ...ROBOT }],
  ['+body-image', `<table><td>${TEXT}${IMG}</table>`, png(400, 200), { name: 'a1.png', ...ROBOT }],
]

/** A message whose HTML is `page`, with one picture. */
function messageWith(page, content, { name = 'image001.png', from, ...more } = {}) {
  const picture = file(name, { type: 'image/png', content, disposition: 'inline', cid: 'pic@x', ...more })
  return mail(multipart('related', [html(page.replaceAll('pic@x', more.cid ?? 'pic@x')), picture]), 'Test', { from })
}

module.exports = { IMG, PICTURES, TEXT, messageWith }
