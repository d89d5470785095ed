'use strict'
// What `mailsift extract` and `mailsift convert` share. Rust does the work; this hands it the plan and prints what it reports.
const fs = require('node:fs')
const path = require('node:path')
const { setImmediate: nextTurn } = require('node:timers/promises')
const native = require('../native')
const { resultOf } = require('../boundary/answer')
const args = require('./args')
const EXIT = require('./exit')
const { OutputError, stderr, stdout } = require('./output')
const { Progress } = require('./progress')
const { PassedOver } = require('./passed-over')
const { summary } = require('./summary')
const { jsonLine, describeSource, printable, printableWords } = require('./text')

/**
 * @typedef {object} Report
 * @property {import('../../types/mailbox').MailboxSource} source
 * @property {import('../../types/extract').MessageSummary} message
 * @property {{ path?: string, status: 'written' | 'duplicate' | 'existing' | 'seen' }[]} files
 * @property {{ code: string, message: string }[]} warnings
 * @property {{ code: string, message: string }[]} errors
 * @property {string} [skipped]
 *
 * @typedef {object} Step
 * @property {Report[]} reports
 * @property {Buffer} [printed] JSON lines for standard output
 * @property {import('./summary').Totals} totals
 * @property {string} [incompleteName] what the output file is called, if an input broke off
 * @property {boolean} isLast
 * @property {{ code: string, message: string }} [fatal]
 *
 * @typedef {{ format?: string, output?: string, json: boolean, quiet: boolean, dryRun: boolean }} Display
 */

const { TEXT, TEXTS, UsageError } = args
const EXPORT_OPTIONS = /** @type {const} */ ({
  output: { type: 'string', short: 'o' },
  name: TEXT,
  'dry-run': { type: 'boolean', short: 'n' },
  json: { type: 'boolean' },
  quiet: { type: 'boolean', short: 'q' },
  from: TEXTS,
  subject: TEXTS,
  folder: TEXTS,
  'exclude-folder': TEXTS,
  since: TEXT,
  until: TEXT,
  threads: TEXT,
})

/** @param {Record<string, any>} values */
function checkOutputFolder({ output, 'dry-run': dryRun }) {
  if (!output && !dryRun) throw new UsageError('no output folder was given; name one with -o DIR')
  if (output && fs.existsSync(output) && !fs.statSync(output).isDirectory()) {
    throw new UsageError(`the output '${output}' is not a folder`)
  }
}

/**
 * The part of Rust's `Plan` that both commands have.
 * @param {Record<string, any>} values
 */
function sharedPlan(values) {
  const [since, before] = [args.period(values, 'since')?.start, args.period(values, 'until')?.end]
  if ((since ?? -Infinity) >= (before ?? Infinity)) throw new UsageError('--since is after --until')
  return {
    output: values.output ? path.resolve(values.output) : undefined,
    shownOutput: values.output && path.normalize(values.output),
    template: values.name,
    wanted: {
      senders: args.texts(values, 'from'),
      subjects: args.texts(values, 'subject'),
      folders: args.folders(values, 'folder'),
      excludedFolders: args.folders(values, 'exclude-folder'),
    },
    since,
    before,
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
    const shown = file.path && path.join(output, file.path)
    if (json) return jsonLine({ ...file, path: shown, source, message })
    return shown && file.status === 'written' ? `${printable(shown)}\n` : ''
  })
}

/**
 * What goes to standard error.
 * @param {Report} report
 * @param {Display} display
 * @param {PassedOver} passedOver
 */
function problemLines({ source, message, warnings, errors, skipped }, { quiet }, passedOver) {
  const where = `${describeSource(source)}${message.subject ? ` ("${printableWords(message.subject.slice(0, 60))}")` : ''}`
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
    const printed = step.printed ?? files
    if (problems || (printed && stdout.isTerminal)) await progress?.clear()
    await stderr.write(problems)
    await stdout.write(printed)
    if (!step.isLast) await progress?.draw(step.totals)
    // A signal that came with the end of a piped input must be seen before the next step finishes the output.
    await nextTurn()
  } while (!step.isLast && !signals.received)

  await progress?.clear()
  if (step.fatal?.code === 'ERR_INVALID_ARG_TYPE') throw new UsageError(step.fatal.message)
  const seconds = (performance.now() - start) / 1000
  const isComplete = step.isLast && !step.fatal
  const output = step.incompleteName ? path.join(display.output ?? '', '..', step.incompleteName) : display.output
  if (!display.quiet) await stderr.write(summary(step.totals, { ...display, output, seconds, isComplete }))
  if (step.incompleteName) {
    await stderr.write(`mailsift: not all of the input could be read, so the output is '${printable(output ?? '')}'.\n`)
  }
  if (step.fatal) throw new Error(`${step.fatal.message}. Once that is put right, the same command finishes the job.`)
  if (step.isLast && step.totals.readable === 0) await stderr.write(passedOver.noMail())
  if (step.isLast || !signals.received) return step.totals.failed > 0 ? EXIT.PARTLY : EXIT.OK
  await stderr.write('mailsift: interrupted. The same command finishes the job.\n')
  return EXIT[signals.received]
}

/**
 * @param {Record<string, any>} values the flags
 * @param {import('../../binding').MailboxInput[]} inputs
 * @param {{ format?: string } & Record<string, unknown>} ownPlan the part of the plan that only this command has
 * @returns {Promise<number>} the exit code
 */
async function runExport(values, inputs, ownPlan) {
  const plan = { ...sharedPlan(values), ...ownPlan }
  const options = args.extractorOptions(values)
  const display = {
    format: plan.format,
    output: values.output,
    json: Boolean(values.json),
    quiet: Boolean(values.quiet),
    dryRun: plan.dryRun,
  }
  const progress = stderr.isTerminal && !display.quiet ? new Progress(!plan.format) : undefined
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
    if (error instanceof OutputError && error.isClosed && plan.output && !plan.dryRun) {
      await stderr.write('mailsift: stopped, as standard output was closed. The same command finishes the job.\n')
    }
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error)
    throw code === 'ERR_INVALID_ARG_TYPE' ? new UsageError(message) : error
  } finally {
    job?.close()
  }
}

module.exports = { EXPORT_OPTIONS, checkOutputFolder, runExport }
