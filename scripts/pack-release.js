'use strict'
// `npm run pack:release [-- --partial]`: packs artifacts/ and dist/ into the tarballs of a release. It publishes nothing.
//
// artifacts/platforms/ gets a package for each binary, artifacts/main/ the one that depends on them, and
// artifacts/drop-ins/ those that depend on that.
const fs = require('node:fs')
const path = require('node:path')
const { writeNotices } = require('./support/notices')
const { DROP_INS, packDropIn, packMain, packPlatform } = require('./support/packages')
const { ROOT, main } = require('./support/shell')
const { ARTIFACTS, TRIPLES, artifactOf } = require('./support/targets')

/** @param {string} name */
function emptied(name) {
  const folder = path.join(ARTIFACTS, name)
  fs.rmSync(folder, { recursive: true, force: true })
  return folder
}

main(() => {
  const built = Object.keys(TRIPLES).filter((platform) => fs.existsSync(artifactOf(platform)))
  const missing = Object.keys(TRIPLES).filter((platform) => !built.includes(platform))
  if (missing.length > 0 && !process.argv.includes('--partial'))
    throw new Error(`artifacts/ has no binary for ${missing.join(', ')}. Run: npm run build:cross`)
  if (!fs.existsSync(path.join(ROOT, 'dist/browser.mjs')))
    throw new Error('A release needs dist/. Run: npm run build:wasm')

  writeNotices()
  const [platforms, mailsift, dropIns] = ['platforms', 'main', 'drop-ins'].map(emptied)
  for (const platform of built) console.log(packPlatform(platform, platforms))
  console.log(packMain(built, mailsift))
  for (const name of DROP_INS) console.log(packDropIn(name, dropIns))
})
