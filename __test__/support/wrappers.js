'use strict'
// The smallest winmail.dat and S/MIME data that hold one thing.

/** `key` is what the X-MS-TNEF-Correlator header says in the message that it belongs to. */
function tnef(name, content, { body, key } = {}) {
  const attribute = (id, data, level = 2) => {
    const bytes = Buffer.concat([Buffer.alloc(9, level), data, Buffer.alloc(2)])
    bytes.writeUInt32LE(id, 1)
    bytes.writeUInt32LE(data.length, 5)
    bytes.writeUInt16LE(
      data.reduce((sum, byte) => (sum + byte) & 0xffff, 0),
      bytes.length - 2,
    )
    return bytes
  }
  const keyProperty = () => {
    const bytes = Buffer.alloc(16 + 4 * Math.ceil((key.length + 1) / 4))
    ;[1, 0x007f0102, 1, key.length + 1].forEach((number, index) => bytes.writeUInt32LE(number, 4 * index))
    bytes.write(key, 16)
    return bytes
  }
  const attributes = [
    ...(body ? [attribute(0x2800c, Buffer.from(`${body}\0`), 1)] : []),
    ...(key ? [attribute(0x69003, keyProperty(), 1)] : []),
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
