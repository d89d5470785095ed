'use strict'
// The part of WASI (preview 1) that needs no files: clocks, random bytes, and the text of a panic.

/** @typedef {import('./node-api').Imports} Imports */
/** @typedef {{ fillRandom(bytes: Uint8Array): unknown, files?: (heap: import('./heap').Heap) => Imports }} Host */

const [OK, BAD_DESCRIPTOR, NOT_SUPPORTED] = [0, 8, 58]
const [REAL_TIME, STDERR] = [0, 2]
const MAX_RANDOM_BYTES = 65536

/**
 * @param {import('./environment').Environment} environment
 * @param {Host} host
 * @returns {Imports}
 */
function system(environment, host) {
  const { heap } = environment
  const files = host.files?.(heap)
  return {
    ...files,
    clock_time_get(clock, _precision, out) {
      heap.setU64(out, BigInt(Math.round((clock === REAL_TIME ? Date.now() : performance.now()) * 1000)) * 1000n)
      return OK
    },
    random_get(address, length) {
      try {
        for (let at = 0; at < length; at += MAX_RANDOM_BYTES)
          host.fillRandom(heap.slice(address + at, Math.min(length - at, MAX_RANDOM_BYTES)))
      } catch {
        // Cloudflare gives none while a Worker starts. The instance is then replaced after this call.
        environment.isSpent = true
      }
      return OK
    },
    environ_sizes_get: (count, bytes) => (heap.setU32(count, 0), heap.setU32(bytes, 0), OK),
    environ_get: () => OK,
    sched_yield: () => OK,
    // No folder is opened in advance: see src/node/wasi.rs.
    fd_prestat_get: () => BAD_DESCRIPTOR,
    fd_prestat_dir_name: () => BAD_DESCRIPTOR,
    // Zig's libc lacks them. No thread ever starts.
    pthread_join: () => NOT_SUPPORTED,
    pthread_detach: () => NOT_SUPPORTED,
    fd_write(descriptor, vectors, count, out) {
      if (descriptor !== STDERR) return files?.fd_write(descriptor, vectors, count, out) ?? NOT_SUPPORTED
      let written = 0
      for (let at = vectors; at < vectors + 8 * count; at += 8) {
        environment.stderr += heap.text(heap.u32(at), heap.u32(at + 4))
        written += heap.u32(at + 4)
      }
      heap.setU32(out, written)
      return OK
    },
    proc_exit(code) {
      throw new Error(`exit with code ${code}`)
    },
  }
}

module.exports = { NOT_SUPPORTED, system }
