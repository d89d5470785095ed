#!/usr/bin/env node
'use strict'
// The command of eml-format: writes the bodies and the attachments of one message into a folder.

const fs = require('node:fs')
const path = require('node:path')
const { parseArgs } = require('node:util')
const { printable } = require('../lib/boundary/printable')
const { expandWildcards } = require('../lib/cli/wildcards')

const HELP = `Usage:
  eml-unpack [options] [message.eml] [directory]

Writes the text to index.txt, the HTML to index.html, and each attachment under its name.
The directory is created if need be. If a name in it is taken by other content, nothing is written.

Options:
  --help         Print this help
  --version      Print the version number
  --verbose      Print each boundary as it is found
  --json         Also write parsed.json (the structure) and manifest.json (the decoded message)
  --no-unpack    Write no bodies and no attachments; for use with --json

Examples:
  eml-unpack message.eml .
  eml-unpack --verbose message.eml out
  eml-unpack --json --no-unpack message.eml out`

const FLAGS = ['help', 'version', 'verbose', 'json', 'no-unpack']

/**
 * Prints one line on stderr.
 * @param {string} message
 */
const complain = (message) => console.error(printable(message))

/**
 * @param {string} failure what to say before the reason
 * @param {() => any} work
 */
async function attempt(failure, work) {
  try {
    return await work()
  } catch (cause) {
    throw new Error(`${failure}: ${/** @type {Error} */ (cause).message}`, { cause })
  }
}

/**
 * @param {string} directory
 * @param {string} file
 */
const isIn = (directory, file) =>
  [directory, file].every(fs.existsSync) && fs.realpathSync(directory) === fs.realpathSync(path.dirname(file))

/**
 * @param {string[]} args
 * @returns {Promise<number>} the exit code
 */
async function main(args) {
  // Not strict, because the error for an unknown flag has to be in eml-format's words.
  const { values: flags, positionals: paths, tokens } = parseArgs({ args, strict: false, tokens: true })
  const unknown = tokens.find((token) => token.kind === 'option' && (!FLAGS.includes(token.name) || token.inlineValue))
  if (unknown) throw new Error(`Unknown command line argument: ${args[unknown.index]}`)
  if (flags.help || flags.version) {
    console.log(flags.help ? HELP : require('../lib/native').version())
    return 0
  }
  if (paths.length < 2) {
    console.log(HELP)
    return 1
  }
  if (paths.length > 2) throw new Error(`Unknown command line argument: ${paths[0]} (only two paths are taken)`)
  const [[file, ...others], directory] = [expandWildcards(paths[0]), paths[1]]
  if (others.length > 0) throw new Error(`${paths[0]} matches ${others.length + 1} files, and only one is taken`)
  if (!file) throw new Error('Missing .eml file path!')
  if (!directory) throw new Error('Missing output directory path or folder name!')

  // Required only here, so that a failure to load the addon is reported like any other.
  const mailsift = require('../index.js')
  const { SPARE } = require('../lib/compat/eml_format/unpack')
  mailsift.verbose = 'verbose' in flags || ['1', 'true'].includes(process.env.NODE_VERBOSE ?? '')
  const options = {
    simulate: 'no-unpack' in flags,
    ...(isIn(directory, file) && { [SPARE]: path.basename(file) }),
    ...(flags.json && { parsedJsonFile: 'parsed.json', readJsonFile: 'manifest.json' }),
  }
  const eml = await attempt(`Cannot read ${file}`, () => fs.readFileSync(file))
  const { files, warnings = [] } = await attempt(`Cannot unpack ${file}`, () =>
    mailsift.unpack(eml, directory, options),
  )
  for (const { message } of warnings) complain(`Warning: ${message}`)
  if (files.length === (options.readJsonFile ? 2 : 0)) complain(`Warning: ${file} has no body and no attachments.`)
  console.log('Done!')
  return 0
}

// A reader that has gone, as in `| head`, is no reason to stop or to fail.
process.stdout.on('error', () => {})
main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error) => {
    complain(error.message)
    process.exitCode = 1
  },
)
