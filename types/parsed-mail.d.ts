/// <reference types="node" />
import type { Limits, RawEmail, RawEmailStream } from './extract'

export interface EmailAddress {
  /** Absent for a group. */
  address?: string
  /** Decoded; `''` if there is none. */
  name: string
  group?: EmailAddress[]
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

export type HeaderValue =
  string | string[] | Date | AddressObject | AddressObject[] | StructuredHeader | StructuredHeader[] | ListHeaders

export interface Attachment {
  type: 'attachment'
  content: Buffer
  size: number
  contentType: string
  /** As sent. It may be a path: `saveAttachments` makes it safe. */
  filename?: string
  contentDisposition?: string
  /** The Content-ID as written. */
  contentId?: string
  /** The Content-ID without its angle brackets. */
  cid?: string
  /** Set if the part has a Content-ID and sits in a multipart/related. */
  related?: boolean
  /** Set if the message was cut short inside this file. */
  incomplete?: true
  headers: Map<string, HeaderValue>
}

/** A subset of mailparser's result, in the same shapes. */
export interface ParsedMail {
  /** Every part that is not body text, unfiltered. */
  attachments: Attachment[]
  /** Keys are in lower case. */
  headers: Map<string, HeaderValue>
  /** With `cid:` links as written. */
  html: string | false
  text?: string
  subject?: string
  from?: AddressObject
  /** An array if the header repeats. */
  to?: AddressObject | AddressObject[]
  /** An array if the header repeats. */
  cc?: AddressObject | AddressObject[]
  /** The current time if the header cannot be parsed. */
  date?: Date
  messageId?: string
}

export interface RawAttachment {
  filename: string | undefined
  contentType: string
  size: number
  content: Buffer
  cid: string | undefined
  contentDisposition: string | undefined
  headers: Map<string, string | string[]>
}

/** An {@link Attachment} of ours, or one from mailparser. */
export interface AttachmentLike {
  content: Uint8Array | string
  filename?: string
  contentType?: string | false
  size?: number | null
  cid?: string | null
  contentDisposition?: string | null
  headers?: Map<string, any>
}

/** Parses a message with no filtering. */
export function parseRawEmail(
  rawEmail: RawEmail | RawEmailStream,
  options?: {
    /** Bounds on the input. */
    limits?: Limits
  },
): Promise<ParsedMail>

/** `parsed.html`, or `''`. */
export function extractHtmlBody(parsed: { html?: string | false }): string

/** {@link normalizeAttachment} of each attachment. */
export function getRawAttachments(parsed: { attachments?: AttachmentLike[] }): RawAttachment[]

/** The same attachment with seven fixed keys, its type in lower case and its `cid` bare. */
export function normalizeAttachment(attachment: AttachmentLike): RawAttachment
