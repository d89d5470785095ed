'use strict'
// `npm run pack:release [-- --partial]`: packs artifacts/ and dist/ into the tarballs of a release. It publishes nothing.
//
// artifacts/platforms/ gets a package for each binary, and artifacts/main/ the one that depends on them. A checkout's
// package.json cannot name them, because `npm ci` fails on a version that is not published yet.
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const manifest = require('../package.json')
const { ROOT, capture, main } = require('./support/shell')
const { ARTIFACTS, TRIPLES, artifactOf } = require('./support/targets')

const { GITHUB_SERVER_URL, GITHUB_REPOSITORY } = process.env
const shared = {
  version: manifest.version,
  license: manifest.license,
  engines: manifest.engines,
  // npm accepts a statement of provenance only if this is the repository that it was built in.
  repository: GITHUB_REPOSITORY && { type: 'git', url: `git+${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}.git` },
}

/**
 * @param {object} fields its package.json
 * @param {Record<string, string>} files where each file or folder comes from, by its place in the package
 * @param {string} destination
 */
function pack(fields, files, destination) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailsift-pack-'))
  try {
    for (const [name, source] of Object.entries(files)) fs.cpSync(source, path.join(folder, name), { recursive: true })
    fs.writeFileSync(path.join(folder, 'package.json'), `${JSON.stringify({ ...fields, ...shared }, null, 2)}\n`)
    fs.mkdirSync(destination, { recursive: true })
    console.log(capture('npm', ['pack', '--pack-destination', destination], { cwd: folder }).stdout.trim())
  } finally {
    fs.rmSync(folder, { recursive: true })
  }
}

/** @param {string} platform */
function packPlatform(platform) {
  const folder = path.join(ROOT, 'npm', platform)
  const fields = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'))
  const files = { '.': folder, [fields.main]: artifactOf(platform), LICENSE: path.join(ROOT, 'LICENSE') }
  pack(fields, files, path.join(ARTIFACTS, 'platforms'))
}

/** @param {string[]} platforms */
function packMain(platforms) {
  const optionalDependencies = Object.fromEntries(
    platforms.map((platform) => [`@mailsift/${platform}`, manifest.version]),
  )
  const patterns = manifest.files.filter((pattern) => pattern !== '*.node')
  const names = [...patterns.map((pattern) => pattern.split('/')[0]), 'README.md', 'LICENSE']
  const files = Object.fromEntries(
    names.map((name) => [name, path.join(ROOT, name)]).filter(([, source]) => fs.existsSync(source)),
  )
  pack(
    { ...manifest, files: patterns, scripts: undefined, devDependencies: undefined, optionalDependencies },
    files,
    path.join(ARTIFACTS, 'main'),
  )
}

main(() => {
  const built = Object.keys(TRIPLES).filter((platform) => fs.existsSync(artifactOf(platform)))
  const missing = Object.keys(TRIPLES).filter((platform) => !built.includes(platform))
  if (missing.length > 0 && !process.argv.includes('--partial'))
    throw new Error(`artifacts/ has no binary for ${missing.join(', ')}.`)
  if (!fs.existsSync(path.join(ROOT, 'dist/browser.mjs')))
    throw new Error('A release needs dist/. Run: npm run build:wasm')

  for (const folder of ['main', 'platforms']) fs.rmSync(path.join(ARTIFACTS, folder), { recursive: true, force: true })
  built.forEach(packPlatform)
  packMain(built)
})
