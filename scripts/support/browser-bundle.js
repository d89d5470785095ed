'use strict'
// The `browser` export: index.mjs and all that it needs in one ES module, which no bundler has to be told about.
const fs = require('node:fs')
const path = require('node:path')
const esbuild = require('esbuild')
const { ROOT } = require('./shell')

const LIB = path.join(ROOT, 'lib')

/** @type {esbuild.Plugin} */
const withoutNode = {
  name: 'without-node',
  setup(build) {
    build.onResolve({ filter: /^node:/ }, () => ({ path: path.join(LIB, 'wasm/no-node.js') }))
    build.onResolve({ filter: /\/native$/ }, () => ({ path: path.join(LIB, 'wasm/browser.js') }))
    build.onResolve({ filter: /\/mail-parser$/ }, () => ({ path: path.join(LIB, 'wasm/no-mail-parser.js') }))
    // As an ES module, of which only the inflater is kept.
    build.onResolve({ filter: /^fflate$/ }, ({ namespace }) =>
      namespace === 'file' ? { path: 'fflate', namespace: 'inflater' } : undefined,
    )
    build.onLoad({ filter: /./, namespace: 'inflater' }, () => ({
      contents: "export { inflateSync } from 'fflate'",
      resolveDir: ROOT,
    }))
  },
}

/**
 * @param {string} outfile
 * @returns {Promise<Buffer>} what was written
 */
async function bundleForBrowsers(outfile) {
  const licence = fs.readFileSync(path.join(ROOT, 'node_modules/fflate/LICENSE'), 'utf8').trim()
  await esbuild.build({
    absWorkingDir: ROOT,
    entryPoints: ['index.mjs'],
    outfile,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minifyWhitespace: true,
    plugins: [withoutNode],
    banner: { js: `/*! mailsift, under the MIT licence. It holds a part of fflate:\n\n${licence}\n*/` },
  })
  return fs.readFileSync(outfile)
}

module.exports = { bundleForBrowsers }
