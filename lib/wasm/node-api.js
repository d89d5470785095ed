'use strict'
// The part of Node-API that the crate uses, so that src/node/ serves WebAssembly too. Signatures: js_native_api.h.
//
// emnapi is the whole of it, but keeps its copy of each input until a garbage collection, and is several times the size.
// Here a copy is freed when its call ends, and is read-only: what Rust writes to it does not reach the caller's array.
// `npm run build:wasm` names any function that the crate needs and that is missing here.
const { utf8 } = require('./heap')

/** @typedef {Record<string, (...args: any[]) => number>} Imports */
/** @typedef {import('./environment').Environment} Environment */

const [OK, INVALID_ARG, OBJECT_EXPECTED, STRING_EXPECTED] = [0, 1, 2, 3]
const [NUMBER_EXPECTED, BOOLEAN_EXPECTED, ARRAY_EXPECTED, GENERIC_FAILURE, PENDING_EXCEPTION] = [6, 7, 8, 9, 10]
const TYPES = { undefined: 0, boolean: 2, number: 3, string: 4, symbol: 5, object: 6, function: 7, bigint: 9 }
const [NULL_TYPE, UINT8_ARRAY] = [1, 1]
const [WRITABLE, ENUMERABLE, CONFIGURABLE, STATIC] = [1, 2, 4, 1024]
const DESCRIPTOR_BYTES = 32

const { Buffer: NodeBuffer, setImmediate, setTimeout } = globalThis

/** @type {(value: any) => value is Uint8Array} */
const isBytes = (value) => ArrayBuffer.isView(value) && /** @type {any} */ (value)[Symbol.toStringTag] === 'Uint8Array'

/** The ways to write a result. Each returns the status. @param {Environment} environment */
function results(environment) {
  const { heap } = environment
  /** @type {(out: number, value: unknown) => number} */
  const give = (out, value) => (heap.setU32(out, environment.handle(value)), OK)
  return {
    give,
    /** @type {(out: number, value: number) => number} */
    giveU32: (out, value) => (heap.setU32(out, value), OK),
    /** @type {(out: number, value: boolean) => number} */
    giveFlag: (out, value) => (heap.view.setUint8(out, Number(value)), OK),
    /** For work that may run the user's code. @type {(out: number, work: () => unknown) => number} */
    attempt(out, work) {
      if (environment.pending) return PENDING_EXCEPTION
      try {
        return give(out, work())
      } catch (error) {
        environment.pending = { error }
        return PENDING_EXCEPTION
      }
    },
  }
}

/** @type {(environment: Environment) => Imports} */
function primitives(environment) {
  const { heap, values } = environment
  const { give, giveU32, giveFlag, attempt } = results(environment)
  /** @type {(write: (out: number, value: number) => unknown) => Imports[string]} */
  const number = (write) => (_, value, out) =>
    typeof values[value] === 'number' ? (write(out, values[value]), OK) : NUMBER_EXPECTED
  /** Rust asks for a string's length, and then for its bytes. @type {{ text: string, bytes: ArrayLike<number> } | undefined} */
  let measured

  return {
    napi_get_undefined: (_, out) => give(out, undefined),
    napi_get_null: (_, out) => give(out, null),
    napi_get_global: (_, out) => give(out, globalThis),
    napi_get_boolean: (_, value, out) => give(out, value !== 0),
    napi_create_double: (_, value, out) => give(out, value),
    napi_create_int32: (_, value, out) => give(out, value),
    napi_create_uint32: (_, value, out) => give(out, value >>> 0),
    napi_create_int64: (_, value, out) => give(out, Number(value)),
    napi_create_date: (_, time, out) => give(out, new Date(time)),
    napi_create_string_utf8(_, address, length, out) {
      try {
        return give(out, heap.text(address, length))
      } catch {
        // Longer than the engine's strings can be.
        return GENERIC_FAILURE
      }
    },
    napi_create_buffer_copy(_, length, address, _copy, out) {
      const bytes = NodeBuffer ? NodeBuffer.allocUnsafeSlow(length) : new Uint8Array(length)
      bytes.set(heap.slice(address, length))
      return give(out, bytes)
    },
    napi_create_buffer: (_, length, address, out) =>
      address && length ? GENERIC_FAILURE : give(out, NodeBuffer?.alloc(length) ?? new Uint8Array(length)),

    napi_typeof: (_, value, out) => giveU32(out, values[value] === null ? NULL_TYPE : TYPES[typeof values[value]]),
    napi_is_array: (_, value, out) => giveFlag(out, Array.isArray(values[value])),
    napi_is_typedarray: (_, value, out) => giveFlag(out, isBytes(values[value])),
    // Rust sees a copy of any array, so none is shared.
    napi_is_arraybuffer: (_, _value, out) => giveFlag(out, true),
    napi_is_buffer: (_, value, out) => giveFlag(out, isBytes(values[value])),
    napi_strict_equals: (_, left, right, out) => giveFlag(out, values[left] === values[right]),
    napi_coerce_to_string: (_, value, out) => attempt(out, () => `${values[value]}`),
    napi_coerce_to_number: (_, value, out) => attempt(out, () => +values[value]),
    napi_coerce_to_object: (_, value, out) => give(out, Object(values[value])),

    napi_get_value_bool: (_, value, out) =>
      typeof values[value] === 'boolean' ? giveFlag(out, values[value]) : BOOLEAN_EXPECTED,
    napi_get_value_double: number((out, value) => heap.view.setFloat64(out, value, true)),
    napi_get_value_int32: number(heap.setU32),
    napi_get_value_uint32: number(heap.setU32),
    napi_get_value_int64: number((out, value) =>
      heap.setU64(out, BigInt(Number.isFinite(value) ? Math.trunc(value) : 0)),
    ),
    napi_get_value_string_utf8(_, value, address, room, out) {
      const text = values[value]
      if (typeof text !== 'string') return STRING_EXPECTED
      const bytes = measured?.text === text ? measured.bytes : utf8(text)
      measured = address ? undefined : { text, bytes }
      if (!address) return giveU32(out, bytes.length)
      if (bytes.length >= room) return GENERIC_FAILURE
      heap.bytes.set(bytes, address)
      heap.bytes[address + bytes.length] = 0
      return giveU32(out, bytes.length)
    },
    napi_get_typedarray_info(_, value, type, length, data, buffer, offset) {
      const array = values[value]
      if (!isBytes(array)) return INVALID_ARG
      if (data) {
        const address = heap.copyIn(array)
        environment.copies.push(address)
        heap.setU32(data, address)
      }
      heap.setU32(type, UINT8_ARRAY)
      heap.setU32(length, array.length)
      heap.setU32(offset, array.byteOffset)
      return give(buffer, array.buffer)
    },
  }
}

/** @type {(environment: Environment) => Imports} */
function objects(environment) {
  const { heap, values } = environment
  const { give, giveU32, giveFlag, attempt } = results(environment)
  /** @type {(count: number, address: number) => unknown[]} */
  const list = (count, address) => Array.from({ length: count }, (_, index) => values[heap.u32(address + 4 * index)])
  /** @type {(object: number, out: number, work: (object: any) => unknown) => number} */
  const access = (object, out, work) =>
    values[object] == null ? OBJECT_EXPECTED : attempt(out, () => work(values[object]))

  /** @type {(object: object, count: number, address: number, statics?: object) => number} */
  function define(object, count, address, statics = object) {
    for (let at = address; at < address + count * DESCRIPTOR_BYTES; at += DESCRIPTOR_BYTES) {
      const key = heap.u32(at) ? heap.text(heap.u32(at)) : values[heap.u32(at + 4)]
      const [method, getter, setter, flags] = [
        heap.u32(at + 8),
        heap.u32(at + 12),
        heap.u32(at + 16),
        heap.u32(at + 24),
      ]
      /** @param {number} pointer */
      const functionOf = (pointer) => (pointer ? environment.functionOf(key, pointer, heap.u32(at + 28)) : undefined)
      const [enumerable, configurable, writable] = [
        (flags & ENUMERABLE) > 0,
        (flags & CONFIGURABLE) > 0,
        (flags & WRITABLE) > 0,
      ]
      const descriptor =
        getter || setter
          ? { enumerable, configurable, get: functionOf(getter), set: functionOf(setter) }
          : { enumerable, configurable, writable, value: functionOf(method) ?? values[heap.u32(at + 20)] }
      Object.defineProperty(flags & STATIC ? statics : object, key, descriptor)
    }
    return OK
  }

  return {
    napi_create_object: (_, out) => give(out, {}),
    napi_create_array_with_length: (_, length, out) => give(out, new Array(length)),
    napi_get_array_length: (_, array, out) =>
      Array.isArray(values[array]) ? giveU32(out, values[array].length) : ARRAY_EXPECTED,
    napi_get_prototype: (_, object, out) => access(object, out, Object.getPrototypeOf),
    napi_get_element: (_, object, index, out) => access(object, out, (from) => from[index]),
    napi_get_property: (_, object, key, out) => access(object, out, (from) => from[values[key]]),
    napi_get_named_property: (_, object, key, out) => access(object, out, (from) => from[heap.text(key)]),
    napi_set_element: (_, object, index, value) => access(object, 0, (to) => (to[index] = values[value])),
    napi_set_property: (_, object, key, value) => access(object, 0, (to) => (to[values[key]] = values[value])),
    napi_set_named_property: (_, object, key, value) => access(object, 0, (to) => (to[heap.text(key)] = values[value])),
    napi_has_named_property: (_, object, key, out) => giveFlag(out, heap.text(key) in Object(values[object])),
    napi_has_own_property: (_, object, key, out) => giveFlag(out, Object.hasOwn(Object(values[object]), values[key])),
    napi_define_properties: (_, object, count, address) => define(values[object], count, address),

    napi_create_function: (_, name, length, pointer, data, out) =>
      give(out, environment.functionOf(name ? heap.text(name, length) : '', pointer, data)),
    napi_define_class(_, name, length, pointer, data, count, address, out) {
      const made = environment.functionOf(heap.text(name, length), pointer, data)
      define(made.prototype, count, address, made)
      return give(out, made)
    },
    napi_call_function: (_, self, callee, count, address, out) =>
      attempt(out, () => Reflect.apply(values[callee], values[self], list(count, address))),
    napi_new_instance: (_, callee, count, address, out) =>
      attempt(out, () => Reflect.construct(values[callee], list(count, address))),
    napi_get_new_target: (_, call, out) =>
      values[call].newTarget ? give(out, values[call].newTarget) : giveU32(out, 0),
    napi_get_cb_info(_, call, count, address, self, data) {
      const { args } = values[call]
      for (let index = 0; address && index < heap.u32(count); index += 1) give(address + 4 * index, args[index])
      heap.setU32(count, args.length)
      heap.setU32(data, values[call].data)
      return give(self, values[call].self)
    },
  }
}

/** @type {(environment: Environment) => Imports} */
function errors(environment) {
  const { heap, values } = environment
  const { give, giveFlag } = results(environment)
  /** @type {(Kind: ErrorConstructor, message: string, code?: string | 0) => Error} */
  const errorOf = (Kind, message, code) => Object.assign(new Kind(message), code ? { code } : {})
  /** @param {unknown} error */
  const raise = (error) => (environment.pending ? PENDING_EXCEPTION : ((environment.pending = { error }), OK))

  /** @type {(Kind: ErrorConstructor) => Imports[string]} */
  const create = (Kind) => (_, code, message, out) => give(out, errorOf(Kind, values[message], values[code]))

  return {
    napi_create_error: create(Error),
    napi_create_type_error: create(TypeError),
    napi_throw_error: (_, code, message) => raise(errorOf(Error, heap.text(message), code && heap.text(code))),
    napi_throw_type_error: (_, code, message) => raise(errorOf(TypeError, heap.text(message), code && heap.text(code))),
    napi_throw: (_, error) => raise(values[error]),
    napi_is_error: (_, value, out) => giveFlag(out, Object.prototype.toString.call(values[value]) === '[object Error]'),
    napi_is_exception_pending: (_, out) => giveFlag(out, environment.pending !== undefined),
    napi_get_and_clear_last_exception(_, out) {
      const error = environment.pending?.error
      environment.pending = undefined
      return give(out, error)
    },
  }
}

/** Cloudflare has no weak references. There nothing is finalised, so an instance is let go after so many objects. */
const MAX_UNFINALISED = 1000
const hasWeakReferences = typeof WeakRef === 'function' && typeof FinalizationRegistry === 'function'

/** References, and Rust values that live as long as an object. @type {(environment: Environment) => Imports} */
function lifetimes(environment) {
  const { values } = environment
  const { give, giveU32 } = results(environment)
  /** @type {Map<number, any>} */
  const references = new Map()
  let lastId = 0
  /** @type {WeakMap<object, number>} */
  const wrapped = new WeakMap()
  /** @param {[number, number, number]} finalizer */
  const runFinalizer = ([pointer, data, hint]) => {
    if (!environment.trapped) environment.enter((env) => void environment.callback(pointer)(env, data, hint))
  }
  const finalizers = hasWeakReferences ? new FinalizationRegistry(runFinalizer) : undefined
  let wrappedCount = 0

  /** @type {(value: any, count: number, out: number) => number} */
  function refer(value, count, out) {
    if (Object(value) !== value) return INVALID_ARG
    lastId = (lastId % 0x7fffffff) + 1
    if (references.has(lastId)) return refer(value, count, out)
    references.set(lastId, {
      count,
      strong: count > 0 || !hasWeakReferences ? value : undefined,
      weak: count > 0 || !hasWeakReferences ? undefined : new WeakRef(value),
    })
    return giveU32(out, lastId)
  }
  /** @param {number} id */
  const referent = (id) => references.get(id).strong ?? references.get(id).weak.deref()

  return {
    napi_create_reference: (_, value, count, out) => refer(values[value], count, out),
    napi_get_reference_value: (_, id, out) => (referent(id) ? give(out, referent(id)) : giveU32(out, 0)),
    napi_reference_ref(_, id, out) {
      references.get(id).strong = referent(id)
      return giveU32(out, (references.get(id).count += 1))
    },
    // A value that was once held strongly stays so until its reference is deleted, which napi-rs does next.
    napi_reference_unref: (_, id, out) => giveU32(out, (references.get(id).count -= 1)),
    napi_delete_reference(_, id) {
      references.delete(id)
      return OK
    },
    napi_wrap(_, object, data, finalize, hint, out) {
      wrapped.set(values[object], data)
      if (finalize) finalizers?.register(values[object], [finalize, data, hint], values[object])
      if (!finalizers && (wrappedCount += 1) > MAX_UNFINALISED) environment.isSpent = true
      return out ? refer(values[object], 0, out) : OK
    },
    napi_unwrap: (_, object, out) =>
      wrapped.has(values[object]) ? giveU32(out, wrapped.get(values[object]) ?? 0) : INVALID_ARG,
    napi_remove_wrap(_, object, out) {
      const data = wrapped.get(values[object])
      if (data === undefined) return INVALID_ARG
      wrapped.delete(values[object])
      finalizers?.unregister(values[object])
      return giveU32(out, data)
    },
    // An instance needs no cleaning up: it is collected whole.
    napi_add_env_cleanup_hook: () => OK,
    napi_remove_env_cleanup_hook: () => OK,
  }
}

/** Work for the thread pool, which here runs on a later turn of the event loop. @type {(environment: Environment) => Imports} */
function tasks(environment) {
  const { heap, values } = environment
  const { give, giveU32 } = results(environment)
  /** Deferreds and work. @type {Map<number, any>} */
  const open = new Map()
  let lastId = 0
  /** @type {(how: 'resolve' | 'reject') => Imports[string]} */
  const settle = (how) => (_, id, value) => (open.get(id)[how](values[value]), open.delete(id), OK)

  return {
    napi_create_promise(_, deferred, out) {
      heap.setU32(deferred, (lastId += 1))
      return give(out, new Promise((resolve, reject) => open.set(lastId, { resolve, reject })))
    },
    napi_resolve_deferred: settle('resolve'),
    napi_reject_deferred: settle('reject'),
    napi_create_async_work(_, _resource, _name, execute, complete, data, out) {
      // napi-rs makes a task's promise just before its work. If the work traps, only we can still reject it.
      const { reject } = open.get(lastId)
      open.set((lastId += 1), () => {
        try {
          environment.enter((env) => {
            environment.callback(execute)(env, data)
            environment.callback(complete)(env, OK, data)
          })
        } catch (error) {
          reject(error)
        }
      })
      return giveU32(out, lastId)
    },
    napi_queue_async_work: (_, id) => ((setImmediate ?? setTimeout)(open.get(id)), OK),
    napi_delete_async_work: (_, id) => (open.delete(id), OK),
    napi_cancel_async_work: () => GENERIC_FAILURE,
    // napi-rs makes one as it starts, to free the Buffers that other threads drop. With no other thread it is never called.
    napi_create_threadsafe_function: (...args) => giveU32(args[10], (lastId += 1)),
    napi_unref_threadsafe_function: () => OK,
    napi_release_threadsafe_function: () => OK,
    napi_call_threadsafe_function: () => GENERIC_FAILURE,
  }
}

/** @type {(environment: Environment) => Imports} */
const nodeApi = (environment) =>
  Object.assign({}, ...[primitives, objects, errors, lifetimes, tasks].map((part) => part(environment)))

module.exports = { nodeApi }
