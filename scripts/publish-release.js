'use strict'
// `npm run publish:release [-- npm's flags]`: publishes the tarballs that `pack:release` made. One that is published
// already is passed over, so a release that stopped halfway can be run again.
const { spawnSync } = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')
const { setTimeout } = require('node:timers/promises')
const { capture, main } = require('./support/shell')
const { ARTIFACTS } = require('./support/targets')

const FLAGS = process.argv.slice(2)
const [CHECKS, SECONDS_BETWEEN] = [60, 10]

/** @param {string} folder */
function packagesIn(folder) {
  return fs.readdirSync(path.join(ARTIFACTS, folder)).map((file) => {
    const tarball = path.join(ARTIFACTS, folder, file)
    const { name, version } = JSON.parse(capture('tar', ['-xOf', tarball, 'package/package.json']).stdout)
    return { tarball, version, id: `${name}@${version}` }
  })
}

/** @typedef {ReturnType<typeof packagesIn>[number]} Package */

/** @param {Package} item */
const isPublished = ({ id, version }) =>
  spawnSync('npm', ['view', id, 'version', '--prefer-online', ...FLAGS], { encoding: 'utf8' }).stdout.trim() === version

/** @param {Package} item */
function publish(item) {
  if (isPublished(item)) return console.log(`${item.id} is published already`)
  const tag = item.version.includes('-') ? 'next' : 'latest'
  // With the terminal, where npm asks a person for their second factor.
  const { status } = spawnSync('npm', ['publish', item.tarball, '--access=public', `--tag=${tag}`, ...FLAGS], {
    stdio: 'inherit',
  })
  if (status !== 0) throw new Error(`${item.id} was not published.`)
}

main(async () => {
  // Each depends on the one before it.
  const stages = ['platforms', 'main', 'drop-ins'].map(packagesIn)
  for (const [index, packages] of stages.entries()) {
    // An install that cannot see its binary yet would silently go without it, and keep that in its lockfile.
    for (let check = 1; index > 0 && !stages[index - 1].every(isPublished); check += 1) {
      if (check === CHECKS) throw new Error('The registry does not show every package yet. Run this again later.')
      await setTimeout(SECONDS_BETWEEN * 1000)
    }
    packages.forEach(publish)
  }
})
