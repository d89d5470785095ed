export interface BuildMailbox {
  /** The display name, in any script. */
  name?: string
  /** The address, without angle brackets. */
  email?: string
  /** The same, as `sift` gives it. */
  address?: string
}

/** A string is in the syntax of a header, and may list several addresses. */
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
  /** May have parameters. By default `mimeType`, and then `application/octet-stream`. */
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

/** A message to write. The result of `read` is one, and so is that of `sift`. */
export interface BuildData {
  /** Replaces `headers.From`. None is invented. */
  from?: BuildAddresses
  /** Replaces `headers.To`. One of the two is required, unless there is a `bcc` or this is a draft. */
  to?: BuildAddresses
  /** Replaces `headers.Cc`. */
  cc?: BuildAddresses
  /** Written only with the option `keepBcc`. Give these addresses to whatever sends the message. */
  bcc?: BuildAddresses
  /** Replaces `headers['Reply-To']`. */
  replyTo?: BuildAddresses
  /** Here and in the next two, angle brackets are added where they are missing. By default, one is made up. */
  messageId?: string
  inReplyTo?: string
  /** Written as one header. */
  references?: string | readonly (string | undefined)[]
  /** Replaces `headers.Subject`. */
  subject?: string
  /** If it is absent or invalid, `headers.Date` is used, and then the present time. */
  date?: Date | string | number | null
  /** More headers, written first. An array repeats its header. Those that describe another body are replaced. */
  headers?:
    | Readonly<Record<string, string | number | Date | readonly string[] | null | undefined>>
    | readonly { name: string; value: string }[]
  /** The plain text body. An empty one is left out. */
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

/** Addresses as one string, such as `"Ada" <ada@example.com>`. Names are quoted but not encoded. */
export function toEmailAddress(data?: BuildAddresses): string
