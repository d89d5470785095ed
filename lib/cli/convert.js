'use strict'
// `mailsift convert`: its own flags, as a plan for Rust.
const fs = require('node:fs')
const args = require('./args')
const EXIT = require('./exit')
const { EXPORT_OPTIONS, checkOutputFolder, runExport } = require('./export')
const help = require('./help')
const { stdout } = require('./output')

const { TEXT, UsageError } = args
const OPTIONS = /** @type {const} */ ({ ...EXPORT_OPTIONS, to: TEXT })

/** The flags that would have no effect elsewhere, each with the command that takes it. */
const ONLY_WITH = {
  name: 'convert --to eml',
  json: 'convert --to eml',
  'attached-messages': 'convert --to jsonl',
  'open-archives': 'convert --to jsonl',
  mode: 'extract',
}

/** @param {Record<string, any>} values */
function checkOutputFile({ output, to, 'dry-run': dryRun }) {
  if (output === undefined) {
    if (to === 'mbox' && !dryRun) throw new UsageError('no output file was given; name one with -o FILE')
  } else if (/^-?$|[/\\]$/.test(output) || (fs.existsSync(output) && !fs.statSync(output).isFile())) {
    throw new UsageError(`-o must name a file${to === 'jsonl' ? '; leave it out for standard output' : ''}`)
  }
}

/** @param {Record<string, any>} values */
function planOf(values) {
  if (values.to === undefined) throw new UsageError('no format was given; name one with --to eml, mbox or jsonl')
  const format = args.choice(values, 'to', ['eml', 'mbox', 'jsonl'])
  for (const [flag, command] of Object.entries(ONLY_WITH)) {
    if (flag in values && command !== `convert --to ${format}`) throw new UsageError(`--${flag} goes with ${command}`)
  }
  if (format === 'eml') checkOutputFolder(values)
  else checkOutputFile(values)
  // Every message gets a file, even if another has the same bytes.
  return { format, keepDuplicates: true }
}

/** @param {string[]} argv */
async function convert(argv) {
  const { values, positionals } = args.parse(argv, OPTIONS)
  if (values.help) return stdout.write(help.about('convert')).then(() => EXIT.OK)
  return runExport(values, args.inputs(positionals), planOf(values))
}

module.exports = { convert }
