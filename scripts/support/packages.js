'use strict'
// Makes the tarball of each package of a release.
//
// A checkout's package.json cannot name the other packages, because `npm ci` fails on a version that is not published yet.
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const manifest = require('../../package.json')
const { NOTICES } = require('./notices')
const { ROOT, capture } = require('./shell')
const { artifactOf } = require('./targets')

/** The folders of npm/ whose package is a few lines over `mailsift`. */
const DROP_INS = ['eml-format-goon']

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
 * @param {Record<string, string>} files where each file or folder comes from, by its path in the package
 * @param {string} destination
 * @returns {string} the tarball's path
 */
function pack(fields, files, destination) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mailsift-pack-'))
  try {
    for (const [name, source] of Object.entries({ ...files, ...fromRoot('LICENSE') }))
      fs.cpSync(source, path.join(folder, name), { recursive: true })
    fs.writeFileSync(path.join(folder, 'package.json'), `${JSON.stringify({ ...fields, ...shared }, null, 2)}\n`)
    fs.mkdirSync(destination, { recursive: true })
    const { stdout } = capture('npm', ['pack', '--pack-destination', destination], { cwd: folder })
    return path.join(destination, stdout.trim())
  } finally {
    fs.rmSync(folder, { recursive: true })
  }
}

/** @param {...string} names */
const fromRoot = (...names) => Object.fromEntries(names.map((name) => [name, path.join(ROOT, name)]))

/** @param {string} name of a folder in npm/ */
function template(name) {
  const folder = path.join(ROOT, 'npm', name)
  return { folder, fields: JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')) }
}

/** @type {(platform: string, destination: string) => string} */
function packPlatform(platform, destination) {
  const { folder, fields } = template(platform)
  return pack(fields, { '.': folder, [fields.main]: artifactOf(platform), ...fromRoot(NOTICES) }, destination)
}

/** @type {(platforms: string[], destination: string) => string} */
function packMain(platforms, destination) {
  const optionalDependencies = Object.fromEntries(
    platforms.map((platform) => [`@mailsift/${platform}`, manifest.version]),
  )
  const files = manifest.files.filter((pattern) => pattern !== '*.node')
  return pack(
    { ...manifest, files, scripts: undefined, devDependencies: undefined, optionalDependencies },
    fromRoot(...files.map((pattern) => pattern.split('/')[0]), 'README.md'),
    destination,
  )
}

/** @type {(name: string, destination: string) => string} */
function packDropIn(name, destination) {
  const { folder, fields } = template(name)
  return pack({ ...fields, dependencies: { mailsift: manifest.version } }, { '.': folder }, destination)
}

module.exports = { DROP_INS, packDropIn, packMain, packPlatform }
