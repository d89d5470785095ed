'use strict'
// The one place that loads the Rust: the binary for this platform, or else the WebAssembly build.
// dist/browser.mjs has wasm/browser.js in its place.
const { createRequire } = require('node:module')
const path = require('node:path')
const { debuglog } = require('node:util')
const { version } = require('../package.json')
const { withCode } = require('./boundary/errors')
const { inOwnRealm } = require('./boundary/realm')
const { PREBUILT, platformName } = require('./platform')

const debug = debuglog('mailsift')
const platform = platformName()

/** @param {string} id */
function loadBinary(id) {
  // Out of a bundler's sight, as it would stop at a .node file. A bundle that finds no binary runs on WebAssembly.
  const addon = createRequire(__filename)(id)
  if (addon.version() !== version) throw new Error(`it is of version ${addon.version()}, and mailsift is of ${version}`)
  return inOwnRealm(addon)
}

/**
 * @param {() => unknown} first
 * @param {() => unknown} second
 */
function orIfAbsent(first, second) {
  try {
    return first()
  } catch (/** @type {any} */ error) {
    if (error.code !== 'MODULE_NOT_FOUND') throw error
    return second()
  }
}

function loadWebAssembly() {
  let packed
  // In a `try` of its own, which tells bundlers that the file may be absent.
  try {
    // @ts-ignore It is there after `npm run build:wasm`.
    packed = require('../dist/wasm.js')
  } catch (cause) {
    throw new Error('this copy was packed without it (npm run build:wasm)', { cause })
  }
  return require('./wasm/node').load(packed)
}

/** @param {any[]} errors */
function advice(errors) {
  if (errors.some((error) => error.code === 'ERR_DLOPEN_DISABLED'))
    return 'Allow addons: drop --no-addons, or add --allow-addons.'
  const fromSource = 'install Rust and run `npm install` in a clone of mailsift'
  if (!PREBUILT.includes(platform)) return `No binary is prebuilt for this platform: ${fromSource}.`
  return `Install mailsift again on this machine, without --omit=optional, so that @mailsift/${platform}@${version} comes with it. Or ${fromSource}.`
}

function load() {
  const [file, name] = [`mailsift.${platform}.node`, `@mailsift/${platform}`]
  // Tools that trace a deployment's files, as Next.js and Vercel do, find a binary by a path that is joined like this.
  const own = () => loadBinary(path.join(__dirname, '..', `mailsift.${platform}.node`))
  const beside = () => loadBinary(path.join(__dirname, '..', '..', '@mailsift', platform, `mailsift.${platform}.node`))
  const ways = { [file]: own, [name]: () => orIfAbsent(() => loadBinary(name), beside), WebAssembly: loadWebAssembly }
  const errors = []
  let causes = ''
  for (const [what, attempt] of Object.entries(ways)) {
    try {
      const addon = attempt()
      debug('using %s%s', what, causes)
      return addon
    } catch (/** @type {any} */ error) {
      errors.push(error)
      causes += `\n  ${what}: ${error.code === 'MODULE_NOT_FOUND' ? 'not found' : error.message}`
    }
  }
  const message = `mailsift cannot load on ${platform} (Node ${process.version}):${causes}\n${advice(errors)}`
  throw withCode(new Error(message, { cause: errors }), 'ERR_MAILSIFT_LOAD')
}

/** @type {typeof import('../binding')} */
module.exports = load()
