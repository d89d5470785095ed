'use strict'
// The builds for hosts that are not Node: an entry and all that it needs in one ES module, which no bundler has to be
// told about.
const fs = require('node:fs')
const path = require('node:path')
const zlib = require('node:zlib')
const esbuild = require('esbuild')
const { ROOT } = require('./shell')

const DIST = path.join(ROOT, 'dist')
/** The WebAssembly that reads no paths. */
const WEB_WASM = path.join(DIST, 'mailsift.wasm')

/**
 * A script that exports WebAssembly as text, so that every bundler takes it along, and it loads with no `await`.
 * @param {Buffer} wasm
 */
const asScript = (wasm) =>
  `// WebAssembly, deflated, in base64.\nmodule.exports = '${zlib.deflateRawSync(wasm, { level: 9 }).toString('base64')}'\n`

/** @type {Record<string, () => string>} */
const MADE_UP = {
  'mailsift:packed': () => asScript(fs.readFileSync(WEB_WASM)),
  'mailsift:compiled': () => "import wasm from './mailsift.wasm'\nexport const compiled = wasm",
  // As an ES module, of which only the inflater is kept.
  fflate: () => "export { inflateSync } from 'fflate'",
}

/**
 * @param {'browser' | 'workerd'} host
 * @returns {esbuild.Plugin}
 */
const withoutNode = (host) => ({
  name: 'without-node',
  setup(build) {
    /** @type {(filter: RegExp, name: string) => void} */
    const replace = (filter, name) =>
      build.onResolve({ filter }, () => ({ path: path.join(ROOT, `lib/wasm/${name}.js`) }))
    replace(/^node:/, 'no-node')
    replace(/\/native(\.js)?$/, host)
    replace(/\/mail-parser$/, 'no-mail-parser')
    if (host === 'workerd') replace(/\/schedule$/, 'no-schedule')
    build.onResolve({ filter: /^(fflate$|mailsift:)/ }, (asked) =>
      asked.namespace === 'file' ? { path: asked.path, namespace: 'made-up' } : undefined,
    )
    build.onLoad({ filter: /./, namespace: 'made-up' }, (asked) => ({
      contents: MADE_UP[asked.path](),
      resolveDir: ROOT,
    }))
  },
})

/**
 * @param {'browser' | 'workerd'} host
 * @param {string} [entry]
 */
async function bundle(host, entry = 'index.mjs') {
  const licence = fs.readFileSync(path.join(ROOT, 'node_modules/fflate/LICENSE'), 'utf8').trim()
  const { outputFiles = [] } = await esbuild.build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    write: false,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minifyWhitespace: true,
    // publint knows an ES module by an `export` at the start of a line.
    footer: { js: 'export {}' },
    external: ['*.wasm'],
    plugins: [withoutNode(host)],
    banner:
      host === 'browser'
        ? { js: `/*! mailsift, under the MIT licence. It holds a part of fflate:\n\n${licence}\n*/` }
        : {},
  })
  return outputFiles[0].text
}

module.exports = { DIST, WEB_WASM, asScript, bundle }
