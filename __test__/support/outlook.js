'use strict'
// A small Outlook .msg: a compound file (MS-CFB) whose streams are all in the mini stream.

const [SECTOR, MINI_SECTOR, ENTRY] = [512, 64, 128]
const [FAT_SECTOR, END_OF_CHAIN, NONE] = [-3, -2, -1]
const [STORAGE, STREAM, ROOT] = [1, 2, 5]

const padded = (bytes, size) => Buffer.concat([bytes], Math.ceil(bytes.length / size) * size)

/** One sector of 32-bit numbers. */
const table = (numbers) =>
  Buffer.concat([Buffer.from(Int32Array.from(numbers).buffer), Buffer.alloc(SECTOR, 0xff)], SECTOR)

/** Adds a chain of `count` sectors to an allocation table, and returns its first. */
function allocate(chains, count) {
  const first = chains.length
  for (let n = 1; n <= count; n++) chains.push(n < count ? first + n : END_OF_CHAIN)
  return first
}

function directoryEntry({ name, type, right = NONE, child = NONE, start = 0, size = 0 }) {
  const bytes = Buffer.alloc(ENTRY)
  bytes.writeUInt16LE(bytes.write(`${name}\0`, 'utf16le'), 64)
  bytes.set([type, 1], 66)
  for (const [offset, number] of Object.entries({ 68: NONE, 72: right, 76: child, 116: start, 120: size }))
    bytes.writeInt32LE(number, Number(offset))
  return bytes
}

/** In `tree`, a Buffer is a stream and an object is a storage. The directory comes last in the file. */
function compoundFile(tree) {
  const [entries, streams, miniFat] = [[{ name: 'Root Entry', type: ROOT }], [], []]
  function addChildren(parent, children) {
    let previous
    for (const [name, value] of Object.entries(children)) {
      const entry = { name, type: Buffer.isBuffer(value) ? STREAM : STORAGE }
      if (previous) previous.right = entries.length
      else parent.child = entries.length
      entries.push((previous = entry))
      if (entry.type === STORAGE) addChildren(entry, value)
      else {
        Object.assign(entry, { start: allocate(miniFat, Math.ceil(value.length / MINI_SECTOR)), size: value.length })
        streams.push(padded(value, MINI_SECTOR))
      }
    }
  }
  addChildren(entries[0], tree)

  const fat = [FAT_SECTOR, END_OF_CHAIN]
  const miniStream = Buffer.concat(streams)
  Object.assign(entries[0], { start: allocate(fat, Math.ceil(miniStream.length / SECTOR)), size: miniStream.length })
  const directory = padded(Buffer.concat(entries.map(directoryEntry)), SECTOR)
  const directoryStart = allocate(fat, directory.length / SECTOR)
  // After the signature, versions and sector sizes: where the tables are, and the mini stream's cutoff.
  const layout = [1, directoryStart, 0, 4096, 1, 1, END_OF_CHAIN, 0, 0]
  const start = Buffer.from(`d0cf11e0a1b11ae1${'00'.repeat(16)}3e000300feff09000600${'00'.repeat(10)}`, 'hex')
  const header = Buffer.concat([start, table(layout)], SECTOR)
  return Buffer.concat([header, table(fat), table(miniFat), padded(miniStream, SECTOR), directory])
}

/** A message with one file. Its last 512 bytes describe that file, so a copy without them has only the text. */
function msg({ subject, body, filename, content }) {
  const unicode = (text) => Buffer.from(text, 'utf16le')
  return compoundFile({
    '__properties_version1.0': Buffer.alloc(32),
    '__substg1.0_0037001F': unicode(subject),
    '__substg1.0_1000001F': unicode(body),
    '__attach_version1.0_#00000000': {
      '__properties_version1.0': Buffer.alloc(8),
      '__substg1.0_3707001F': unicode(filename),
      '__substg1.0_37010102': Buffer.from(content),
    },
  })
}

module.exports = { msg }
