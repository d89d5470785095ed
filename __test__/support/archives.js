'use strict'
// Archives for the tests. `files` has the content of each member by its path.
const { Zip, ZipDeflate, zipSync } = require('fflate')

const entries = (files) => Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])

/** With the sizes in front of each member. */
const zip = (files, level = 6) => Buffer.from(zipSync(Object.fromEntries(entries(files)), { level }))

/** With the sizes after each member, as a server that streams a download writes it. */
function streamedZip(files) {
  const pieces = []
  const archive = new Zip((_, piece) => pieces.push(piece))
  for (const [name, content] of entries(files)) {
    const member = new ZipDeflate(name)
    archive.add(member)
    member.push(content, true)
  }
  archive.end()
  return Buffer.concat(pieces)
}

function tar(files) {
  const blocks = entries(files).flatMap(([name, content]) => {
    const header = Buffer.alloc(512)
    header.write(name)
    header.write(content.length.toString(8).padStart(11, '0'), 124)
    header.write('        0', 148)
    header.write('ustar', 257)
    header.write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148)
    return [header, content, Buffer.alloc(-content.length & 511)]
  })
  return Buffer.concat([...blocks, Buffer.alloc(1024)])
}

module.exports = { streamedZip, tar, zip }
