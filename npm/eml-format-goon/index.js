'use strict'
// mailsift, with addresses as the strings that eml-format-goon documents.
/** @type {Record<string, any>} */
const mailsift = require('mailsift')

/**
 * `[options], [callback]`, with the default put in.
 * @param {any} [options]
 * @param {unknown} [callback]
 * @returns {unknown[]}
 */
function withStrings(options, callback) {
  if (typeof options === 'function' && callback == null) return withStrings(undefined, options)
  return [{ ...options, addressFormat: options?.addressFormat ?? 'string' }, callback]
}

/** @type {(eml: unknown, ...rest: unknown[]) => unknown} */
const read = (eml, ...rest) => mailsift.read(eml, ...withStrings(...rest))

/**
 * A callback in place of the directory is told that the directory is missing.
 * @type {(eml: unknown, directory: unknown, ...rest: unknown[]) => unknown}
 */
const unpack = (eml, directory, ...rest) =>
  mailsift.unpack(eml, directory, ...(typeof directory === 'function' ? rest : withStrings(...rest)))

// In this form, Node finds the names for `import`.
module.exports = { ...require('mailsift'), read, unpack }

// Callers assign to these, and mailsift reads them from its own module object.
for (const name of ['verbose', 'fileExtensions']) {
  Object.defineProperty(module.exports, name, {
    get: () => mailsift[name],
    set(value) {
      mailsift[name] = value
    },
  })
}
