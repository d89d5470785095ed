'use strict'
// Picks the command, and turns what it throws into a message and an exit code.
const EXIT = require('./exit')
const help = require('./help')
const { UsageError } = require('./args')
const { OutputError, stderr, stdout } = require('./output')
const { printable } = require('./text')

/** @param {string[]} argv */
async function run([command, ...args]) {
  if (command === 'extract') return require('./extract').extract(args)
  if (command === 'convert') return require('./convert').convert(args)
  if (command === 'explain') return require('./explain').explain(args)
  if (command === '--version' || command === '-v') await stdout.write(`${require('../native').version()}\n`)
  else if (command === '--help' || command === '-h' || command === 'help') await stdout.write(help.about(args[0]))
  else if (command !== undefined)
    throw new UsageError(`there is no command '${command}'; there are extract, convert and explain`)
  else return stderr.write(help.about()).then(() => EXIT.USAGE)
  return EXIT.OK
}

/**
 * @param {string[]} argv
 * @returns {Promise<number>} the exit code
 */
async function main(argv) {
  try {
    return await run(argv)
  } catch (error) {
    if (error instanceof OutputError && error.isClosed) return EXIT.SIGPIPE
    await stderr.write(`mailsift: ${printable(/** @type {Error} */ (error).message)}\n`)
    if (!(error instanceof UsageError)) return EXIT.STOPPED
    await stderr.write(`Try 'mailsift ${help.hasPage(argv[0]) ? `${argv[0]} ` : ''}--help'.\n`)
    return EXIT.USAGE
  }
}

module.exports = { main }
