/// <reference types="node" />
// The names and shapes are those of @types/mailparser, so that code written for it compiles unchanged.
import { Transform } from 'node:stream'
import type { Readable, Stream, TransformOptions } from 'node:stream'
import type { Limits, RawEmail, RawEmailStream } from './extract'

export interface EmailAddress {
  /** Absent for a group. */
  address?: string | undefined
  /** Decoded; `''` if there is none. */
  name: string
  group?: EmailAddress[] | undefined
}

export interface AddressObject {
  value: EmailAddress[]
  /** The list as escaped HTML. */
  html: string
  /** The list as one line. */
  text: string
}

export interface StructuredHeader {
  value: string
  /** Names are in lower case, and values are decoded. */
  params: Record<string, string>
}

/** The `List-*` headers, by what follows `List-`. */
export type ListHeaders = Record<string, { name?: string; id?: string; url?: string; mail?: string }>

/**
 * A repeated address header and `list` are missing from the type in @types/mailparser. Here each is joined to one of its
 * members, so that code which narrows the type compiles as it did, and a cast to `AddressObject[]` or `ListHeaders` does too.
 */
export type HeaderValue =
  | string
  | string[]
  | Date
  | AddressObject
  | StructuredHeader
  | StructuredHeader[]
  | (AddressObject[] & string[])
  | (ListHeaders & Date)

/** Keys are in lower case. */
export type Headers = Map<string, HeaderValue>

/** Each header as it is written, with a character for each byte. */
export type HeaderLines = ReadonlyArray<{ key: string; line: string }>

/** From an `OTP-Token` header. Nothing proves who wrote it: check the message's DKIM signature first. */
export interface Otp {
  code: string
  origin: string
}

export interface AttachmentCommon {
  type: 'attachment'
  content: any
  contentType: string
  contentDisposition?: string | undefined
  /** Never a path: separators and control characters become `_`, and `.` and `..` count as no name. */
  filename?: string | undefined
  /** The name as sent, if `filename` differs from it. It may be a path: do not write to it. */
  originalFilename?: string | undefined
  headers: Headers
  /** Declared by @types/mailparser, but never set, as in mailparser. */
  headerLines: HeaderLines
  /** Of the content as sent, in hex. It is absent with `checksumAlgo: false`. */
  checksum: string
  size: number
  /** The Content-ID as written. */
  contentId?: string | undefined
  /** The Content-ID without its angle brackets. */
  cid?: string | undefined
  /** Set if the part has a Content-ID and sits in a multipart/related. */
  related?: boolean | undefined
  /** As IMAP numbers parts, such as `'1.2'`. It is `null` for a file that is the whole message. */
  partId?: string | undefined
  /** Set if the message was cut short inside this file. */
  incomplete?: true
}

export interface Attachment extends AttachmentCommon {
  content: Buffer
  related: boolean
}

export interface AttachmentStream extends AttachmentCommon {
  content: Readable
  /** The parser waits until this is called. */
  release(): void
}

export interface ParsedMail {
  /** Every part that is not body text, unfiltered. */
  attachments: Attachment[]
  headers: Headers
  headerLines: HeaderLines
  /** Not sanitised. With `keepCidLinks`, it is absent where it would be `false`. */
  html: string | false
  text?: string | undefined
  textAsHtml?: string | undefined
  /** Why some HTML is missing from `text`. */
  textConversionError?: Error | undefined
  subject?: string | undefined
  /** A string if there is one. */
  references?: string[] | string | undefined
  /** The current time if the header cannot be parsed. */
  date?: Date | undefined
  from?: AddressObject | undefined
  /** An array if the header repeats, as are `cc` and `bcc`. */
  to?: AddressObject | AddressObject[] | undefined
  cc?: AddressObject | AddressObject[] | undefined
  bcc?: AddressObject | AddressObject[] | undefined
  replyTo?: AddressObject | undefined
  messageId?: string | undefined
  inReplyTo?: string | undefined
  otp?: Otp | undefined
  /** Declared by @types/mailparser, but never set, as in mailparser. Use `headers.get('priority')`. */
  priority?: 'normal' | 'low' | 'high' | undefined
}

export interface MessageText {
  type: 'text'
  html?: string | boolean | undefined
  text?: string | undefined
  textAsHtml?: string | undefined
  textConversionError?: Error | undefined
}

export interface MailParserOptions extends TransformOptions {
  /** HTML adds nothing to `text`. */
  skipHtmlToText?: boolean | undefined
  /** Nor does HTML of more characters than this, which sets `textConversionError`. */
  maxHtmlLengthToParse?: number | undefined
  /** Text adds nothing to `textAsHtml` and `html`. */
  skipTextToHtml?: boolean | undefined
  /** Addresses in text do not become links. */
  skipTextLinks?: boolean | undefined
  /** `cid:` links stay. */
  skipImageLinks?: boolean | undefined
  keepCidLinks?: boolean | undefined
  /** The most characters of URLs that replace `cid:` links. Default 20 MiB. */
  maxInlinedImagesSize?: number | undefined
  /** A message/delivery-status part is a file, and not text. */
  keepDeliveryStatus?: boolean | undefined
  /** An attached message is opened unless it is marked as an `attachment`. By default only an `inline` one is. */
  defaultInlineEmbedded?: boolean | undefined
  /** No attached message is opened. */
  ignoreEmbedded?: boolean | undefined
  /** Words the date of an opened message. Default `toUTCString`. */
  formatDateString?: ((date: Date) => string) | undefined
  /** For a body that names no charset. Default UTF-8. */
  defaultTextCharset?: string | undefined
  /** node-iconv's class, to decode bodies with. */
  Iconv?: object | undefined
  /** The name of a hash in `node:crypto`, or `false` for none. Default `'md5'`. */
  checksumAlgo?: string | false | undefined
  /** The most bytes of headers in one part. Default 1 MiB. */
  maxHeadSize?: number | undefined
  /** The most parts. Default 1,000. */
  maxChildNodes?: number | undefined
  limits?: Pick<Limits, 'maxBytes' | 'maxHeaderValues' | 'maxRenderedBytes'> | undefined
}

export type SimpleParserOptions = MailParserOptions
export type SimpleParserCallback = (error: any, mail: ParsedMail) => void
export type Source = RawEmail | RawEmailStream | Stream

/** Parses a whole message, as mailparser does. */
export function simpleParser(source: Source, callback: SimpleParserCallback): void
export function simpleParser(
  source: Source,
  options: SimpleParserOptions | null | undefined,
  callback: SimpleParserCallback,
): void
export function simpleParser(source: Source, options?: SimpleParserOptions | null): Promise<ParsedMail>

export namespace simpleParser {
  /** The type of `util.promisify(simpleParser)`. */
  function __promisify__(source: Source, options?: SimpleParserOptions | null): Promise<ParsedMail>
}

/** Takes bytes. Once they have ended, it gives `headers`, `headerLines`, each attachment, and the text. */
export class MailParser extends Transform {
  constructor(options?: MailParserOptions)
  options: MailParserOptions
  headers: Headers | false
  headerLines: HeaderLines | false
  text: string | false
  html: string | false
  textAsHtml: string | false
  on(event: 'headers', listener: (headers: Headers) => void): this
  on(event: 'headerLines', listener: (headerLines: HeaderLines) => void): this
  on(event: 'data', listener: (data: AttachmentStream | MessageText) => void): this
  on(event: string | symbol, listener: (...args: any[]) => void): this
  /** Once the parser has ended: asks for a URL for each picture that `html` shows, and gives the HTML with them. */
  updateImageLinks(
    urlOf: (
      attachment: AttachmentStream,
      done: (error: Error | null | false | undefined, url?: string) => void,
    ) => void,
    done: (error: Error | null, html?: string | false) => void,
  ): void
  textToHtml(text: string): string
  getAddressesHTML(value: EmailAddress | EmailAddress[]): string
  getAddressesText(value: EmailAddress | EmailAddress[]): string
  parsePriority(value: string): 'high' | 'normal' | 'low'
  ensureMessageIDFormat(value: string): string | false
}

/** These are set when `headers` is emitted. */
export interface MailParser extends Pick<
  ParsedMail,
  'subject' | 'references' | 'date' | 'from' | 'to' | 'cc' | 'bcc' | 'replyTo' | 'messageId' | 'inReplyTo' | 'otp'
> {}

export interface ParseAddressHeaderOptions {
  /** Each group is replaced by its members. */
  flatten?: boolean | undefined
  /** Default `true`. */
  decodePunycode?: boolean | undefined
}

/** Parses the value of a header such as `To`, or the values of several. */
export function parseAddressHeader(
  value: string | string[] | null | undefined,
  options?: ParseAddressHeaderOptions,
): AddressObject

/** Takes the values of all `OTP-Token` headers. There must be exactly one, and it must be valid. */
export function parseOtpToken(values: string | string[] | null | undefined): Otp | undefined
