'use strict'
// Expands `*` and `?` in a path, as no Windows shell does.
//
// Node lists the folders, because the `glob` crate's walk silently leaves out a name that is not UTF-8, and does not know
// Windows paths in WebAssembly.
const fs = require('node:fs')
const path = require('node:path')

const isWindows = process.platform === 'win32'
const WILDCARD = /[*?]/

/**
 * @param {string} pattern
 * @param {string} name
 */
function matches(pattern, name) {
  // Required only here, so that `--help` works where the addon does not load.
  const { matchesWildcards } = require('../native')
  if (!isWindows) return matchesWildcards(pattern, name)
  // On Windows, `*.*` also means the names that have no dot.
  return pattern === '*.*' || matchesWildcards(pattern.toLowerCase(), name.toLowerCase())
}

/** @param {string} folder */
function namesIn(folder) {
  try {
    return fs.readdirSync(folder).sort()
  } catch (/** @type {any} */ error) {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return []
    throw error
  }
}

/**
 * @param {string} pattern
 * @returns {string[]}
 */
function find(pattern) {
  const { root, dir, base } = path.parse(pattern)
  // The root may be `\\?\C:\`.
  const folders = WILDCARD.test(dir.slice(root.length)) ? find(dir) : [dir]
  return folders.flatMap((folder) =>
    namesIn(folder || '.')
      .filter((name) => matches(base, name))
      .map((name) => path.format({ root, dir: folder, base: name })),
  )
}

/**
 * The paths that `given` stands for, in order. As in a shell, that is `given` itself if nothing matches.
 * @param {string} given
 */
function expandWildcards(given) {
  if (!WILDCARD.test(given) || fs.existsSync(given)) return [given]
  // Taken as `*`, it would silently leave out the deeper folders.
  if (given.includes('**')) throw new Error(`'${given}' has a **, and only * and ? are wildcards`)
  // A file that is named `-` is not standard input.
  const found = find(given).map((match) => (match === '-' ? `.${path.sep}-` : match))
  return found.length > 0 ? found : [given]
}

module.exports = { expandWildcards }
