'use strict'
// Times the composer beside plain string joining and nodemailer's MailComposer, and checks that compile() is linear.
// Exits with 1 if a check fails.

const { randomBytes } = require('node:crypto')
const { default: MailComposer } = require('nodemailer/lib/mail-composer')
const { BodyCT, BranchableCT } = require('..')
const { duration, fallShort, printHead, printRow } = require('./support/report')
const { medianTimes } = require('./support/timing')

const SCHEDULE = { rounds: 9, roundMs: 100 }
const MIN_SPEEDUP = 3
/** Eight times the output may cost this much more for each byte. A quadratic cost would be 8. */
const MAX_GROWTH = 3
const CRLF = /** @type {const} */ ({ eol: '\r\n' })

const TEXT = 'The figures for March are attached.\r\n'.repeat(10)
const HTML = '<p>The figures for March are attached.</p>\r\n'.repeat(10)

/**
 * Each makes the same message from its raw content. MailComposer gives a Buffer, and the others a string.
 * @param {Buffer} content
 * @param {(message: string) => unknown} finish what is then done with a string
 */
function writers(content, finish) {
  const charset = { name: 'charset', value: 'utf-8' }
  const mailsift = () => {
    const bodies = [new BodyCT('text/plain', charset).setBody(TEXT), new BodyCT('text/html', charset).setBody(HTML)]
    const file = BodyCT.file({ filename: 'march.pdf', content })
    return finish(BranchableCT.of('mixed', [BranchableCT.of('alternative', bodies), file]).compile(CRLF))
  }
  const joining = () => {
    const lines = ['Content-Type: multipart/mixed; boundary="a"', '', '--a']
    lines.push('Content-Type: multipart/alternative; boundary="b"', '')
    lines.push('--b', 'Content-Type: text/plain; charset="utf-8"', '', TEXT)
    lines.push('--b', 'Content-Type: text/html; charset="utf-8"', '', HTML, '--b--', '')
    lines.push('--a', 'Content-Type: application/pdf', 'Content-Transfer-Encoding: base64')
    lines.push('Content-Disposition: attachment; filename="march.pdf"', '')
    const base64 = content.toString('base64')
    for (let at = 0; at < base64.length; at += 76) lines.push(base64.slice(at, at + 76))
    lines.push('--a--', '')
    return finish(lines.join('\r\n'))
  }
  const mailComposer = () =>
    new MailComposer({ text: TEXT, html: HTML, attachments: [{ filename: 'march.pdf', content }] }).compile().build()
  return [mailsift, joining, mailComposer]
}

/** @param {number} lines each starts like a delimiter, which is the most work for the boundary check */
const leaf = (lines) => new BodyCT('text/plain').setBody('--=_ not a delimiter, but close to one\n'.repeat(lines))

/** @type {Record<string, (scale: number) => { compile(options: typeof CRLF): string }>} */
const SHAPES = {
  'one body': (scale) => BranchableCT.of('mixed', [leaf(4000 * scale)]),
  'wide: 500 and 4,000 parts': (scale) =>
    BranchableCT.of(
      'mixed',
      Array.from({ length: 500 * scale }, () => leaf(5)),
    ),
  'deep: 32 and 256 levels': (scale) => {
    let part = BranchableCT.of('mixed', [leaf(100)])
    for (let level = 1; level < 32 * scale; level++) part = BranchableCT.of('mixed', [leaf(100), part])
    return part
  },
}

/**
 * @param {boolean} holds
 * @param {string} claim
 */
function check(holds, claim) {
  if (holds) console.log(`\nHolds: ${claim}.`)
  else fallShort(claim)
}

/**
 * Prints a row, and gives how many times as fast as MailComposer we are.
 * @param {string} name
 * @param {(() => unknown)[]} contenders
 */
async function compare(name, contenders) {
  const [ours, joining, theirs] = await medianTimes(contenders, SCHEDULE)
  printRow(name, ...[ours, joining, theirs].map(duration), (joining / ours).toFixed(2), (theirs / ours).toFixed(1))
  return theirs / ours
}

async function main() {
  printHead('Message', 'mailsift', 'String joining', 'MailComposer', 'Times as fast as joining', 'As MailComposer')
  await compare('three parts, a 1 KB file', writers(randomBytes(1e3), String))
  const speedup = await compare('three parts, a 20 MB file', writers(randomBytes(20e6), String))
  await compare('the same, with the string copied into a Buffer', writers(randomBytes(20e6), Buffer.from))
  check(speedup >= MIN_SPEEDUP, `the 20 MB message is at least ${MIN_SPEEDUP} times as fast as with MailComposer`)

  console.log()
  printHead('Tree', 'compile()', 'With 8 times the output', 'Growth of the time for a byte')
  let worst = 0
  for (const [name, make] of Object.entries(SHAPES)) {
    const runs = [make(1), make(8)].map((tree) => () => tree.compile(CRLF))
    const [small, large] = await medianTimes(runs, SCHEDULE)
    const growth = large / runs[1]().length / (small / runs[0]().length)
    worst = Math.max(worst, growth)
    printRow(name, duration(small), duration(large), growth.toFixed(2))
  }
  check(
    worst <= MAX_GROWTH,
    `compile() is linear in its output (growth of at most ${MAX_GROWTH}; quadratic would be 8)`,
  )
}

main()
