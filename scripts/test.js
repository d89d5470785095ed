'use strict'
// `npm run test:node`, and with --wasm `npm run test:wasm`. It lists the files itself, as Windows' shell expands no `*`.
const { main, run, testFiles } = require('./support/shell')

// In the environment, so that the processes that tests start fall back too.
const env = process.argv.includes('--wasm')
  ? { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --no-addons`.trim() }
  : {}

main(() => run(process.execPath, ['--test', ...testFiles()], { env }))
