'use strict'
// What lib/native.js is in dist/workerd.mjs. Cloudflare compiles the module at deployment, as a Worker may not.
// @ts-ignore scripts/support/bundles.js provides it.
const { compiled } = require('mailsift:compiled')
const { loadModule } = require('./instance')

module.exports = loadModule(compiled, { fillRandom: (bytes) => crypto.getRandomValues(bytes) })
