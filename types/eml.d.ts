import type { Limits, MailWarning } from './extract'

/**
 * A whole message. Pass bytes if you have them: a file that was read as UTF-8 has lost its other 8-bit bytes.
 *
 * In a string, binary data and a body in a charset other than UTF-8 are taken as one byte for each character, which
 * suits a file read as `latin1`. If a character is above U+00FF, the body is taken as text that is decoded already.
 */
export type EmlInput = string | Uint8Array | ArrayBuffer

/**
 * Names as written, in message order. A name that repeats has an array, and a header with no value is left out. A fold
 * is `\r\n`, and encoded words stay. Raw 8-bit text is read as UTF-8 if it is valid, and else in the likeliest charset.
 */
export type EmlHeaders = Record<string, string | string[]>

/** Called once, before the function returns; what it throws goes to the caller. `result` is absent after an error. */
export type EmlCallback<T> = (error: (Error & { code?: string }) | null, result: T) => void

export interface ParsedEmlPart {
  headers: EmlHeaders
  /**
   * The parts of a multipart, or else the body, still transfer-encoded and with CRLF line ends. Absent if no blank line
   * ends the headers.
   *
   * Such a string cannot hold every file, so this object remembers the bytes, and `read` uses them unless you replace
   * `body`. A copy, as through JSON, has only the strings, so a file in it that is not base64 may differ.
   */
  body?: string | Array<{ boundary: string; part: ParsedEmlPart }>
}

export interface ParsedEml extends ParsedEmlPart {
  /** Absent if there are none. */
  warnings?: MailWarning[]
}

export interface EmlAddress {
  /** Decoded, and without quotes. Absent if it is empty. */
  name?: string
  email: string
}

export interface EmlAttachment {
  /** The Content-ID, with its angle brackets. */
  id?: string
  /** Never a path: separators and control characters become `_`, and `.` and `..` count as no name. */
  name?: string
  /** The name as sent, if `name` differs from it. It may be a path: do not write to it. */
  originalFilename?: string
  /** The whole Content-Type, with its parameters. */
  contentType?: string
  /** The bare type in lower case, such as `image/png`. */
  mimeType?: string
  /** Whether the disposition is `inline`. Absent if there is no Content-Disposition. */
  inline?: boolean
  data: Buffer
  /** The message ends before this file does. */
  incomplete?: true
}

/** A decoded message. A key is absent when there is nothing for it. */
export interface EmlData<Addresses = EmlAddress | EmlAddress[]> {
  /** An invalid `Date` if the header cannot be parsed. */
  date?: Date
  /** The first Subject. */
  subject?: string
  /** Here and in the next two, groups and repeated headers are flattened. */
  from?: Addresses
  to?: Addresses
  cc?: Addresses
  headers: EmlHeaders
  /**
   * The first `text/plain` part that has no name and is not marked `attachment`. Failing that, a named one stands in,
   * as an MMS needs, and is in `attachments` too. Line ends are CRLF, except that base64 keeps its own, and
   * `format=flowed` is not unwrapped.
   */
  text?: string
  /** The same for `text/html`. Its `cid:` links stay. */
  html?: string
  /** Every other part, in message order. An attached message is one attachment. Never empty. */
  attachments?: EmlAttachment[]
  /** Problems that may mean that something is missing or damaged. */
  warnings?: MailWarning[]
}

export interface EmlParseOptions {
  /** Read the headers of the message, and nothing of its body. Default `false`. */
  headersOnly?: boolean
  /** Bounds on the input. */
  limits?: Limits
}

export interface EmlReadOptions extends EmlParseOptions {
  /** `'string'` gives `from`, `to` and `cc` as decoded headers, as eml-format-goon documents. Default `'object'`. */
  addressFormat?: 'object' | 'string'
}

export interface UnpackOptions extends EmlReadOptions {
  /** Where to write the result of `parse` as JSON, relative to the folder. Ignored for an object from `read`. */
  parsedJsonFile?: string
  /** Where to write the result of `read` as JSON, relative to the folder. Ignored for an object from `read`. */
  readJsonFile?: string
  /** List the bodies and the attachments, but do not write them. Default `false`. */
  simulate?: boolean
}

/** What `unpack` uses of an object like that from `read`. */
export interface UnpackData {
  text?: string
  html?: string
  attachments?: ReadonlyArray<{
    name?: string
    filename?: string
    mimeType?: string
    contentType?: string
    data: string | Uint8Array | ArrayBuffer
    /** It is written as `name (incomplete).ext`. */
    incomplete?: boolean
  }>
}

export interface UnpackResult {
  /** The names that were used, relative to the folder, in the order of writing. */
  files: string[]
  /** Those of `read`. Absent if there are none. */
  warnings?: MailWarning[]
}

export interface EncodingPlugin {
  /** Ignored. */
  version?: string
  /** The name of a charset, in any case. */
  encoding: string
  /**
   * Gets the bytes of a body as base64, whatever its transfer encoding, and returns its text: a string, or UTF-8. What
   * it throws is the call's error. It is not called for a body in a string that is decoded already.
   */
  encoder(content: string): Uint8Array | string
}

/** The structure of a message, with nothing decoded. */
export function parse(eml: EmlInput, callback: EmlCallback<ParsedEml>): void
export function parse(
  eml: EmlInput,
  options: EmlParseOptions | null | undefined,
  callback: EmlCallback<ParsedEml>,
): void
export function parse(eml: EmlInput, options?: EmlParseOptions | null): Promise<ParsedEml>

export namespace parse {
  /** The type of `util.promisify(parse)`. */
  function __promisify__(eml: EmlInput, options?: EmlParseOptions | null): Promise<ParsedEml>
}

/** The addresses, subject, bodies and attachments of a message, decoded. */
export function read(eml: EmlInput | ParsedEml, callback: EmlCallback<EmlData>): void
export function read(
  eml: EmlInput | ParsedEml,
  options: EmlReadOptions & { addressFormat: 'string' },
  callback: EmlCallback<EmlData<string>>,
): void
export function read(
  eml: EmlInput | ParsedEml,
  options: (EmlReadOptions & { addressFormat?: 'object' }) | null | undefined,
  callback: EmlCallback<EmlData>,
): void
export function read(
  eml: EmlInput | ParsedEml,
  options: EmlReadOptions,
  callback: EmlCallback<EmlData<string | EmlAddress | EmlAddress[]>>,
): void
export function read(
  eml: EmlInput | ParsedEml,
  options: EmlReadOptions & { addressFormat: 'string' },
): Promise<EmlData<string>>
export function read(
  eml: EmlInput | ParsedEml,
  options?: (EmlReadOptions & { addressFormat?: 'object' }) | null,
): Promise<EmlData>
export function read(
  eml: EmlInput | ParsedEml,
  options: EmlReadOptions,
): Promise<EmlData<string | EmlAddress | EmlAddress[]>>

export namespace read {
  /** The type of `util.promisify(read)`. */
  function __promisify__(
    eml: EmlInput | ParsedEml,
    options: EmlReadOptions & { addressFormat: 'string' },
  ): Promise<EmlData<string>>
  function __promisify__(
    eml: EmlInput | ParsedEml,
    options?: (EmlReadOptions & { addressFormat?: 'object' }) | null,
  ): Promise<EmlData>
}

/**
 * Writes `index.txt`, `index.html` and the attachments into a folder, which is created if need be. The files are
 * there when it returns, with or without a callback. If a name is taken by other content, it fails with `EEXIST` and
 * writes nothing. So it does if the folder has an `index.txt` or `index.html` that this message lacks.
 * An attachment with no name is `attachment_N`, with its extension from {@link fileExtensions}.
 */
export function unpack(
  eml: EmlInput | ParsedEml | UnpackData,
  directory: string,
  callback: EmlCallback<UnpackResult>,
): void
export function unpack(
  eml: EmlInput | ParsedEml | UnpackData,
  directory: string,
  options: UnpackOptions | null | undefined,
  callback: EmlCallback<UnpackResult>,
): void
export function unpack(
  eml: EmlInput | ParsedEml | UnpackData,
  directory: string,
  options?: UnpackOptions | null,
): Promise<UnpackResult>

export namespace unpack {
  /** The type of `util.promisify(unpack)`. */
  function __promisify__(
    eml: EmlInput | ParsedEml | UnpackData,
    directory: string,
    options?: UnpackOptions | null,
  ): Promise<UnpackResult>
}

/** From now on, `text` and `html` in this charset are decoded by the plugin. The last one for a charset wins. */
export function useEncodingPlugin(plugin: EncodingPlugin): void

/**
 * The extensions, with their dots, that `unpack` gives to attachments with no name. At first it has plain text, HTML,
 * PNG and JPEG. Extend it, or replace it on the module object, from `require` or the default import.
 */
export let fileExtensions: Record<string, string>

/** Set it on the module object to have each boundary printed as it is found. */
export let verbose: boolean

/** The entry of {@link fileExtensions} for exactly this type, or `''`. */
export function getFileExtension(mimeType?: string): string

/** The `boundary` of a Content-Type, without quotes. */
export function getBoundary(contentType?: string | readonly string[]): string | undefined

/** The `charset` of a Content-Type, without quotes. */
export function getCharset(contentType?: string | readonly string[]): string | undefined

/**
 * An object for one address, an array for more, and `null` for none. Groups are flattened. A bare word is an `email`,
 * and a lone quoted name has `email: ''`.
 */
export function getEmailAddress(raw?: string | readonly string[]): EmlAddress | EmlAddress[] | null

/** Decodes encoded words, in any charset. */
export function unquoteString(text: string): string
export function unquoteString(text?: string): string | undefined

/** Decodes the encoded words that are in UTF-8. */
export function unquoteUTF8(text: string): string
export function unquoteUTF8(text?: string): string | undefined

/** Decodes quoted-printable. In UTF-8, the default charset, a byte that fits no character is read as Latin-1. */
export function unquotePrintable(text: string, charset?: string): string
