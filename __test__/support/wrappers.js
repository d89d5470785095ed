'use strict'
// The smallest winmail.dat and S/MIME data that hold one thing.

function tnef(name, content) {
  const attribute = (id, data) => {
    const bytes = Buffer.concat([Buffer.alloc(9, 2), data, Buffer.alloc(2)])
    bytes.writeUInt32LE(id, 1)
    bytes.writeUInt32LE(data.length, 5)
    bytes.writeUInt16LE(
      data.reduce((sum, byte) => (sum + byte) & 0xffff, 0),
      bytes.length - 2,
    )
    return bytes
  }
  const attributes = [
    attribute(0x69002, Buffer.alloc(14)),
    attribute(0x18010, Buffer.from(`${name}\0`)),
    attribute(0x6800f, Buffer.from(content)),
  ]
  return Buffer.concat([Buffer.from('789f3e220100', 'hex'), ...attributes])
}

/** CMS in BER with open lengths. `kind` is the last number of its object identifier: 2 is signed, 3 is encrypted. */
function cms(content, kind = 2) {
  const oid = (last) => `06092a864886f70d01070${last}`
  const length = Buffer.byteLength(content).toString(16).padStart(4, '0')
  const start = `3080${oid(kind)}a080308002010131003080${oid(1)}a0800482${length}`
  return Buffer.from(`${start}${Buffer.from(content).toString('hex')}000000003100000000000000`, 'hex')
}

module.exports = { cms, tnef }
