'use strict'
// `mailsift extract`: its own flags, as a plan for Rust.
const path = require('node:path')
const args = require('./args')
const EXIT = require('./exit')
const { EXPORT_OPTIONS, checkOutputFolder, runExport } = require('./export')
const help = require('./help')
const { stdout } = require('./output')

const { TEXT, TEXTS, UsageError } = args
const OPTIONS = /** @type {const} */ ({
  ...EXPORT_OPTIONS,
  'keep-duplicates': { type: 'boolean' },
  csv: TEXT,
  seen: TEXT,
  type: { type: 'string', short: 't', multiple: true },
  'exclude-type': TEXTS,
  'exclude-name': TEXTS,
  'exclude-quoted': { type: 'boolean' },
  'min-size': TEXT,
  'max-size': TEXT,
})

/** @param {Record<string, any>} values */
function planOf(values) {
  checkOutputFolder(values)
  const [csv, seen] = [args.filePath(values, 'csv'), args.filePath(values, 'seen')]
  if (seen && [csv, values.output && path.resolve(values.output)].includes(seen))
    throw new UsageError('--seen must name a file of its own')
  if (values['exclude-quoted'] && values.mode === 'classic') throw new UsageError('--exclude-quoted needs smart mode')
  const [minSize, maxSize] = [args.size(values, 'min-size'), args.size(values, 'max-size')]
  if ((minSize ?? 0) > (maxSize ?? Infinity)) throw new UsageError('--min-size is more than --max-size')
  return {
    csv,
    seen,
    filter: {
      types: args.types(values, 'type'),
      excludedTypes: args.types(values, 'exclude-type'),
      excludedNames: args.texts(values, 'exclude-name'),
      excludesQuoted: Boolean(values['exclude-quoted']),
      minSize,
      maxSize,
    },
    keepDuplicates: Boolean(values['keep-duplicates']),
  }
}

/** @param {string[]} argv */
async function extract(argv) {
  const { values, positionals } = args.parse(argv, OPTIONS)
  if (values.help) return stdout.write(help.about('extract')).then(() => EXIT.OK)
  return runExport(values, args.inputs(positionals), planOf(values))
}

module.exports = { extract }
