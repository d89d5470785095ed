/** A header, or a parameter of Content-Type. An appended header is held by reference, so a later change is compiled. */
export type HeaderType = {
  /** Written with its case. */
  name: string
  /** Written as it is. In a header, a line break must be a fold: a space or a tab follows it, and then more text. */
  value: string
}

/** What a constructor makes the Content-Type header from. */
export type ContentTypeHeader = {
  /** The media type, such as `text/plain`. */
  contentType: string
  /** Required by `BranchableCT`, and refused by `BodyCT`. */
  boundary?: string
  /** One parameter of Content-Type, such as `charset`. Its value is quoted, with a backslash before `"` and `\`. */
  inlineHeader?: HeaderType
  /** The name of `inlineHeader` in mime_message_composer 1. If both are given, `inlineHeader` wins. */
  additionalCT?: HeaderType
}

export interface CompileOptions {
  /**
   * The line end; `'\n'` by default. `'\r\n'` is for the wire, and also replaces each bare LF in a body, unless its
   * part has `Content-Transfer-Encoding: binary`.
   */
  eol?: '\n' | '\r\n'
}

/**
 * What a multipart can hold: a `BodyCT`, a `BranchableCT`, or any other object that compiles to a part. A subclass may
 * override `getBody` or `compile`. A `BodyCT` or `BranchableCT` that appears twice in a tree is read once.
 */
export interface Branch {
  /** The headers, a blank line and the body. It gets the options of the outer call. */
  compile(options?: CompileOptions): string
}

/** What `BodyCT` and `BranchableCT` have in common. */
export interface ContentTypeI {
  /** Adds headers after those already there. */
  appendHeaders(headers: HeaderType[]): this
  /** The header lines, without the blank line. */
  _buildHeaders(): string
  /** The part as text. */
  compile(options?: CompileOptions): string
}

export interface FileOptions {
  /** Any text. A name that is long or not ASCII is encoded as RFC 2231 says, and in Content-Type as RFC 2047 does. */
  filename: string
  /** The bytes, which are copied, or a string to write as UTF-8. */
  content: string | Uint8Array | ArrayBuffer
  /** May have parameters. By default the type of the name's extension, or `application/octet-stream`. */
  contentType?: string
  /** The Content-ID, with or without angle brackets. It makes the part `inline`, for `<img src="cid:…">`. */
  cid?: string
}

/** A part with headers and a body, such as `text/plain`. */
export class BodyCT implements ContentTypeI {
  constructor(header: ContentTypeHeader)
  /**
   * @param contentType The media type.
   * @param parameter One parameter of Content-Type.
   */
  constructor(contentType: string, parameter?: HeaderType)
  /** An attachment, with its type, name and transfer encoding. Its body is base64, so `setBody` needs base64 too. */
  static file(file: FileOptions): BodyCT
  /** Adds headers after those already there. Duplicates stay. */
  appendHeaders(headers: HeaderType | Iterable<HeaderType>): this
  /**
   * Replaces the body. It is written as it is, so encode it first if a header says that it is encoded. A lone surrogate
   * becomes U+FFFD, as it would in UTF-8.
   */
  setBody(body: string): this
  /** What was set, or `''`. For a file, its encoded content. `compile` writes what this returns. */
  getBody(): string
  /** The header lines, without the blank line. */
  _buildHeaders(): string
  /** The headers, a blank line and the body. */
  compile(options?: CompileOptions): string
}

/** A part with a boundary and branches, such as `multipart/mixed`. */
export class BranchableCT implements ContentTypeI {
  constructor(header: ContentTypeHeader)
  /**
   * @param contentType The media type.
   * @param boundary Not empty.
   * @param parameter One more parameter of Content-Type.
   */
  constructor(contentType: string, boundary: string, parameter?: HeaderType)
  /**
   * A multipart with a random boundary. If a body comes to hold it, `compile` uses another.
   * @param subtype Such as `mixed`, `alternative` or `related`.
   * @param branches The first branches.
   */
  static of(subtype: string, branches?: Iterable<Branch>): BranchableCT
  /** Adds headers after those already there. Duplicates stay. */
  appendHeaders(headers: HeaderType | Iterable<HeaderType>): this
  /** Adds branches after those already there. They are held by reference, so a later change to one is compiled. */
  addBranches(branches: Iterable<Branch>): this
  addBranches(...branches: Branch[]): this
  /** Replaces the branches. */
  setBranches(branches: Iterable<Branch>): this
  setBranches(...branches: Branch[]): this
  /** The header lines, without the blank line. */
  _buildHeaders(): string
  /** All that follows the blank line. */
  _buildBranches(): string
  /**
   * The whole tree as text. Throws on a cycle, past 256 levels, and on a delimiter inside a body.
   *
   * It changes nothing, and takes time in proportion to its output. Only the text of a branch with its own `compile` is
   * copied once more for each such branch around it.
   */
  compile(options?: CompileOptions): string
}
