'use strict'
// `npm run build:profile -- [--cross] FOLDER…`: builds an addon that counts what it runs, runs it on the mail under the
// folders, and saves the counts in profiles/. With --cross, they are for the compiler of `build:cross`.
const fs = require('node:fs')
const path = require('node:path')
const { parseArgs } = require('node:util')
const zlib = require('node:zlib')
const { inTemporaryFolder } = require('../benchmark/support/folder')
const { platformName } = require('../lib/platform')
const { crossCompile } = require('./support/cross')
const { aboutRust, profileFor, withRustFlags } = require('./support/profiles')
const { CACHE, ROOT, main, run } = require('./support/shell')
const { CARGO_BUILD, copyLibrary } = require('./support/targets')
const { CARGO_ENV, crossRust, fromConda } = require('./support/toolchains')

main(async () => {
  const { values, positionals } = parseArgs({ options: { cross: { type: 'boolean' } }, allowPositionals: true })
  if (positionals.length === 0) throw new Error('Usage: npm run build:profile -- [--cross] FOLDER…')
  const folders = positionals.map((folder) => fs.realpathSync(folder))
  const env = values.cross ? crossRust() : CARGO_ENV
  const { host, release, 'LLVM version': llvmVersion } = aboutRust(env)
  const llvm = parseInt(llvmVersion)
  const tools = fromConda(`llvm-tools-${llvm}`, [`llvm-tools=${llvm}`], { withDependencies: true })

  const targetDir = path.join(CACHE, `target-counting-${release}`)
  const counting = withRustFlags(host, ['-Cprofile-generate'])
  // Zig cannot link the code that counts.
  if (values.cross) crossCompile(host, targetDir, [counting, '--', '-Clinker=cc'])
  else run('cargo', [...CARGO_BUILD, '--target', host, counting], { env: { ...env, CARGO_TARGET_DIR: targetDir } })
  await inTemporaryFolder((copy) => {
    for (const name of ['package.json', 'index.js', 'bin', 'lib'])
      fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true })
    copyLibrary(targetDir, host, path.join(copy, `mailsift.${platformName()}.node`))
    const [counts, merged] = [path.join(copy, 'counts'), path.join(copy, 'merged.profdata')]
    run(process.execPath, [path.join(__dirname, 'support/training.js'), copy, ...folders], {
      env: { LLVM_PROFILE_FILE: path.join(counts, '%p.profraw') },
    })
    run(path.join(tools, 'bin/llvm-profdata'), ['merge', '--sparse', '--output', merged, counts])

    const { file, outdated } = profileFor(host, values.cross ? 'cross' : 'plain')
    outdated.forEach((old) => fs.rmSync(old))
    fs.mkdirSync(path.dirname(file), { recursive: true })
    fs.writeFileSync(file, zlib.gzipSync(fs.readFileSync(merged), { level: 9 }))
    console.log(`Saved ${path.relative(ROOT, file)}`)
  })
})
