/// <reference types="node" />
import type { Limits, RawEmail, RawEmailStream } from './extract'
import type { ParsedMail } from './mailparser'

export interface RawAttachment {
  filename: string | undefined
  contentType: string
  size: number
  content: Buffer
  cid: string | undefined
  contentDisposition: string | undefined
  headers: Map<string, string | string[]>
}

/** An attachment of ours, or one from mailparser. */
export interface AttachmentLike {
  content: Uint8Array | string
  filename?: string
  contentType?: string | false
  size?: number | null
  cid?: string | null
  contentDisposition?: string | null
  headers?: Map<string, any>
}

/** Parses a message with no filtering: as `simpleParser` with `skipImageLinks`, but under our limits. */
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
