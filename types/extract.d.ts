/// <reference types="node" />

/**
 * A whole message. A string is encoded as UTF-8, so give bytes if the message may hold 8-bit or binary parts.
 *
 * A result is made of the bytes as they were when the call was made. Up to 64 KiB are safe to reuse at once. If you change
 * or transfer more than that before the call has read them, it rejects with `ERR_INPUT_DETACHED`.
 */
export type RawEmail = string | Uint8Array | ArrayBuffer | SharedArrayBuffer

/**
 * A Node stream, a web stream or any async iterable of bytes or strings. It is read to its end, and stays yours: only an
 * aborted `signal` destroys it. If the call fails before the end, drain or destroy the rest yourself.
 */
export type RawEmailStream = NodeJS.ReadableStream | AsyncIterable<Uint8Array | string> | { getReader(): unknown }

/** Past a limit, a call fails with `ERR_MAIL_LIMIT`. `Infinity` lifts one. */
export interface Limits {
  /** The size of the input, and of all that is taken out of wrappers and attached messages. Default 512 MiB. */
  maxBytes?: number
  /** The number of parts, those of nested messages and wrappers included. Default 10,000. */
  maxParts?: number
  /** How deep parts, messages and wrappers may nest. Default 256. */
  maxDepth?: number
  /** The size of the headers of any one part. Default 2 MiB. */
  maxHeaderBytes?: number
  /** The headers, addresses, parameters and message ids that go into one result. Default 200,000. */
  maxHeaderValues?: number
  /** Text made from HTML, HTML made from text, and the result of `linkImages`. Default 16 MiB plus four times the input. */
  maxRenderedBytes?: number
}

/** The seven filters have their defaults in classic mode. In smart mode each is off until it is set. */
export interface ExtractOptions {
  /**
   * `'classic'`, the default, gives what email-attachment-extractor gives. `'smart'` judges each part by evidence,
   * opens wrappers, and gives what the sender meant to send.
   */
  mode?: 'classic' | 'smart'
  /** In smart mode, whether an attached message comes back as a file, as the files in it, or as both (the default). */
  attachedMessages?: 'keep' | 'open' | 'both'
  /** In smart mode, also return the files in an attached zip, tar or gzip. Default `false`. */
  openArchives?: boolean
  /** Bounds on the input. */
  limits?: Limits
  /** Drop images of fewer bytes than this. Default 5000. */
  minImageSize?: number
  /** Drop parts whose disposition is `inline`. Default `true`. */
  ignoreInline?: boolean
  /** Drop parts that have a Content-ID, whether or not they are images. Default `true`. */
  ignoreCidImages?: boolean
  /** Drop parts that the HTML body refers to by `cid:`. Default `true`. */
  ignoreCidReferencedInHtml?: boolean
  /** Drop images with names such as `logo.png`. `false` turns `customIgnorePatterns` off too. Default `true`. */
  ignoreSignaturePatterns?: boolean
  /** More names of images to drop. A string must equal the whole name, in any case. */
  customIgnorePatterns?: Array<string | RegExp>
  /** Types that no filter drops. It replaces {@link DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES}, and has no wildcards. */
  alwaysIncludeContentTypes?: string[]
}

/** The seven filters, all set. */
export type ResolvedOptions = Required<Omit<ExtractOptions, 'mode' | 'attachedMessages' | 'openArchives' | 'limits'>>

/** Something that a file was taken out of. */
export interface Container {
  /** An attached message, an Outlook `.msg`, a winmail.dat, signed S/MIME data, text with uuencoded files, or an archive. */
  kind: 'message' | 'msg' | 'tnef' | 'smime' | 'uuencode' | 'archive'
  /** Its name, made safe, if it has one. */
  filename?: string
  /** From `sift`, for an attached message: who first sent it. */
  message?: MessageSummary
}

export interface ExtractedAttachment {
  /**
   * Never a path: separators and control characters become `_`, and `.` and `..` count as no name. It is invented where
   * none was sent. In smart mode it is unique within the result, in any letter case.
   */
  filename: string
  /** In lower case, without parameters. */
  contentType: string
  /** The length of `content`. */
  size: number
  /** The decoded bytes, in an ordinary Buffer that can be transferred to another thread. */
  content: Buffer
  /** The Content-ID, without angle brackets. */
  cid?: string
  /** `attachment`, `inline`, or whatever else was sent, in lower case. */
  contentDisposition?: string
  /** The name as sent, if `filename` differs from it. It may be a path: do not write to it. */
  originalFilename?: string
  /**
   * Set if the message ends inside this file, or its content is stored elsewhere. Base64 that ends properly counts as
   * whole. Other content cannot be told from a message that only lacks its closing delimiter, so it is flagged.
   */
  incomplete?: true
  /** In smart mode, set if only the quoted history of a reply shows it. */
  quoted?: true
  /** In smart mode, what the file was taken out of, outermost first. Of more than ten, the first nine and the last. */
  origin?: Container[]
}

export interface FilterResult {
  kept: boolean
  /** In plain words. In smart mode it holds the evidence, and its wording may change: match on `rule`. */
  reason: string
}

/** The stable id of the rule that decided. docs/smart-mode.md explains each. Later releases may add ids. */
export type Rule =
  | 'formula'
  | 'spacer'
  | 'attached-image'
  | 'bounce-image'
  | 'background'
  | 'camera-photo'
  | 'screenshot'
  | 'signature-image'
  | 'icon'
  | 'linked-image'
  | 'pasted-image'
  | 'named-decoration'
  | 'layout-image'
  | 'badge-row'
  | 'quoted-logo'
  | 'link-preview'
  | 'decoration'
  | 'duplicate-image'
  | 'body-image'
  | 'stand-in'
  | 'reaction'
  | 'picture-twin'
  | 'list-footer'
  | 'detached-signature'
  | 'pgp-version'
  | 'report-part'
  | 'resource-fork'
  | 'mms-layout'
  | 'body-rendering'
  | 'exchange-stub'
  | 'page-resource'
  | 'empty'
  | 'returned-message'
  | 'unreadable-wrapper'
  | 'attached-message'
  | 'signed-document'
  | 'file'
  | 'opened-wrapper'
  | 'duplicate-invite'
  | 'always-included'
  | 'option-cid-in-html'
  | 'option-cid'
  | 'option-inline'
  | 'option-min-size'
  | 'option-pattern'
  | (string & {})

export interface FilterLogEntry extends FilterResult {
  /** As sent. It may be a path or hold control characters. */
  filename: string | undefined
  contentType: string
  /** The number of decoded bytes. */
  size: number
  /** In smart mode, the rule that decided. */
  rule?: Rule
  /** In smart mode, what the part was taken out of, outermost first. */
  origin?: Container[]
}

/** A problem that did not stop the call, but may mean that a file is missing or damaged. */
export interface MailWarning {
  code:
    | 'NOT_EMAIL'
    | 'MULTIPLE_MESSAGES'
    | 'TRUNCATED'
    | 'BOUNDARY_NOT_FOUND'
    | 'PART_WITHOUT_BODY'
    | 'PARTS_AFTER_END'
    | 'CONTENT_MISSING'
    | 'WRAPPER_ENCRYPTED'
    | 'WRAPPER_DAMAGED'
    | 'CHARSET_UNDECODABLE'
    | (string & {})
  message: string
}

/** Each key is absent if the message lacks it. */
export interface MessageSummary {
  /** The first mailbox of `From`. `address` is empty if the header has only a name. */
  from?: { name?: string; address: string }
  /** With encoded words decoded. */
  subject?: string
  /** Also absent if it cannot be parsed. */
  date?: Date
  /** With its angle brackets. */
  messageId?: string
}

export interface ExtractResult {
  attachments: ExtractedAttachment[]
  /** One entry for each part that is not body text, kept or not, in message order. */
  filterLog: FilterLogEntry[]
  /** In smart mode, who sent the message, when, and about what. Absent for an mbox of several messages. */
  message?: MessageSummary
  /** Absent if there are none. */
  warnings?: MailWarning[]
}

export interface SmartExtractResult extends ExtractResult {
  filterLog: Array<FilterLogEntry & { rule: Rule }>
}

/**
 * The files of a message, in message order. It rejects, and never throws.
 *
 */
export function extractAttachments(
  rawEmail: RawEmail | RawEmailStream,
  options?: ExtractOptions,
): Promise<ExtractedAttachment[]>

/** As {@link extractAttachments}, with the verdict on every part and any warnings. */
export function extractAttachmentsWithLog(
  rawEmail: RawEmail | RawEmailStream,
  options: ExtractOptions & { mode: 'smart' },
): Promise<SmartExtractResult>
export function extractAttachmentsWithLog(
  rawEmail: RawEmail | RawEmailStream,
  options?: ExtractOptions,
): Promise<ExtractResult>

/** As {@link extractAttachments}, but it blocks, and throws. */
export function extractAttachmentsSync(rawEmail: RawEmail, options?: ExtractOptions): ExtractedAttachment[]

/** As {@link extractAttachmentsWithLog}, but it blocks, and throws. */
export function extractAttachmentsWithLogSync(
  rawEmail: RawEmail,
  options: ExtractOptions & { mode: 'smart' },
): SmartExtractResult
export function extractAttachmentsWithLogSync(rawEmail: RawEmail, options?: ExtractOptions): ExtractResult

/**
 * Writes files into a folder, which it creates, and resolves to their paths in the same order.
 *
 * It writes nothing outside the folder and overwrites nothing: a name that is taken becomes `name (2).ext`. Names are
 * made acceptable to Windows, macOS and Linux, and none starts with a dot. An `incomplete` file is saved as
 * `name (incomplete).ext`. A file gets its name only when it is whole and on disk.
 *
 * To notice what other programs add, it sets the folder's time of change back by a microsecond after each write. A name
 * that one adds in that same moment may end up in two letter cases, but is never overwritten.
 */
export function saveAttachments(
  attachments: ReadonlyArray<{ filename?: string; content: Uint8Array | string; incomplete?: boolean }>,
  directory: string | URL,
): Promise<string[]>

/** Whether a name matches {@link SIGNATURE_FILENAME_PATTERNS} or one of `customPatterns`. */
export function isSignatureFilename(filename: string, customPatterns?: Array<string | RegExp>): boolean

/** A string must equal the whole name, in any case. A RegExp is tested on the name in lower case, then as given. */
export function matchesPattern(filename: string, patterns: Array<string | RegExp>): boolean

/** What follows each `cid:` in the text, wherever it stands. */
export function extractCidReferences(html: string): Set<string>

/** Whether some reference has the same text before its first `@` as `cid` has. */
export function isCidReferencedInHtml(cid: string | undefined, cidReferences: Set<string>): boolean

/** Whether the type starts with `image/`, in any case. */
export function isImageType(contentType: string): boolean

/** Whether the type, without its parameters, is in the list, in any case. */
export function isAlwaysIncludedType(contentType: string, alwaysInclude: string[]): boolean

/** The default of `minImageSize`. */
export const DEFAULT_MIN_IMAGE_SIZE: 5000

/** The names that `ignoreSignaturePatterns` drops. An entry that is pushed applies to later calls. */
export const SIGNATURE_FILENAME_PATTERNS: RegExp[]

/** The default of `alwaysIncludeContentTypes`. An entry that is pushed applies to later calls. */
export const DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES: string[]
