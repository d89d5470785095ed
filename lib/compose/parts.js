'use strict'
// BodyCT and BranchableCT. A part is only JavaScript data, and Rust keeps nothing between calls.
const { withCode, wrongType } = require('../boundary/errors')
const { encoder } = require('../boundary/utf8')
const { TAGS, item, serializeContentType, serializeHeaders } = require('./serialized')
const { lengthMeter, toContent, toText } = require('./values')
const native = require('../native')

/** @typedef {import('../../types/compose').HeaderType} HeaderType */
/** @typedef {import('../../types/compose').ContentTypeHeader} ContentTypeHeader */
/** @typedef {import('../../types/compose').CompileOptions} CompileOptions */
/** @typedef {import('../../types/compose').Branch} Branch */

// Symbols cannot collide with the fields of a subclass and, unlike private fields, they work through a Proxy.
const OWN_HEADERS = Symbol('own headers')
const HEADERS = Symbol('headers')
const BODY = Symbol('body')
const FILE = Symbol('file')
const MULTIPART = Symbol('multipart')

/**
 * The multiparts that are being compiled. It spans calls, because a cycle can lead through a foreign `compile`.
 * @type {Set<BranchableCT>}
 */
const compiling = new Set()

/** Far below the limit, so that an ordinary message needs no call to ask for it. */
const SURELY_SHALLOW = 16

class ContentType {
  /**
   * @param {ContentTypeHeader} header
   * @param {string} [boundary]
   */
  constructor({ contentType, inlineHeader, additionalCT }, boundary) {
    if (typeof contentType !== 'string' || contentType === '') {
      throw wrongType('contentType', 'a string that is not empty', contentType)
    }
    /** The constructor's headers, serialized. */
    this[OWN_HEADERS] = serializeContentType(contentType, boundary, inlineHeader || additionalCT)
    // Nothing else can be wrong with them, and the error belongs to this call and not to `compile`.
    if (/[\r\n]/.test(this[OWN_HEADERS])) native.composeHeaders(this[OWN_HEADERS])
    /** The headers that were appended. @type {HeaderType[]} */
    this[HEADERS] = []
  }

  /** @param {(HeaderType | Iterable<HeaderType>)[]} headers */
  appendHeaders(...headers) {
    const added = listOf(headers)
    native.composeHeaders(serializeHeaders(added))
    for (const header of added) this[HEADERS].push(header)
    return this
  }

  _buildHeaders() {
    return headerBlockOf(this)
  }

  /** @param {CompileOptions | null} [options] */
  compile(options) {
    const eol = options?.eol ?? '\n'
    if (eol !== '\n' && eol !== '\r\n') throw wrongType('eol', "'\\n' or '\\r\\n'", eol)
    const { serialized, files } = serializeParts(this, options)
    const message = native.composeParts(serialized, files, eol === '\r\n')
    return typeof message === 'string' ? message : message.toString('latin1')
  }
}

class BodyCT extends ContentType {
  /**
   * @param {ContentTypeHeader | string} header
   * @param {HeaderType} [parameter]
   */
  constructor(header, parameter) {
    const given = typeof header === 'string' ? { contentType: header, inlineHeader: parameter } : objectOf(header)
    if (given.boundary)
      throw withCode(new Error('BodyCT Class should not define Boundary.'), 'ERR_MIME_BOUNDARY_UNEXPECTED')
    super(given)
    this[BODY] = ''
    /** @type {Uint8Array | undefined} bytes that stand for the body, and are encoded straight into the output */
    this[FILE] = undefined
  }

  /** @param {import('../../types/compose').FileOptions} file */
  static file(file) {
    if (typeof file !== 'object' || file === null) throw wrongType('file', 'an object', file)
    const { filename, contentType, cid } = file
    if (typeof filename !== 'string' || filename === '') {
      throw wrongType('filename', 'a string that is not empty', filename)
    }
    if (contentType != null && typeof contentType !== 'string') throw wrongType('contentType', 'a string', contentType)
    if (cid != null && typeof cid !== 'string') throw wrongType('cid', 'a string', cid)
    const content = lengthMeter()(toContent('content', file.content))
    const isText = typeof content === 'string'
    // A copy, so that the caller may reuse or transfer the buffer. One from Node's pool would pin a whole slab.
    const bytes = isText ? encoder.encode(content) : new Uint8Array(content)
    const made = native.composeFile(filename, bytes, isText, contentType || undefined, cid || undefined)

    const part = new (classOf(this, BodyCT))({ contentType: 'application/octet-stream' })
    if (typeof made === 'string') [part[OWN_HEADERS], part[FILE]] = [made, bytes]
    else [part[OWN_HEADERS], part[BODY]] = made
    return part
  }

  /** @param {string} body */
  setBody(body) {
    this[BODY] = body
    this[FILE] = undefined
    return this
  }

  getBody() {
    return this[FILE] ? native.composeBase64(this[FILE]) : this[BODY]
  }
}

class BranchableCT extends ContentType {
  /**
   * @param {ContentTypeHeader | string} header
   * @param {string} [boundary]
   * @param {HeaderType} [parameter]
   */
  constructor(header, boundary, parameter) {
    const given =
      typeof header === 'string' ? { contentType: header, boundary, inlineHeader: parameter } : objectOf(header)
    if (!given.boundary)
      throw withCode(new Error('Branchable Class must have Boundary defined.'), 'ERR_MIME_BOUNDARY_MISSING')
    const text = toText(given.boundary)
    super(given, text)
    this[MULTIPART] = { boundary: text, picked: false, branches: /** @type {Branch[]} */ ([]) }
  }

  /**
   * @param {string} subtype
   * @param {Iterable<Branch>} [branches]
   */
  static of(subtype, branches = []) {
    if (typeof subtype !== 'string') throw wrongType('subtype', 'a string', subtype)
    const contentType = subtype.startsWith('multipart/') ? subtype : `multipart/${subtype}`
    const boundary = native.composeBoundary(contentType.slice('multipart/'.length))
    const part = new (classOf(this, BranchableCT))({ contentType, boundary })
    // The constructor of a subclass may have put in a boundary of its own.
    part[MULTIPART].picked = part[MULTIPART].boundary === boundary
    return part.addBranches(branches)
  }

  /** @param {(Branch | Iterable<Branch>)[]} branches */
  addBranches(...branches) {
    for (const branch of branchesOf(branches)) this[MULTIPART].branches.push(branch)
    return this
  }

  /** @param {(Branch | Iterable<Branch>)[]} branches */
  setBranches(...branches) {
    this[MULTIPART].branches = branchesOf(branches)
    return this
  }

  _buildBranches() {
    return ownCompile.call(this).slice(headerBlockOf(this).length + 1)
  }
}

const ownCompile = ContentType.prototype.compile
const ownGetBody = BodyCT.prototype.getBody

/**
 * Serializes the parts under `root`, each after its branches, for one call into Rust. Only a branch with a `compile` of
 * its own is compiled apart, so the cost does not grow with depth.
 *
 * @param {ContentType} root
 * @param {CompileOptions | null | undefined} options
 */
function serializeParts(root, options) {
  let [serialized, count] = ['', 0]
  /** @type {Uint8Array[]} */
  const files = []
  /** @type {Map<ContentType, number>} */
  const indexes = new Map()
  const metered = lengthMeter()

  /** The multiparts that are being serialized, innermost last, each with the indexes of its branches so far. */
  const open = /** @type {{ part: BranchableCT, branchIndexes: number[] }[]} */ ([])

  /** @type {(part: ContentType, tag: string, content: string) => void} */
  function addPart(part, tag, content) {
    serialized += metered(part[OWN_HEADERS]) + serializeHeaders(part[HEADERS], metered) + item(tag, content)
    indexes.set(part, count)
    open.at(-1)?.branchIndexes.push(count)
    count += 1
  }

  /** @param {BodyCT} part */
  function serializeBody(part) {
    const body = metered(bodyOf(part))
    if (typeof body === 'string') return addPart(part, TAGS.text, body)
    files.push(body)
    addPart(part, TAGS.file, '')
  }

  /** @param {ContentType} part */
  function visit(part) {
    const index = indexes.get(part)
    if (index !== undefined) return open.at(-1)?.branchIndexes.push(index)
    if (!(part instanceof BranchableCT)) return serializeBody(/** @type {BodyCT} */ (part))
    if (compiling.has(part)) {
      const boundary = JSON.stringify(part[MULTIPART].boundary)
      throw withCode(
        new Error(`The multipart with the boundary ${boundary} contains itself, which is a cycle`),
        'ERR_MIME_CYCLE',
      )
    }
    if (compiling.size >= SURELY_SHALLOW) native.checkComposeDepth(compiling.size + 1)
    compiling.add(part)
    open.push({ part, branchIndexes: [] })
  }

  try {
    visit(root)
    for (let inner = open.at(-1); inner; inner = open.at(-1)) {
      const { picked, branches } = inner.part[MULTIPART]
      const branch = branches[inner.branchIndexes.length]
      if (branch === undefined) {
        open.pop()
        compiling.delete(inner.part)
        addPart(inner.part, picked ? TAGS.pickedMultipart : TAGS.multipart, inner.branchIndexes.join())
      } else if (branch instanceof ContentType && branch.compile === ownCompile) {
        visit(branch)
      } else {
        serialized += item(TAGS.compiled, metered(compileForeign(branch, options)))
        inner.branchIndexes.push(count++)
      }
    }
  } finally {
    for (const { part } of open) compiling.delete(part)
  }
  return { serialized, files }
}

/**
 * @param {Branch} branch
 * @param {CompileOptions | null | undefined} options
 */
function compileForeign(branch, options) {
  const text = options == null ? branch.compile() : branch.compile(options)
  if (text == null || typeof (/** @type {any} */ (text).then) === 'function') {
    throw wrongType("The result of a branch's compile()", 'a string', text)
  }
  return toText(text)
}

/** @param {BodyCT} part */
const bodyOf = (part) => (part.getBody === ownGetBody && part[FILE]) || toText(part.getBody())

/** @param {ContentType} part */
const headerBlockOf = (part) => native.composeHeaders(part[OWN_HEADERS] + serializeHeaders(part[HEADERS]))

/**
 * The items of a method's arguments, each of which is one item or an iterable of them.
 * @template T
 * @param {(T | Iterable<T>)[]} values
 * @returns {T[]}
 */
function listOf(values) {
  const items = []
  for (const value of /** @type {any[]} */ (values)) {
    if (typeof value === 'object' && value?.[Symbol.iterator] && !value.compile)
      for (const item of value) items.push(item)
    else items.push(value)
  }
  return items
}

/** @param {(Branch | Iterable<Branch>)[]} values */
function branchesOf(values) {
  const branches = listOf(values)
  for (const branch of branches) {
    if (typeof branch?.compile !== 'function') throw wrongType('A branch', 'an object with compile()', branch)
  }
  return branches
}

/** @param {ContentTypeHeader} header */
function objectOf(header) {
  if (typeof header !== 'object' || header === null) {
    throw wrongType('The first argument', 'a content type, or an object with contentType', header)
  }
  return header
}

/**
 * The subclass on which a static method was called. In `files.map(BodyCT.file)` there is none.
 * @template {Function} C
 * @param {any} receiver
 * @param {C} base
 * @returns {C}
 */
const classOf = (receiver, base) => (receiver?.prototype instanceof base ? receiver : base)

module.exports = { BodyCT, BranchableCT }
