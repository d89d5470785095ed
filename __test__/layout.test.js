'use strict'
// The source keeps its shape: a module uses only those above it in the map, and no two files use each other.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path').posix
const { test } = require('node:test')

const ROOT = require('node:path').join(__dirname, '..')
const read = (file) => fs.readFileSync(`${ROOT}/${file}`, 'utf8')

const filesIn = (folder, extension) =>
  fs.readdirSync(`${ROOT}/${folder}`, { withFileTypes: true }).flatMap((entry) => {
    const file = `${folder}/${entry.name}`
    return entry.isDirectory() ? filesIn(file, extension) : file.endsWith(extension) ? [file] : []
  })

const RUST = filesIn('src', '.rs').filter((file) => !/(lib|tests|testing)\.rs$/.test(file))
const moduleOf = (file) => file.replace(/^src\/|(\/mod)?\.rs$/g, '').split('/')
const FILE_OF = new Map(RUST.map((file) => [moduleOf(file).join('::'), file]))

/** `a::{b, c::d}` as `a::b` and `a::c::d`. */
function pathsIn(tree) {
  const innermost = /([\w:]*)\{([^{}]*)\}/
  let text = tree.replace(/ as \w+/g, '').replace(/\s/g, '')
  while (innermost.test(text)) {
    text = text.replace(innermost, (_, start, list) => list.match(/[^,]+/g).map((end) => start + end))
  }
  return text.split(',').map((one) => one.split('::').filter((name) => name !== 'self'))
}

/** The files that a Rust file takes something from. A `mod` line, and what its tests use, do not count. */
function usedByRust(file) {
  const code = read(file)
    .split(/#\[cfg\(test\)\]\nmod tests \{/)[0]
    .replace(/\/\/.*/g, '')
  const trees = [...code.matchAll(/\buse ([^;]+);/g), ...code.matchAll(/[^$\w]((?:crate|super)(?:::\w+)+)(?!::|\w)/g)]
  return trees
    .flatMap(([, tree]) => pathsIn(tree))
    .flatMap((names) => {
      const own = moduleOf(file)
      const ups = names.filter((name) => name === 'super').length
      const whole = names[0] === 'crate' ? names.slice(1) : [...own.slice(0, own.length - ups), ...names.slice(ups)]
      while (whole.length > 0 && !FILE_OF.has(whole.join('::'))) whole.pop()
      const used = FILE_OF.get(whole.join('::'))
      return used && used !== file ? [used] : []
    })
}

const usedByScript = (file) =>
  [...read(file).matchAll(/require\('(\.[^']+)'\)/g)]
    .map(([, name]) => `${path.join(path.dirname(file), name)}.js`)
    .filter((used) => fs.existsSync(`${ROOT}/${used}`))

function findCircle(files, usedBy) {
  const cleared = new Set()
  const visit = (trail) => {
    const file = trail.at(-1)
    if (trail.indexOf(file) < trail.length - 1) return trail.slice(trail.indexOf(file))
    const circle = cleared.has(file)
      ? undefined
      : usedBy(file).reduce((found, used) => found ?? visit([...trail, used]), undefined)
    cleared.add(file)
    return circle
  }
  return files.reduce((found, file) => found ?? visit([file]), undefined)
}

test('a module uses only those above it in the map of src/lib.rs', () => {
  const order = [...read('src/lib.rs').matchAll(/^\/\/! \| \[?`(\w+)`/gm)].map(([, name]) => name)
  const rank = (file) => order.indexOf(moduleOf(file)[0])
  assert.deepEqual(
    RUST.filter((file) => rank(file) < 0),
    [],
  )
  assert.ok(usedByRust('src/mail/read.rs').includes('src/mime/split.rs'))
  assert.deepEqual(
    RUST.flatMap((file) =>
      usedByRust(file)
        .filter((used) => rank(used) > rank(file))
        .map((used) => [file, used]),
    ),
    [],
  )
})

test('only node uses wire', () => {
  const isIn = (file, name) => moduleOf(file)[0] === name
  const users = RUST.filter((file) => !isIn(file, 'wire') && usedByRust(file).some((used) => isIn(used, 'wire')))
  assert.deepEqual([...new Set(users.map((file) => moduleOf(file)[0]))], ['node'])
})

test('one type name is one type', () => {
  const names = RUST.flatMap((file) => read(file).match(/(?<=^(pub\S* )?(struct|enum|trait|type) )\w+/gm) ?? [])
  assert.ok(names.includes('Mail'))
  assert.deepEqual(
    names.filter((name, index) => names.indexOf(name) < index),
    [],
  )
})

test('no files use each other', () => {
  assert.deepEqual(
    findCircle(['a'], (file) => ({ a: ['b'], b: ['c'], c: ['b'] })[file]),
    ['b', 'c', 'b'],
  )
  assert.equal(findCircle(RUST, usedByRust), undefined)
  assert.equal(findCircle(filesIn('lib', '.js'), usedByScript), undefined)
})
