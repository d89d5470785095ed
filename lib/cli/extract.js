'use strict'
// `mailsift extract`. Rust does the work; this hands it the plan and prints what it reports.
const fs = require('node:fs')
const path = require('node:path')
const native = require('../native')
const { resultOf } = require('../boundary/answer')
const args = require('./args')
const EXIT = require('./exit')
const help = require('./help')
const { OutputError, stderr, stdout } = require('./output')
const { Progress } = require('./progress')
const { PassedOver } = require('./passed-over')
const { summary } = require('./summary')
const { jsonLine, describeSource, printable } = require('./text')

/**
 * @typedef {object} Report
 * @property {import('../../types/mailbox').MailboxSource} source
 * @property {import('../../types/extract').MessageSummary} message
 * @property {{ path: string, status: 'written' | 'duplicate' | 'existing' }[]} files
 * @property {{ code: string, message: string }[]} warnings
 * @property {{ code: string, message: string }[]} errors
 * @property {string} [skipped]
 *
 * @typedef {{ reports: Report[], totals: import('./summary').Totals, isLast: boolean, fatal?: Error }} Step
 * @typedef {{ output?: string, json: boolean, quiet: boolean, dryRun: boolean }} Display
 */

const { TEXT, UsageError } = args
const TEXTS = /** @type {const} */ ({ type: 'string', multiple: true })
const OPTIONS = /** @type {const} */ ({
  output: { type: 'string', short: 'o' },
  name: TEXT,
  'keep-duplicates': { type: 'boolean' },
  'dry-run': { type: 'boolean', short: 'n' },
  json: { type: 'boolean' },
  csv: TEXT,
  quiet: { type: 'boolean', short: 'q' },
  type: { type: 'string', short: 't', multiple: true },
  'exclude-type': TEXTS,
  'exclude-name': TEXTS,
  from: TEXTS,
  subject: TEXTS,
  folder: TEXTS,
  'exclude-folder': TEXTS,
  'min-size': TEXT,
  'max-size': TEXT,
  since: TEXT,
  until: TEXT,
  threads: TEXT,
})

/**
 * `Plan` in Rust.
 * @param {Record<string, any>} values
 */
function planOf(values) {
  if (!values.output && !values['dry-run']) throw new UsageError('no output folder was given; name one with -o DIR')
  if (values.output && fs.existsSync(values.output) && !fs.statSync(values.output).isDirectory()) {
    throw new UsageError(`the output '${values.output}' is not a folder`)
  }
  if (values.csv === '' || values.csv === '-') throw new UsageError('--csv must name a file')
  const [minSize, maxSize] = [args.size(values, 'min-size'), args.size(values, 'max-size')]
  const [since, before] = [args.period(values, 'since')?.start, args.period(values, 'until')?.end]
  if ((minSize ?? 0) > (maxSize ?? Infinity)) throw new UsageError('--min-size is more than --max-size')
  if ((since ?? -Infinity) >= (before ?? Infinity)) throw new UsageError('--since is after --until')
  return {
    output: values.output ? path.resolve(values.output) : undefined,
    shownOutput: values.output,
    csv: values.csv && path.resolve(values.csv),
    template: values.name,
    wanted: {
      senders: args.texts(values, 'from'),
      subjects: args.texts(values, 'subject'),
      folders: args.folders(values, 'folder'),
      excludedFolders: args.folders(values, 'exclude-folder'),
    },
    filter: {
      types: args.types(values, 'type'),
      excludedTypes: args.types(values, 'exclude-type'),
      excludedNames: args.texts(values, 'exclude-name'),
      minSize,
      maxSize,
    },
    since,
    before,
    keepDuplicates: Boolean(values['keep-duplicates']),
    dryRun: Boolean(values['dry-run']),
    listFiles: Boolean(values.json || values['dry-run']),
    threads: args.count(values, 'threads'),
  }
}

/**
 * What goes to standard output.
 * @param {Report} report
 * @param {Display} display
 */
function fileLines({ source, message, files }, { output = '', json }) {
  return files.map((file) => {
    const shown = path.join(output, file.path)
    if (json) return jsonLine({ ...file, path: shown, source, message })
    return file.status === 'written' ? `${printable(shown)}\n` : ''
  })
}

/**
 * What goes to standard error.
 * @param {Report} report
 * @param {Display} display
 * @param {PassedOver} passedOver
 */
function problemLines({ source, message, warnings, errors, skipped }, { quiet }, passedOver) {
  const where = `${describeSource(source)}${message.subject ? ` ("${printable(message.subject.slice(0, 60))}")` : ''}`
  /** @type {(label: string) => (problem: { code: string, message: string }) => string} */
  const line = (label) => (problem) => `${label} ${where}: ${printable(problem.message)} [${problem.code}]\n`
  const failures = errors.map(line(stderr.paint('red', 'failed:')))
  const skips = skipped ? [passedOver.add(source, skipped)] : []
  if (quiet) return failures
  return [...skips, ...warnings.map(line(stderr.paint('yellow', 'warning:'))), ...failures]
}

/** After the first signal, the files that are being written are finished. A second one ends the process as usual. */
function watchSignals() {
  /** @type {{ received?: 'SIGINT' | 'SIGTERM' }} */
  const watch = {}
  // WebAssembly waits for a pipe on this very thread, where no handler could run.
  if ('isWasm' in native) return watch
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM']))
    process.once(signal, () => (watch.received = signal))
  return watch
}

/**
 * @param {import('../../binding').MailboxExport} job
 * @param {Display} display
 * @param {Progress | undefined} progress
 */
async function follow(job, display, progress) {
  const signals = watchSignals()
  const passedOver = new PassedOver()
  const start = performance.now()
  /** @type {Step} */
  let step
  do {
    step = await resultOf(job.step())
    const files = step.reports.flatMap((report) => fileLines(report, display)).join('')
    const problems = step.reports.flatMap((report) => problemLines(report, display, passedOver)).join('')
    if (problems || (files && stdout.isTerminal)) await progress?.clear()
    await stderr.write(problems)
    await stdout.write(files)
    if (!step.isLast) await progress?.draw(step.totals)
  } while (!step.isLast && !signals.received)

  await progress?.clear()
  const seconds = (performance.now() - start) / 1000
  if (!display.quiet) await stderr.write(summary(step.totals, { ...display, seconds }))
  if (step.fatal) throw new Error(`${step.fatal.message}. Once that is put right, the same command finishes the job.`)
  if (step.isLast && step.totals.readable === 0) await stderr.write(passedOver.noMail())
  if (step.isLast || !signals.received) return step.totals.failed > 0 ? EXIT.PARTLY : EXIT.OK
  await stderr.write('mailsift: interrupted. The same command finishes the job.\n')
  return EXIT[signals.received]
}

/** @param {string[]} argv */
async function extract(argv) {
  const { values, positionals } = args.parse(argv, OPTIONS)
  if (values.help) return stdout.write(help.about('extract')).then(() => EXIT.OK)
  const inputs = args.inputs(positionals)
  const plan = planOf(values)
  const options = args.extractorOptions(values)
  const display = {
    output: values.output,
    json: Boolean(values.json),
    quiet: Boolean(values.quiet),
    dryRun: plan.dryRun,
  }
  const progress = stderr.isTerminal && !display.quiet ? new Progress() : undefined
  native.releaseLargeBlocks()
  let job
  try {
    job = new native.MailboxExport(inputs, options, plan)
    if (progress && inputs.every((input) => input.path)) {
      // Whatever makes this fail makes the job fail too, which reports it.
      resultOf(native.mailboxSize(inputs, plan.output)).then((total) => (progress.totalBytes = total), Boolean)
    }
    return await follow(job, display, progress)
  } catch (error) {
    await progress?.clear()
    if (error instanceof OutputError && error.isClosed && !plan.dryRun) {
      await stderr.write('mailsift: stopped, as standard output was closed. The same command finishes the job.\n')
    }
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error)
    throw code === 'ERR_INVALID_ARG_TYPE' ? new UsageError(message) : error
  } finally {
    job?.close()
  }
}

module.exports = { extract }
