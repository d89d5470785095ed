'use strict'
// `mailsift explain`: what the sender newly wrote, and the verdict on each part of the message.
const { readMailbox } = require('../mailbox/read')
const { Api } = require('../native')
const args = require('./args')
const EXIT = require('./exit')
const help = require('./help')
const { stderr, stdout } = require('./output')
const { PassedOver } = require('./passed-over')
const { table } = require('./table')
const { bytes, counted, describeSource, printable, printableWords, wrap } = require('./text')

/** @typedef {import('../../types/mailbox').MailboxItem & { latest?: import('../../types/sift').Latest }} MailboxItem */

const OPTIONS = /** @type {const} */ ({ message: { type: 'string', short: 'm' } })
/** For a pipe or a file, where a row on one line is worth more than a narrow table. */
const UNBOUNDED_COLUMNS = 400

/** Each line of the text starts with this, so that none can pass for a verdict. */
const MARGIN = '| '

/** @param {import('../../types/sift').Address} [person] */
const nameAndAddress = ({ name = '', address } = { address: '' }) =>
  name && address ? `${printableWords(name)} <${printable(address)}>` : printable(address) || printableWords(name)

/** @param {MailboxItem} item */
function heading({ source, message: { from, subject, date }, latest }) {
  const facts = {
    From: nameAndAddress(from),
    Subject: subject && printableWords(subject),
    Date: date?.toISOString().replace(/T(.{5}).*/, ' $1 UTC'),
    Forwards: nameAndAddress(latest?.forwardedFrom),
  }
  const lines = Object.entries(facts).map(([name, text]) =>
    text ? `${stdout.paint('dim', name.padEnd(8))} ${text}\n` : '',
  )
  return `${stdout.paint('bold', describeSource(source))}\n${lines.join('')}\n`
}

/** @param {MailboxItem} item */
function newText({ latest }) {
  if (!latest?.text) return ''
  const columns = (stdout.columns() ?? UNBOUNDED_COLUMNS) - MARGIN.length
  const lines = latest.text.split('\n').flatMap((line) => wrap(printableWords(line.replaceAll('\t', '    ')), columns))
  return `${lines.map((line) => `${stdout.paint('dim', line ? MARGIN : MARGIN.trim())}${line}\n`).join('')}\n`
}

/** @param {MailboxItem} item */
function verdicts({ filterLog, attachments }) {
  if (filterLog.length === 0) return 'It has no parts apart from its text.\n'
  const files = attachments.values()
  const rows = filterLog.map(({ kept, filename, contentType, size, reason, origin = [] }) => {
    const file = kept ? files.next().value : undefined
    const name = [
      ...origin.map((container) => container.filename ?? container.kind),
      file?.filename || filename || '(no name)',
    ]
    const notes = [
      file?.originalFilename === undefined ? '' : ` (sent as ${file.originalFilename})`,
      file?.incomplete ? ' (cut short)' : '',
      file?.quoted ? ' (quoted)' : '',
    ]
    return [kept ? 'kept' : 'dropped', name.join(' > ') + notes.join(''), contentType, bytes(size), reason].map(
      printable,
    )
  })
  const text = table([['VERDICT', 'NAME', 'TYPE', 'SIZE', 'REASON'], ...rows], {
    columns: stdout.columns() ?? UNBOUNDED_COLUMNS,
    rightAligned: 3,
    paint(cell, row, column) {
      if (row === 0) return stdout.paint('bold', cell)
      if (filterLog[row - 1].kept) return column === 0 ? stdout.paint('green', cell) : cell
      return stdout.paint(column === 0 ? 'yellow' : 'dim', cell)
    },
  })
  return `${text}\n${counted(attachments.length)} kept, ${counted(filterLog.length - attachments.length)} dropped\n`
}

/** @param {MailboxItem} item */
function explanation(item) {
  const warnings = (item.warnings ?? []).map(
    ({ code, message }) => `${stdout.paint('yellow', 'warning:')} ${printable(message)} [${code}]\n`,
  )
  return heading(item) + newText(item) + verdicts(item) + warnings.join('')
}

/** @param {string[]} argv */
async function explain(argv) {
  const { values, positionals } = args.parse(argv, OPTIONS)
  if (values.help) return stdout.write(help.about('explain')).then(() => EXIT.OK)
  const inputs = args.inputs(positionals)
  const wanted = args.count(values, 'message')
  if (wanted && inputs.length > 1) throw new args.UsageError('--message goes with one mbox')
  const passedOver = new PassedOver()
  let [seen, shown, failed] = [0, 0, 0]
  /** @type {import('../../types/mailbox').MailboxOptions} */
  const options = {
    ...args.extractorOptions(values),
    onSkip(skipped) {
      // A skipped contact in an Outlook data file, or a deleted message in an mbox, takes up a message number.
      if (skipped.number) seen++
      stderr.write(passedOver.add(skipped, skipped.reason))
    },
  }

  for await (const item of readMailbox(inputs, options, Api.Explain)) {
    if (++seen < (wanted ?? 0)) continue
    if (wanted && seen > wanted)
      throw new args.UsageError(`--message is ${wanted}, but that item is not mail, or was deleted`)
    if (item.error) {
      failed++
      await stderr.write(
        `${stderr.paint('red', 'failed:')} ${describeSource(item.source)}: ${printable(item.error.message)} [${item.error.code}]\n`,
      )
    } else {
      await stdout.write((shown++ > 0 ? '\n' : '') + explanation(item))
    }
    if (wanted) break
  }
  if (wanted && seen < wanted)
    throw new args.UsageError(`--message is ${wanted}, but the input has ${counted(seen, 'message')}`)
  if (shown + failed === 0) await stderr.write('mailsift: the input holds no message\n')
  return failed > 0 || shown === 0 ? EXIT.PARTLY : EXIT.OK
}

module.exports = { explain }
