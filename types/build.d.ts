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
  /** The bytes, or a string to write as UTF-8. */
  data: string | Uint8Array | ArrayBuffer
}

/** A file as `sift` gives it. */
export interface BuildSiftedFile extends BuildFileFacts {
  content: string | Uint8Array | ArrayBuffer
}

export interface BuildFileFacts {
  /** The file name. By default `name`, and then `attachment_N`, counted from 1. */
  filename?: string
  /** The file name, as `read` gives it. */
  name?: string
  /** May have parameters. By default `mimeType`, and then `application/octet-stream`, as for an invalid type. */
  contentType?: string
  /** The bare type, as `read` gives it. */
  mimeType?: string
  /** Asks for the file to be shown in the message; `false` by default. Without a `cid`, the HTML can use its name. */
  inline?: boolean
  /** The Content-ID, with or without angle brackets. By default `id`. */
  cid?: string
  /** The Content-ID, as `read` gives it. */
  id?: string
  /** The HTML shows it, so it goes inline beside the HTML. */
  shown?: boolean
  /** A URL by which the HTML refers to it. */
  contentLocation?: string
}

/** A message to write, which `build` does not change. The result of `read` is one, and so is that of `sift`. */
export interface BuildData {
  /** Replaces `headers.From`. None is invented. Several authors get the first as their Sender. */
  from?: BuildAddresses
  /** Replaces `headers.To`. One of the two is required, unless there is a `bcc` or this is a draft. */
  to?: BuildAddresses
  /** Replaces `headers.Cc`. */
  cc?: BuildAddresses
  /** Written only with `keepBcc`, unlike `headers.Bcc`. Give these addresses to whatever sends the message. */
  bcc?: BuildAddresses
  /** Replaces `headers['Reply-To']`. */
  replyTo?: BuildAddresses
  /**
   * By default one is made up, at the sender's domain or `mailsift.invalid`. Here and in the next two, angle brackets
   * are added where they are missing.
   */
  messageId?: string
  inReplyTo?: string
  /** Written as one header. */
  references?: string | readonly (string | undefined)[]
  /**
   * Replaces `headers.Subject`. A subject or a display name reads back as it was given, unless it is nothing but
   * encoded words for text that is not ASCII: those are written as they are.
   */
  subject?: string
  /** If it is absent or invalid, `headers.Date` is used, and then the present time. */
  date?: Date | string | number | null
  /**
   * More headers, written first. An array repeats its header. The other keys replace theirs, in any letter case.
   *
   * - Values keep their encoded words. A long structured one, such as List-Unsubscribe, is folded and not encoded.
   * - In a name, a space or an 8-bit character becomes `-`. A header with an empty name is left out.
   * - Content-Transfer-Encoding, Content-Disposition, Content-ID, Content-Location, Content-Length, Content-MD5 and
   *   Lines describe another body, and are left out.
   * - A Content-Type is used if it fits what is written, and its boundary too if the content does not hold it.
   */
  headers?:
    | Readonly<Record<string, string | number | Date | readonly string[] | null | undefined>>
    | readonly { name: string; value: string }[]
  /** The plain text body. An empty one is left out. In both bodies, a bare LF becomes CRLF. */
  text?: string
  /** The HTML body. An empty one is left out. */
  html?: string
  /** The files. */
  attachments?: readonly (BuildAttachment | BuildSiftedFile)[]
}

export interface BuildOptions {
  /** The message needs no recipient. */
  draft?: boolean
  /** Writes `bcc` as a header, as for the sender's own copy. */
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
