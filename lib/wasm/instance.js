'use strict'
// Makes the WebAssembly module look like the addon, and replaces an instance that is no longer fit for use.
const { Environment } = require('./environment')
const { Heap } = require('./heap')
const { nodeApi } = require('./node-api')
const { NOT_SUPPORTED, system } = require('./system')

/** Memory never shrinks, so an instance that a large message has grown past this is let go. */
const MAX_IDLE_BYTES = 256 << 20

/**
 * @param {WebAssembly.Module} module
 * @param {import('./system').Host} host
 */
function instantiate(module, host) {
  const heap = new Heap()
  const environment = new Environment(heap)
  const provided = { ...nodeApi(environment), ...system(environment, host) }

  /** @type {Record<string, Record<string, Function>>} */
  const imports = {}
  const missing = []
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    const isFileCall = from.startsWith('wasi') && /^(fd|path|poll)_/.test(name)
    if (!provided[name] && (host.files || !isFileCall)) missing.push(name)
    imports[from] ??= {}
    imports[from][name] = provided[name] ?? (() => NOT_SUPPORTED)
  }
  if (missing.length > 0)
    throw new Error(`The WebAssembly module needs functions that lib/wasm/ lacks: ${missing.join(', ')}`)

  const exports = (heap.exports = /** @type {any} */ (new WebAssembly.Instance(module, imports).exports))
  /** @type {Record<string, any>} */
  const addon = environment.enter((env) => {
    // Starts libc. Only some versions of Rust link the one function that does so.
    if (exports._initialize) exports._initialize()
    else for (const start of [exports.__wasi_init_tp, exports.__wasm_call_ctors]) start?.()
    // Registers the exports, as static constructors do in the native addon.
    for (const name of Object.keys(exports)) if (name.startsWith('__napi_register__')) exports[name]()
    return exports.napi_register_wasm_v1(env, environment.handle({}))
  })
  return {
    addon,
    isFit: () => !environment.trapped && !environment.isSpent && heap.bytes.length <= MAX_IDLE_BYTES,
  }
}

/**
 * The addon's exports. Each call goes to a sound instance; an object stays with the instance that made it.
 * @param {WebAssembly.Module} module
 * @param {import('./system').Host} host
 * @returns {any}
 */
function loadModule(module, host) {
  /** @type {ReturnType<typeof instantiate> | undefined} */
  let instance = instantiate(module, host)

  /** @type {(name: string) => (...args: unknown[]) => unknown} */
  const forward = (name) =>
    function (...args) {
      if (!instance?.isFit()) instance = instantiate(module, host)
      const used = instance
      try {
        return new.target ? new used.addon[name](...args) : used.addon[name](...args)
      } finally {
        if (instance === used && !used.isFit()) instance = undefined
      }
    }
  return Object.fromEntries(
    Object.entries(instance.addon).map(([name, value]) => [name, typeof value === 'function' ? forward(name) : value]),
  )
}

module.exports = { loadModule }
