export interface BuildMailbox {
  /** The display name, in any script. */
  name?: string
  /** The address, without angle brackets. */
  email?: string
}

/** A string is in the syntax of a header, and may list several addresses. */
export type BuildAddresses = string | BuildMailbox | readonly (string | BuildMailbox)[] | null

export interface BuildAttachment {
  /** The bytes, or a string to write as UTF-8. */
  data: string | Uint8Array | ArrayBuffer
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
}

/** A message to write. The result of `read` is one. */
export interface BuildData {
  /** Replaces `headers.From`. None is invented. */
  from?: BuildAddresses
  /** Replaces `headers.To`. One of the two is required. */
  to?: BuildAddresses
  /** Replaces `headers.Cc`. */
  cc?: BuildAddresses
  /** Replaces `headers.Subject`. */
  subject?: string
  /** If it is absent or invalid, `headers.Date` is used, and then the present time. */
  date?: Date | string | number | null
  /** More headers, written first. An array repeats its header. Those that describe another body are replaced. */
  headers?: Readonly<Record<string, string | number | Date | readonly string[] | null | undefined>>
  /** The plain text body. An empty one is left out. */
  text?: string
  /** The HTML body. An empty one is left out. */
  html?: string
  /** The files. */
  attachments?: readonly BuildAttachment[]
}

/** Called once, before `build` returns. `eml` is absent if there is an error. */
export type BuildCallback = (error: (Error & { code?: string }) | null, eml: string) => void

/**
 * Writes a message, with CRLF line ends.
 * @param options Accepted and unused, as in eml-format.
 */
export function build(data: BuildData, callback: BuildCallback): void
export function build(data: BuildData, options: object | null | undefined, callback: BuildCallback): void
export function build(data: BuildData, options?: object | null): Promise<string>

/** Addresses as one string, such as `"Ada" <ada@example.com>`. Names are quoted but not encoded. */
export function toEmailAddress(data?: BuildAddresses): string
