'use strict'
// What Node-API calls an environment: the JavaScript values that one instance can see, and the way into its code.
const { withCode } = require('../boundary/errors')

/** @typedef {{ self: unknown, args: unknown[], data: number, newTarget: unknown }} Call */

/** Rust only hands this back. It must not be null. */
const ENV = 8

class Environment {
  /** A handle is an index, and lasts until the call that made it ends. 0 is null. @type {any[]} */
  values = [undefined]
  /** @type {{ error: unknown } | undefined} */
  pending
  /** The addresses of the arrays that the running calls have copied into memory. @type {number[]} */
  copies = []
  /** What Rust has printed during the running call, which is how a panic tells its reason. */
  stderr = ''
  /** Whether Rust has trapped, which may have left a lock held or a value half changed. */
  trapped = false
  /** The instance still works, but the next call should get a new one. */
  isSpent = false

  /** @param {import('./heap').Heap} heap */
  constructor(heap) {
    this.heap = heap
  }

  /** @param {unknown} value */
  handle(value) {
    return this.values.push(value) - 1
  }

  /** A function of the module, by its pointer. @param {number} pointer */
  callback(pointer) {
    return this.heap.exports.__indirect_function_table.get(pointer)
  }

  /**
   * Runs Rust. What it throws is thrown, and a trap becomes a coded error.
   * @param {(env: number) => number | void} work may return a handle
   * @returns {any} that handle's value
   */
  enter(work) {
    const stack = this.heap.exports.__stack_pointer
    const [top, handles, copies] = [stack.value, this.values.length, this.copies.length]
    let result
    try {
      result = this.values[work(ENV) || 0]
      for (const address of this.copies.splice(copies)) this.heap.exports.free(address)
    } catch (cause) {
      this.trapped = true
      this.pending = { error: trapError(this.stderr, cause) }
      this.stderr = ''
      this.copies.length = copies
      stack.value = top
    }
    this.values.length = handles
    if (this.stderr) console.error(this.stderr.trimEnd())
    this.stderr = ''
    const { pending } = this
    this.pending = undefined
    if (pending) throw pending.error
    return result
  }

  /**
   * A JavaScript function that calls a `napi_callback`.
   * @param {string} name
   * @param {number} pointer
   * @param {number} data
   */
  functionOf(name, pointer, data) {
    const [environment, callback] = [this, this.callback(pointer)]
    /** @type {(this: unknown, ...args: unknown[]) => unknown} */
    const made = function (...args) {
      const call = { self: this, args, data, newTarget: new.target }
      return environment.enter((env) => callback(env, environment.handle(call)))
    }
    return Object.defineProperty(made, 'name', { value: name })
  }
}

/**
 * @param {string} stderr
 * @param {any} cause
 */
function trapError(stderr, cause) {
  const reason = stderr.replace(/^note: .*/gm, '').trim() || String(cause?.message)
  if (/allocation (of \d+ bytes )?failed|capacity overflow/.test(reason)) {
    const message = `mailsift ran out of memory, of which it can use 2 GiB in WebAssembly: ${reason}`
    return withCode(new Error(message, { cause }), 'ERR_MAILSIFT_MEMORY')
  }
  return withCode(
    new Error(`mailsift hit a bug of its own, please report it: ${reason}`, { cause }),
    'ERR_MAILSIFT_INTERNAL',
  )
}

module.exports = { Environment }
