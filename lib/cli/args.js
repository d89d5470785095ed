'use strict'
// Parses and checks the command line.
const fs = require('node:fs')
const path = require('node:path')
const { parseArgs } = require('node:util')

class UsageError extends Error {}

const TEXT = /** @type {const} */ ({ type: 'string' })
const TEXTS = /** @type {const} */ ({ type: 'string', multiple: true })
const SHARED_OPTIONS = /** @type {const} */ ({
  help: { type: 'boolean', short: 'h' },
  mode: TEXT,
  'attached-messages': TEXT,
  'open-archives': { type: 'boolean' },
  'max-message-size': TEXT,
})

/**
 * @param {string[]} args
 * @param {NonNullable<import('node:util').ParseArgsConfig['options']>} own
 * @returns {{ values: Record<string, any>, positionals: string[] }}
 */
function parse(args, own) {
  try {
    return parseArgs({ args, options: { ...SHARED_OPTIONS, ...own }, allowPositionals: true })
  } catch (error) {
    // The sentences after the first are about positional arguments that start with a dash.
    throw new UsageError(/** @type {Error} */ (error).message.split(/\.\s/)[0])
  }
}

/**
 * @param {string} option
 * @param {string} expected
 * @param {string} text
 */
const wrongValue = (option, expected, text) => new UsageError(`--${option} must be ${expected}, but is '${text}'`)

/**
 * @template T
 * @typedef {(values: Record<string, any>, option: string) => T | undefined} Reader
 */

/** @type {Reader<number>} */
function size(values, option) {
  const text = values[option]
  if (text === undefined) return undefined
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?$/i.exec(text)
  if (!match) throw wrongValue(option, 'a size such as 500, 20kB or 1.5MiB', text)
  const [, number, prefix = ' ', binary] = match
  return Math.round(Number(number) * (binary ? 1024 : 1000) ** ' kmgt'.indexOf(prefix.toLowerCase()))
}

/** @type {Reader<number>} */
function count(values, option) {
  const text = values[option]
  if (text !== undefined && !/^[1-9]\d{0,14}$/.test(text)) throw wrongValue(option, 'a whole number from 1 up', text)
  return text === undefined ? undefined : Number(text)
}

/**
 * A year, month or day in UTC, or a moment, in seconds since 1970. `end` is the first second after it.
 * @type {Reader<{ start: number, end: number }>}
 */
function period(values, option) {
  const text = values[option]
  if (text === undefined) return undefined
  const wrong = () => wrongValue(option, 'a date such as 2025, 2025-03, 2025-03-31 or 2025-03-31T09:00+02:00', text)
  const match = /^([1-9]\d{3})(?:-(\d\d)(?:-(\d\d)(T\d\d:\d\d(?::\d\d)?(?:Z|[+-]\d\d:\d\d))?)?)?$/.exec(text)
  if (!match) throw wrong()
  const [, year, month, day, time] = match
  const [y, m, d] = [Number(year), Number(month ?? 1) - 1, Number(day ?? 1)]
  const start = time ? Date.parse(text) : Date.UTC(y, m, d)
  // Date takes 30 February for a day in March.
  if (Number.isNaN(start) || new Date(Date.UTC(y, m, d)).getUTCMonth() !== m) throw wrong()
  const end = time ? start + 1000 : day ? Date.UTC(y, m, d + 1) : month ? Date.UTC(y, m + 1) : Date.UTC(y + 1, 0)
  return { start: start / 1000, end: end / 1000 }
}

/**
 * An absolute path.
 * @type {Reader<string>}
 */
function filePath(values, option) {
  if (values[option] === '' || values[option] === '-') throw new UsageError(`--${option} must name a file`)
  return values[option] && path.resolve(values[option])
}

/** @typedef {(values: Record<string, any>, option: string) => string[]} ListReader */

/**
 * Each use of a flag. An empty one is refused, as a variable that was not set would match every message.
 * @type {ListReader}
 */
function texts(values, option) {
  if (values[option]?.includes('')) throw new UsageError(`--${option} must not be empty`)
  return values[option] ?? []
}

/** @type {ListReader} */
const withCommas = (values, option) =>
  /** @type {string[]} */ (values[option] ?? []).flatMap((text) => text.split(',')).map((entry) => entry.trim())

/** @type {ListReader} */
function folders(values, option) {
  const list = withCommas(values, option)
  if (list.includes('')) throw wrongValue(option, 'a list such as spam,trash', values[option].join(','))
  // A folder's own name may have a comma.
  return [...list, ...texts(values, option)]
}

/** @type {ListReader} */
function types(values, option) {
  const list = withCommas(values, option)
  const wrong = list.find((type) => !/^(\*?\.)?[\p{L}\d][\p{L}\d.+_-]*$|^[\w.+-]+\/[\w.+-]*[\w*]$|^\*\/\*$/u.test(type))
  if (wrong !== undefined) throw wrongValue(option, 'a list such as pdf,docx,image/*', wrong)
  return list
}

/**
 * @param {Record<string, any>} values
 * @param {string} option
 * @param {string[]} choices the first is the default
 */
function choice(values, option, choices) {
  const text = values[option] ?? choices[0]
  if (!choices.includes(text)) throw wrongValue(option, choices.join(' or '), text)
  return text
}

/**
 * @param {Record<string, any>} values
 * @returns {import('../../types/extract').ExtractOptions}
 */
const extractorOptions = (values) => ({
  mode: choice(values, 'mode', ['smart', 'classic']),
  attachedMessages: choice(values, 'attached-messages', ['both', 'keep', 'open']),
  openArchives: values['open-archives'],
  limits: { maxBytes: size(values, 'max-message-size') },
})

/**
 * @param {string[]} positionals
 * @returns {import('../../binding').MailboxInput[]}
 */
function inputs(positionals) {
  if (positionals.length === 0)
    throw new UsageError('no input was given; name a file or folder, or - for standard input')
  if (positionals.indexOf('-') !== positionals.lastIndexOf('-')) throw new UsageError('- can be given only once')
  return positionals.map((shown) => {
    if (shown === '-') return { shown }
    try {
      fs.statSync(shown)
    } catch (error) {
      const { code, message } = /** @type {NodeJS.ErrnoException} */ (error)
      if (code !== 'ENOENT') throw new UsageError(message)
      const hint = shown.includes('\ufffd') ? '; if its name is not UTF-8, give the folder that holds it' : ''
      throw new UsageError(`there is no file or folder '${shown}'${hint}`)
    }
    // Required only here, so that `--help` works where the addon does not load.
    return require('../mailbox/read').toInput(shown)
  })
}

module.exports = {
  TEXT,
  TEXTS,
  UsageError,
  choice,
  count,
  extractorOptions,
  filePath,
  folders,
  inputs,
  parse,
  period,
  size,
  texts,
  types,
}
