'use strict'
// For tests that need threads: `test('…', { skip: isWasm }, …)`.

/** Whether this process runs on the WebAssembly build, as it does under `--no-addons`. */
exports.isWasm = require('../../lib/native').isWasm === true
