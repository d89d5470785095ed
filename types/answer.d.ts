/// <reference types="node" />

import type { BuildAddresses, BuildData } from './build'
import type { Limits, RawEmail } from './extract'
import type { Mail } from './sift'

/** What you write. Any other key is a `TypeError`: add a `bcc` or `headers` to the draft instead. */
export interface Note {
  from: BuildAddresses
  /** By default it is made from `html`. */
  text?: string
  /** Your own, which is not sanitised. Above a quote, it is by default made from `text`. */
  html?: string
  attachments?: BuildData['attachments']
  /** Only `maxRenderedBytes` applies. The input is the bodies of the message and of the note. */
  limits?: Limits
}

export interface ReplyNote extends Note {
  /** The other recipients get a copy, except `from` and those in Bcc. Default `false`. */
  all?: boolean
  /** Quote the message, with the pictures that it shows. Default `true`. */
  quote?: boolean
}

export interface ForwardNote extends Note {
  to: BuildAddresses
  /**
   * What `sift` was given. It is attached with all its headers, a Bcc included, in place of the body and the files: as
   * message/rfc822 with CRLF line ends, or byte for byte as a file if it is a `.msg`, is not UTF-8, or has overlong lines.
   */
  original?: RawEmail
}

/** Plain data that `build` and nodemailer's `sendMail` both take as it is. */
export interface Draft {
  from: DraftAddress | DraftAddress[]
  /** Empty if the message gives no address to answer. `build` then needs its option `draft`. */
  to: DraftAddress[]
  cc?: DraftAddress[]
  subject: string
  inReplyTo?: string
  /** At most 20: the first of the thread, and the latest. */
  references?: string[]
  text: string
  html?: string
  attachments: DraftFile[]
}

export interface DraftAddress {
  /** May be empty. */
  name: string
  address: string
}

export interface DraftFile {
  filename: string
  content: Buffer
  /** With its parameters. */
  contentType: string
  /** These two say the same, to nodemailer and to `build`. */
  contentDisposition: 'inline' | 'attachment'
  inline?: true
  cid?: string
  /** As do these, of an inline file that the note's HTML knows by a URL. */
  headers?: { 'Content-Location': string }
  contentLocation?: string
  /** Of an attached message that is not ASCII. */
  contentTransferEncoding?: '8bit'
}

/** A threaded reply to Reply-To, or else to the sender. A reply to a message of your own goes to its recipients. */
export function reply(mail: Mail, answer: ReplyNote): Draft

/** The note, then the message under its From, Date, Subject, To and Cc, with each of its files once. */
export function forward(mail: Mail, note: ForwardNote): Draft
