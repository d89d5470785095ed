export interface BuildMailbox {
  /** The display name, in any script. */
  name?: string
  /** The address, without angle brackets. */
  email?: string
  /** The same, as `sift` gives it. */
  address?: string
}

/** A string is in the syntax of a header, and may list several addresses, even with no comma between them. */
export type BuildAddresses = string | BuildMailbox | readonly (string | BuildMailbox)[] | null

export interface BuildAttachment extends BuildFileFacts {
  /** The bytes, or a string, which is written as UTF-8 unless it has an `encoding`. */
  data: string | Uint8Array | ArrayBuffer
}

/** A file as `sift` gives it, or as nodemailer takes it. A `path` or an `href` in place of the content is an error. */
export interface BuildSiftedFile extends BuildFileFacts {
  content: string | Uint8Array | ArrayBuffer
}

export interface BuildFileFacts {
  /** The file name. By default `name`, and then `attachment_N`, counted from 1. */
  filename?: string
  /** The file name, as `read` gives it. */
  name?: string
  /** May have parameters. If it is absent or invalid, `mimeType` is used, and then the type of the name's extension. */
  contentType?: string
  /** The bare type, as `read` gives it. */
  mimeType?: string
  /** What a string is encoded in: `base64`, `base64url`, `hex`, `latin1`, `binary`, `utf8`, `ascii` or `utf16le`. */
  encoding?: string
  /** `8bit` lets an attached message in UTF-8 keep its type. Other values are ignored. */
  contentTransferEncoding?: string | false
  /** Of the bytes of a text file, unless `contentType` has one. */
  charset?: string
  /** Of an invitation, such as `REQUEST`, unless `contentType` has one. */
  method?: string
  /** It was cut short, so it is named as in `a (incomplete).pdf`. */
  incomplete?: boolean
  /** Asks for the file to be shown in the message; `false` by default. Without a `cid`, the HTML can use its name. */
  inline?: boolean
  /** The Content-ID, with or without angle brackets. By default `id`. */
  cid?: string
  /** The Content-ID, as `read` gives it. */
  id?: string
  /** It goes inline beside the HTML, if that still refers to it. */
  shown?: boolean
  /** A URL by which the HTML refers to it. */
  contentLocation?: string
}

/**
 * A message to write, which `build` does not change. The result of `read` is one, and so is that of `sift`.
 * A field that is given replaces its header, and `null` or `[]` removes it. A header that names no one, such as
 * `To: undisclosed-recipients:;`, is not removed. For `to`, `cc`, `bcc` and `replyTo`, a key that is set to `undefined`
 * removes it too.
 */
export interface BuildData {
  /** Replaces `headers.From`. None is invented. Several authors get the first as their Sender. */
  from?: BuildAddresses
  /**
   * Replaces `headers.To`. If it differs from that, a Cc or Bcc that stands only in `headers` is removed. A message
   * needs a To, a Cc or a Bcc, unless it is a draft.
   */
  to?: BuildAddresses
  /** Replaces `headers.Cc`. */
  cc?: BuildAddresses
  /** Replaces `headers.Bcc`. Either is written only with `keepBcc`, so give these addresses to whatever sends the message. */
  bcc?: BuildAddresses
  /** Replaces `headers['Reply-To']`. */
  replyTo?: BuildAddresses
  /**
   * By default one is made up, at the sender's domain or `mailsift.invalid`. Here and in the next two, angle brackets
   * are added where they are missing.
   */
  messageId?: string | null
  inReplyTo?: string | null
  /** Written as one header. */
  references?: string | readonly (string | undefined)[] | null
  /**
   * Replaces `headers.Subject`. A subject or a display name reads back as it was given, unless it is nothing but
   * encoded words for text that is not ASCII: those are written as they are.
   */
  subject?: string | null
  /** If it is absent or invalid, `headers.Date` is used, and then the present time. `null` is the present time. */
  date?: Date | string | number | null
  /**
   * More headers, written first. An array repeats its header. The other keys replace theirs, in any letter case.
   *
   * - Values keep their encoded words. A long structured one, such as List-Unsubscribe, is folded and not encoded.
   * - In a name, a space or an 8-bit character becomes `-`. A header with an empty name is left out.
   * - Content-Transfer-Encoding, Content-Disposition, Content-ID, Content-Location, Content-Length, Content-MD5 and
   *   Lines describe another body, and are left out.
   * - So are DKIM and ARC signatures, Authentication-Results and Received-SPF, and what names a hidden recipient.
   * - A Content-Type is used if it fits what is written, and its boundary too if the content does not hold it.
   *   `format=flowed` is left out, so the lines of `text` stay as they are.
   */
  headers?:
    | Readonly<Record<string, string | number | Date | readonly string[] | null | undefined>>
    | readonly { name: string; value: string }[]
  /** The plain text body. An empty one is left out. In both bodies, a bare LF becomes CRLF. */
  text?: string
  /** The HTML body. An empty one is left out. */
  html?: string
  /** The files. One that `sift` took out of another of them, such as an attached message, is not written twice. */
  attachments?: readonly (BuildAttachment | BuildSiftedFile)[]
  /** What `sift` dropped. Only the files that `html` refers to are written. */
  dropped?: readonly BuildSiftedFile[]
}

export interface BuildOptions {
  /** The message needs no recipient. */
  draft?: boolean
  /** Writes Bcc, and the other headers that name a blind recipient, as for the sender's own copy. */
  keepBcc?: boolean
}

/** Called once, before `build` returns. `eml` is absent if there is an error. */
export type BuildCallback = (error: (Error & { code?: string }) | null, eml: string) => void

/** Writes a message, with CRLF line ends. Other options are ignored, as in eml-format. */
export function build(data: BuildData, callback: BuildCallback): void
export function build(data: BuildData, options: BuildOptions | object | null | undefined, callback: BuildCallback): void
export function build(data: BuildData, options?: BuildOptions | object | null): Promise<string>

export namespace build {
  /** The type of `util.promisify(build)`. */
  function __promisify__(data: BuildData, options?: BuildOptions | object | null): Promise<string>
}

/**
 * Addresses as one string, such as `"Ada" <ada@example.com>`. Names are quoted but not encoded. A string comes back as
 * it is, and no address gives `''`.
 */
export function toEmailAddress(data?: BuildAddresses): string
