/// <reference types="node" />

import type { ExtractedAttachment, Limits, MailWarning, RawEmail, RawEmailStream, Rule } from './extract'

/** An option that is not one of these is a `TypeError`. */
export interface SiftOptions {
  /** What comes back for an attached message: the message (`'keep'`), its files (`'open'`), or both, the default. */
  attachedMessages?: 'keep' | 'open' | 'both'
  /** Also return the files in an attached zip, tar or gzip. Default `false`. */
  openArchives?: boolean
  /** Also give `latest`: what the sender newly wrote. Default `false`. */
  latest?: boolean
  limits?: Limits
  /** Stops the call with an `AbortError`. A stream is destroyed, whether or not reading has begun. */
  signal?: AbortSignal
}

export interface Address {
  name?: string
  /** Empty if the header has only a name. */
  address: string
}

/** Plain data: it can be cloned, or sent to another thread. */
export interface Mail {
  /** The first mailbox of `From`. */
  from?: Address
  /** Here and in the next three, groups are flattened. */
  to: Address[]
  cc: Address[]
  bcc: Address[]
  replyTo: Address[]
  subject?: string
  /** Also absent if it cannot be read. */
  date?: Date
  /** Here and in the next two, ids have their angle brackets. */
  messageId?: string
  inReplyTo?: string
  references: string[]
  /** In order, with names as sent and values decoded. */
  headers: { name: string; value: string }[]
  /**
   * The whole body, with LF line ends: every piece that a phone put around its pictures, with flowed lines joined, and
   * the body inside a winmail.dat, a `.msg` or signed S/MIME. It is made from the HTML where there is no plain text.
   */
  text?: string
  /** The whole body as the sender wrote it, with any scripts and remote pictures. To show it, use `linkImages`. */
  html?: string
  /** With the option `latest`. */
  latest?: Latest
  /** Present if a machine sent the message. Do not answer it automatically. */
  automatic?: Automatic
  /** The files that the sender meant to send: exactly those of smart mode. */
  attachments: MailFile[]
  /** What the rules left out, with its bytes. Wrappers that were opened are in neither list. */
  dropped: MailFile[]
  warnings: MailWarning[]
}

export interface MailWithLatest extends Mail {
  latest: Latest
}

/** What the sender newly wrote. No words are thrown away: what is not in `text` is in `signature` or `history`. */
export interface Latest {
  /** With the quotes that it answers inline. It has no `data:` URL, `[cid:…]` marker or NUL. */
  text: string
  /** The same cut of `html`, well formed, with its `cid:` links. It is the sender's own: show it with `linkImages`. */
  html?: string
  /** As text: the signature block, disclaimers and a list's footer. */
  signature?: string
  /** As text: the quoted messages that were cut from the end, with their attribution. */
  history?: string
  /** The author of an inline forward, whose text stays in `text`. */
  forwardedFrom?: Address
}

/** It says what the message claims. Anyone can forge a report, so match `originalMessageId` before you act on one. */
export interface Automatic {
  /**
   * - `bounce`: delivery has failed for good, even if the status starts with 4.
   * - `delay`: the server is still trying.
   * - `receipt`: the message was delivered or read.
   * - `complaint`: a recipient reported it as spam.
   * - `auto-reply`: an absence note or an acknowledgement.
   * - `notification`: other machine-made or bulk mail. A tracker's may carry a person's words.
   */
  kind: 'bounce' | 'delay' | 'receipt' | 'complaint' | 'auto-reply' | 'notification'
  /** In plain words, which may change. */
  reason: string
  /** Those that a report is about. Where their fates differ, only those with the worst. */
  recipients?: ReportedRecipient[]
  /** Of the message that is returned or answered, with its angle brackets. Absent unless the message states it. */
  originalMessageId?: string
}

export interface ReportedRecipient {
  address: string
  /** An RFC 3463 code such as `5.1.1`. Absent unless the report states one. */
  status?: string
  /** What the server said, on one line. */
  diagnostic?: string
}

export interface MailFile extends ExtractedAttachment {
  /** The URL under which the HTML may refer to it, if it has one besides its `cid`. */
  contentLocation?: string
  /** Any other URLs by which `html` refers to it, such as a relative one. `linkImages` and `build` go by these too. */
  aliases?: string[]
  /** Of a text file, as the sender declared it. `content` is in this charset. */
  charset?: string
  /** Of an invitation, as the sender declared it, such as `REQUEST`. */
  method?: string
  rule: Rule
  /** In plain words, which may change. */
  reason: string
  /** The HTML of the message shows it. */
  shown: boolean
  /** Of a picture, in its own pixels. */
  width?: number
  height?: number
}

/** Reads a message: its sender, thread, body and files, with a verdict on each file. */
export function sift(input: RawEmail | RawEmailStream, options: SiftOptions & { latest: true }): Promise<MailWithLatest>
export function sift(input: RawEmail | RawEmailStream, options?: SiftOptions): Promise<Mail>

/** As `sift`, but it blocks. */
export function siftSync(input: RawEmail, options: SiftOptions & { latest: true }): MailWithLatest
export function siftSync(input: RawEmail, options?: SiftOptions): Mail

/** An option that is not one of these is a `TypeError`. */
export interface LinkImagesOptions {
  /**
   * Load pictures from `http:` and `https:` URLs, which tells the sender that the message was read. Default `false`: the
   * URL of such an `<img>` is left in `data-remote-src`.
   */
  remoteImages?: boolean
  /** Show `mail.latest`, and not the whole body. `sift` must have been given its option of that name. */
  latest?: boolean
  /** Only `maxRenderedBytes` applies. The input is the body and the files of `mail`. */
  limits?: Limits
}

/**
 * The body of a message as one `<div>` that is safe to put in a page. Nothing in it runs, submits or reaches outside
 * it, and it loads only the message's own pictures. Plain text becomes HTML too. `undefined` if there is no body.
 * @param urlOf Gives the URL of a file that the result shows or links to, and is called once for each. Where it gives
 * `undefined`, the file's `cid:` reference is removed. Default: a `data:` URL.
 */
export function linkImages(
  mail: Mail,
  urlOf?: (file: MailFile) => string | undefined,
  options?: LinkImagesOptions,
): string | undefined
