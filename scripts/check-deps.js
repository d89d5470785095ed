'use strict'
// `npm run check:deps`: holds the crates to deny.toml. `npm run check:deps -- advisories` adds the check for known
// vulnerabilities, which is not the default because it has to download their database.
const path = require('node:path')
const { isInstalled, main, run } = require('./support/shell')
const { fromConda } = require('./support/toolchains')

const CARGO_DENY = '0.19.0'

function cargoDeny() {
  if (isInstalled('cargo-deny')) return 'cargo-deny'
  if (!isInstalled('micromamba'))
    throw new Error('cargo-deny is not on the PATH. Run: cargo install --locked cargo-deny')
  const folder = fromConda(`cargo-deny-${CARGO_DENY}`, [`cargo-deny=${CARGO_DENY}`], { withDependencies: true })
  return path.join(folder, 'bin/cargo-deny')
}

main(() => run(cargoDeny(), ['--locked', 'check', 'licenses', 'bans', 'sources', ...process.argv.slice(2)]))
