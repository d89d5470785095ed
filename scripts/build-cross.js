'use strict'
// `npm run build:cross [-- platform…]`: on Linux x64, builds the binaries of a release into artifacts/.
const { crossCompile } = require('./support/cross')
const { main } = require('./support/shell')
const { TRIPLES, artifactOf, copyLibrary } = require('./support/targets')
const { TARGET_DIR } = require('./support/toolchains')

const PLATFORMS = Object.keys(TRIPLES)

/** @param {string} platform */
function build(platform) {
  const triple = TRIPLES[platform]
  crossCompile(triple, TARGET_DIR)
  copyLibrary(TARGET_DIR, triple, artifactOf(platform))
  console.log(`Built ${artifactOf(platform)}`)
}

main(() => {
  const asked = process.argv.slice(2)
  const unknown = asked.find((platform) => !PLATFORMS.includes(platform))
  if (unknown) throw new Error(`There is no platform ${unknown}. The platforms are: ${PLATFORMS.join(', ')}`)
  for (const platform of asked.length > 0 ? asked : PLATFORMS) build(platform)
})
