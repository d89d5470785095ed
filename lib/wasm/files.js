'use strict'
// The file calls of WASI (preview 1), on node:fs, so that Rust's `std::fs` works in the fallback.
//
// node:wasi prints a warning, needs a flag on early Node 18, and confines paths to folders named in advance.
// The module is our own code, and sees files just as the addon does.
const fs = require('node:fs')

/** @type {Record<string, number>} */
// prettier-ignore
const ERRNO = {
  EACCES: 2, EAGAIN: 6, EBADF: 8, EBUSY: 10, EDQUOT: 19, EEXIST: 20, EFBIG: 22, EINTR: 27, EINVAL: 28, EIO: 29, EISDIR: 31,
  ELOOP: 32, EMFILE: 33, EMLINK: 34, ENAMETOOLONG: 37, ENFILE: 41, ENOENT: 44, ENOSPC: 51, ENOSYS: 52, ENOTDIR: 54,
  ENOTEMPTY: 55, ENOTSUP: 58, EPERM: 63, EPIPE: 64, EROFS: 69, ESPIPE: 70, EXDEV: 75, ERR_ACCESS_DENIED: 2,
}
const [CREATE, DIRECTORY, EXCLUSIVE, TRUNCATE] = [1, 2, 4, 8]
const [FOLLOW_LINKS, APPEND] = [1, 1]
const [READ_RIGHT, WRITE_RIGHT, ALL_RIGHTS] = [1n << 1n, 1n << 6n, (1n << 30n) - 1n]
const [FROM_CURRENT, FROM_END] = [1, 2]
const ENTRY_BYTES = 24
/** After the standard streams, and the descriptor that stands for the working directory. */
const FIRST_DESCRIPTOR = 4

/** @param {fs.BigIntStats} entry */
const typeOf = (entry) =>
  entry.isFile() ? 4 : entry.isDirectory() ? 3 : entry.isSymbolicLink() ? 7 : entry.isCharacterDevice() ? 2 : 0

/** @param {number} milliseconds */
const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)

/** @param {string} code */
const failure = (code) => Object.assign(new Error(code), { code })

/**
 * @typedef {object} Open
 * @property {number} fd
 * @property {number | null} position null for a pipe or a terminal
 * @property {string | Buffer} [path]
 * @property {Buffer[]} [names]
 */

/**
 * @param {import('./heap').Heap} heap
 * @returns {import('./node-api').Imports}
 */
function files(heap) {
  /** @type {Map<number, Open>} */
  const open = new Map([0, 1].map((fd) => [fd, { fd, position: null }]))
  let next = FIRST_DESCRIPTOR

  /** @param {number} descriptor */
  function file(descriptor) {
    const found = open.get(descriptor)
    if (!found) throw failure('EBADF')
    return found
  }

  /** Bytes only if it is not UTF-8, as Deno does not take them everywhere. @type {(folder: number, address: number, length: number) => string | Buffer} */
  function pathAt(folder, address, length) {
    const base = open.get(folder)?.path
    const bytes = Buffer.concat([...(base ? [Buffer.from(base), Buffer.from('/')] : []), heap.slice(address, length)])
    const text = bytes.toString()
    return text.includes('\ufffd') ? bytes : text
  }

  /** @type {(out: number, stats: fs.BigIntStats) => void} */
  function writeStats(out, stats) {
    const fields = [
      stats.dev,
      stats.ino,
      BigInt(typeOf(stats)),
      stats.nlink,
      stats.size,
      stats.atimeNs,
      stats.mtimeNs,
      stats.ctimeNs,
    ]
    fields.forEach((field, index) => heap.setU64(out + 8 * index, field))
  }

  /**
   * One read or write, of the first buffer that has room. WASI allows either to be short.
   * @param {(fd: number, bytes: Uint8Array, offset: number, length: number, position: number | null) => number} move
   * @returns {(descriptor: number, vectors: number, count: number, out: number) => void}
   */
  const transfer = (move) => (descriptor, vectors, count, out) => {
    const opened = file(descriptor)
    let at = vectors
    while (at < vectors + 8 * (count - 1) && heap.u32(at + 4) === 0) at += 8
    const bytes = heap.slice(heap.u32(at), heap.u32(at + 4))
    const moved = untilReady(() => move(opened.fd, bytes, 0, bytes.length, opened.position))
    if (opened.position !== null) opened.position += moved
    heap.setU32(out, moved)
  }

  /** @type {Record<string, (...args: any[]) => void>} */
  const calls = {
    path_open(folder, lookup, address, length, how, rights, _inherited, mode, out) {
      const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_DIRECTORY, O_EXCL, O_TRUNC, O_APPEND, O_NOFOLLOW } = fs.constants
      const flags =
        (rights & WRITE_RIGHT ? (rights & READ_RIGHT ? O_RDWR : O_WRONLY) : O_RDONLY) |
        (how & CREATE && O_CREAT) |
        (how & DIRECTORY && O_DIRECTORY) |
        (how & EXCLUSIVE && O_EXCL) |
        (how & TRUNCATE && O_TRUNC) |
        (mode & APPEND && O_APPEND) |
        (lookup & FOLLOW_LINKS ? 0 : O_NOFOLLOW)
      const path = pathAt(folder, address, length)
      const fd = fs.openSync(path, flags)
      open.set(next, { fd, path, position: fs.fstatSync(fd).isFile() && !(mode & APPEND) ? 0 : null })
      heap.setU32(out, next++)
    },
    fd_close(descriptor) {
      const { fd } = file(descriptor)
      open.delete(descriptor)
      fs.closeSync(fd)
    },
    fd_read: transfer(fs.readSync),
    fd_write: transfer(fs.writeSync),
    fd_seek(descriptor, offset, whence, out) {
      const opened = file(descriptor)
      if (opened.position === null) throw failure('ESPIPE')
      const base = whence === FROM_END ? fs.fstatSync(opened.fd).size : whence === FROM_CURRENT ? opened.position : 0
      if (base + Number(offset) < 0) throw failure('EINVAL')
      opened.position = base + Number(offset)
      heap.setU64(out, BigInt(opened.position))
    },
    fd_tell: (descriptor, out) => calls.fd_seek(descriptor, 0n, FROM_CURRENT, out),
    fd_sync: (descriptor) => fs.fsyncSync(file(descriptor).fd),
    fd_datasync: (descriptor) => fs.fdatasyncSync(file(descriptor).fd),
    fd_filestat_get: (descriptor, out) => writeStats(out, fs.fstatSync(file(descriptor).fd, { bigint: true })),
    // Only the modification time is ever set.
    fd_filestat_set_times(descriptor, _accessed, changed) {
      const { fd } = file(descriptor)
      fs.futimesSync(fd, fs.fstatSync(fd).atime, Number(changed) / 1e9)
    },
    fd_filestat_set_size: (descriptor, size) => fs.ftruncateSync(file(descriptor).fd, Number(size)),
    // libc asks only to learn which rights it may request.
    fd_fdstat_get: (_descriptor, out) =>
      [0n, ALL_RIGHTS, ALL_RIGHTS].forEach((field, index) => heap.setU64(out + 8 * index, field)),
    fd_readdir(descriptor, address, room, cookie, out) {
      const opened = file(descriptor)
      opened.names ??= fs.readdirSync(opened.path ?? '', 'buffer')
      let used = 0
      for (let index = Number(cookie); index < opened.names.length && used < room; index += 1) {
        const name = opened.names[index]
        const entry = Buffer.concat([Buffer.alloc(ENTRY_BYTES), name])
        entry.writeBigUInt64LE(BigInt(index + 1), 0)
        // For an inode of 0, libc would look the file up. The type is left unknown, and Rust asks if it needs to.
        entry.writeBigUInt64LE(1n, 8)
        entry.writeUInt32LE(name.length, 16)
        used += entry.copy(heap.slice(address + used, room - used))
      }
      heap.setU32(out, used)
    },
    path_filestat_get(folder, lookup, address, length, out) {
      const stat = lookup & FOLLOW_LINKS ? fs.statSync : fs.lstatSync
      writeStats(out, stat(pathAt(folder, address, length), { bigint: true }))
    },
    path_readlink(folder, address, length, target, room, out) {
      heap.setU32(out, fs.readlinkSync(pathAt(folder, address, length), 'buffer').copy(heap.slice(target, room)))
    },
    // Only a sleep asks for this, with one subscription to a clock.
    poll_oneoff(subscription, event, _count, out) {
      sleep(Number(heap.view.getBigUint64(subscription + 24, true)) / 1e6)
      heap.bytes.fill(0, event, event + 32).copyWithin(event, subscription, subscription + 8)
      heap.setU32(out, 1)
    },
    path_create_directory: (folder, address, length) => fs.mkdirSync(pathAt(folder, address, length)),
    path_remove_directory: (folder, address, length) => fs.rmdirSync(pathAt(folder, address, length)),
    path_unlink_file: (folder, address, length) => fs.unlinkSync(pathAt(folder, address, length)),
    path_link: (folder, _lookup, address, length, toFolder, to, toLength) =>
      fs.linkSync(pathAt(folder, address, length), pathAt(toFolder, to, toLength)),
    path_rename: (folder, address, length, toFolder, to, toLength) =>
      fs.renameSync(pathAt(folder, address, length), pathAt(toFolder, to, toLength)),
  }

  /** @type {(call: (...args: any[]) => void) => (...args: any[]) => number} */
  const withErrno =
    (call) =>
    (...args) => {
      try {
        call(...args)
        return 0
      } catch (error) {
        return ERRNO[/** @type {any} */ (error).code] ?? ERRNO.EIO
      }
    }
  return Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, withErrno(call)]))
}

/** Node may have made a pipe non-blocking, where Rust expects to wait. @param {() => number} move */
function untilReady(move) {
  for (;;) {
    try {
      return move()
    } catch (error) {
      const { code } = /** @type {NodeJS.ErrnoException} */ (error)
      // How Windows ends a pipe.
      if (code === 'EOF') return 0
      if (code !== 'EAGAIN') throw error
      sleep(1)
    }
  }
}

module.exports = { files }
