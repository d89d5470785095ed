'use strict'
// `npm run build`: compiles the addon for this machine into mailsift.<platform>.node, and its types into binding.d.ts.
//
// It calls cargo itself, because `napi build` does not start on Node 18, where an install from git has to work too.
const fs = require('node:fs')
const path = require('node:path')
const { platformName } = require('../lib/platform')
const { ROOT, capture, isInstalled, main, run } = require('./support/shell')
const { CARGO_BUILD, copyLibrary } = require('./support/targets')

const [major, minor] = process.versions.node.split('.').map(Number)
const runsNapiCli = major > 20 || (major === 20 && minor >= 17)

main(async () => {
  if (!isInstalled('cargo'))
    throw new Error('Building mailsift from source needs Rust, and cargo is not on the PATH. See https://rustup.rs')
  const triple = capture('rustc', ['--print', 'host-tuple']).stdout.trim()
  const targetDir = path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? 'target')
  const typeDefDir = path.join(targetDir, 'napi-types')
  // The macros write the types while the crate compiles, so it has to compile again if they are gone.
  if (!fs.existsSync(path.join(typeDefDir, 'mailsift'))) {
    fs.mkdirSync(typeDefDir, { recursive: true })
    fs.writeFileSync(path.join(typeDefDir, '../napi-types.stamp'), String(Date.now()))
  }
  const stamp = fs.readFileSync(path.join(typeDefDir, '../napi-types.stamp'), 'utf8')

  run('cargo', [...CARGO_BUILD, '--target', triple], {
    env: {
      CARGO_TARGET_DIR: targetDir,
      MAILSIFT_CHECKOUT: ROOT,
      NAPI_TYPE_DEF_TMP_FOLDER: typeDefDir,
      NAPI_FORCE_BUILD_MAILSIFT: stamp,
    },
  })
  copyLibrary(targetDir, triple, path.join(ROOT, `mailsift.${platformName()}.node`))

  // Only `tsc` reads them.
  if (!runsNapiCli) return
  const { generateTypeDef } = await import('@napi-rs/cli')
  const { dts } = await generateTypeDef({ typeDefDir, cwd: ROOT, constEnum: false })
  fs.writeFileSync(path.join(ROOT, 'binding.d.ts'), dts)
})
