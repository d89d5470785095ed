'use strict'
// How each client, in each language, introduces the message that it quotes.
const assert = require('node:assert/strict')
const { test } = require('node:test')
const { latestOf } = require('./support/replies')

const [NEW, OLD] = ['It left the warehouse today.', 'Is the order on its way yet?']
const BEN = 'Ben Ames <ben@example.org>'

const ATTRIBUTIONS = {
  Gmail: `On Mon, Mar 3, 2025 at 9:30 AM ${BEN} wrote:`,
  'Gmail, wrapped': 'On Mon, Mar 3, 2025 at 9:30 AM Ben Ames of the North Region <\nben@example.org> wrote:',
  'Gmail, wrapped before its verb': `On Mon, Mar 3, 2025 at 9:30 AM ${BEN}\nwrote:`,
  German: `Am Mo., 3. März 2025 um 09:30 Uhr schrieb ${BEN}:`,
  French: `Le lun. 3 mars 2025 à 09:30, ${BEN} a écrit\u00a0:`,
  Spanish: `El lun, 3 mar 2025 a las 9:30, Ben Ames (<ben@example.org>) escribió:`,
  Italian: `Il giorno lun 3 mar 2025 alle ore 09:30 ${BEN} ha scritto:`,
  Portuguese: `Em seg., 3 de mar. de 2025 às 09:30, ${BEN} escreveu:`,
  Dutch: `Op ma 3 mrt 2025 om 09:30 schreef ${BEN}:`,
  Swedish: `Den mån 3 mars 2025 kl 09:30 skrev ${BEN}:`,
  Finnish: `ma 3. maalisk. 2025 klo 9.30 Ben Ames (ben@example.org) kirjoitti:`,
  Polish: `pon., 3 mar 2025 o 09:30 ${BEN} napisał(a):`,
  Russian: `пн, 3 мар. 2025 г. в 09:30, ${BEN}:`,
  Turkish: `${BEN}, 3 Mar 2025 Pzt, 09:30 tarihinde şunu yazdı:`,
  Hebrew: `\u202bבתאריך יום ב׳, 3 במרץ 2025 ב-9:30 מאת \u202aBen Ames\u202c\u200f <\u202aben@example.org\u202c\u200f>:\u202c`,
  Arabic: `في الاثنين، ٣ مارس ٢٠٢٥ في ٩:٣٠ ص، كتب ${BEN}:`,
  Chinese: `${BEN} 于2025年3月3日周一 09:30写道：`,
  Japanese: `2025年3月3日(月) 9:30 ${BEN}:`,
  Korean: `2025년 3월 3일 (월) 오전 9:30, ${BEN}님이 작성:`,
  'Welsh, of which no word is known': `Ar Llun, 3 Maw 2025 am 09:30 ysgrifennodd ${BEN}:`,
  Thunderbird: 'On 03/03/2025 09:30, Ben Ames wrote:',
  Yandex: `03.03.2025, 09:30, "Ben Ames" <ben@example.org>:`,
  'Gmail, with no colon': `2025/3/3 ${BEN}`,
  Gnus: `${BEN} writes:`,
}

const fields = (labels, colon = ': ', date = '2025-03-03 09:30') =>
  labels
    .split(',')
    .map((label, index) => label + colon + [BEN, date, 'Ada Lane', 'Order'][index])
    .join('\n')

const HEADS = {
  Outlook: fields('From,Sent,To,Subject', ': ', 'Monday, March 3, 2025 9:30 AM'),
  'Outlook, with its banner': `-----Original Message-----\n${fields('From,Sent,To,Subject')}`,
  'Outlook on the web': `${'_'.repeat(32)}\n${fields('From,Sent,To,Subject')}`,
  'Outlook, made bold': fields('*From,*Sent,*To,*Subject', ':* '),
  'Outlook, with no address': 'From: Ames, Ben\nSent: 03 March 2025 09:30\nTo: Lane, Ada\nSubject: RE: Order',
  'Outlook, cut down to two lines': `From: ${BEN}\nSent: 03 March 2025 09:30`,
  German: fields('Von,Gesendet,An,Betreff'),
  French: fields('De,Envoyé,À,Objet', '\u00a0: '),
  Spanish: fields('De,Enviado el,Para,Asunto'),
  Norwegian: fields('Fra,Sendt,Til,Emne'),
  Czech: fields('Od,Odesláno,Komu,Předmět'),
  Russian: fields('От,Отправлено,Кому,Тема'),
  Greek: fields('Από,Στάλθηκε,Προς,Θέμα'),
  Japanese: fields('差出人,送信日時,宛先,件名'),
  Korean: fields('보낸 사람,보낸 날짜,받는 사람,제목'),
  'Estonian, of which no word is known': fields('Saatja,Saadetud,Adressaat,Teema'),
  Foxmail: fields('发件人,发送时间,收件人,主\u3000题', '： '),
  QQ: `------------------&nbsp;原始邮件&nbsp;------------------\n${fields('发件人,发送时间,收件人,主题', ':&nbsp;').replace('>', '&gt;;')}`,
  Zimbra: `----- Mail original -----\nDe: ${BEN}\nÀ: Ada Lane\nEnvoyé: Lundi 3 Mars 2025 09:30:12\nObjet: Order`,
  Samsung: `-------- Original message --------\n${fields('From,Date,To,Subject')}`,
  Notes: 'From:\tBen Ames/North/Example\nTo:\tAda Lane/South/Example\nDate:\t03/03/2025 09:30 AM\nSubject:\tOrder',
  'Notes, as a table': 'Ben Ames/North/Example\n03/03/2025 09:30 AM\n\nTo\nAda Lane\ncc\n\nSubject\nOrder',
  Yahoo: `    On Monday, March 3, 2025 at 09:30:12 AM GMT, ${BEN} wrote:`,
  Android: '---- Ben Ames wrote ----',
  GroupWise: `>>> ${BEN} 3/3/2025 9:30 AM >>>`,
}

const escaped = (text) => text.replace(/</g, '&lt;').replace(/\n/g, '<br>')

function assertCut(text, html) {
  assert.equal(latestOf({ text }).text, NEW)
  assert.ok(latestOf({ text }).history.endsWith(OLD))
  const fromHtml = latestOf({ html })
  assert.equal(fromHtml.text, NEW)
  assert.equal(fromHtml.html, `<div>${NEW}</div>`)
}

for (const [client, line] of Object.entries(ATTRIBUTIONS)) {
  test(`an attribution: ${client}`, () => {
    const html = `<div>${NEW}</div><div>${escaped(line.replace('\n', ' '))}</div><blockquote>${OLD}</blockquote>`
    assertCut(`${NEW}\n\n${line}\n\n> ${OLD}\n`, html)
  })
}

for (const [client, head] of Object.entries(HEADS)) {
  test(`a head above an unmarked history: ${client}`, () => {
    assertCut(`${NEW}\n\n${head}\n\n${OLD}\n`, `<div>${NEW}</div><p>${escaped(head)}</p><p>${OLD}</p>`)
  })
}

test('Apple Mail has the attribution inside the quote', () => {
  const line = `On 3 Mar 2025, at 09:30, ${BEN} wrote:`
  const html = `<div>${NEW}</div><blockquote type="cite">${escaped(line)}<br><br>${OLD}</blockquote>`
  assertCut(`${NEW}\n\nSent from my iPhone\n\n> ${line}\n> \n> ${OLD}\n`, html)
})

test('Outlook for Mac indents what it quotes', () => {
  const history = `\ufeffOn 3/3/25, 9:30 AM, ${BEN} wrote:\n\n    ${OLD}\n\n    > And the invoice?`
  assert.equal(latestOf({ text: `${NEW}\n\n${history}` }).text, NEW)
  assert.match(latestOf({ text: `Hi Ben, one thing first.\n\n${history}\n\n${NEW}` }).text, /It left/)
})

test('the message that is answered may open with a quote of its own', () => {
  const text = `${NEW}\n\n${HEADS.Outlook}\n\n${ATTRIBUTIONS.Thunderbird}\n> It is packed.\n\n${OLD}`
  assert.equal(latestOf({ text }).text, NEW)
})

test("the HTML's marks place the cut in a plain text that has none", () => {
  const html = `<div>${NEW}</div><blockquote type="cite"><p>${OLD}</p><p>It is urgent.</p></blockquote>`
  assert.equal(latestOf({ text: `${NEW}\n\n${OLD}\n\nIt is urgent.`, html }).text, NEW)
})
