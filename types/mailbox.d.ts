/// <reference types="node" />

import type { ExtractOptions, ExtractResult, MessageSummary } from './extract'
import type { Mail, MailWithLatest, SiftOptions } from './sift'

/** The extractor's options apply to each message, limits included. */
export interface MailboxOptions extends ExtractOptions {
  /** Stops the reading. The iterator then throws an `AbortError`. */
  signal?: AbortSignal
  /** How many threads read and decode. Default: one for each core. */
  threads?: number
  /** Called, in order among the items, for each file or folder that is passed over, such as an index file. */
  onSkip?: (skipped: SkippedFile) => void
}

/** A file or folder, an item of an Outlook data file that is not mail, or a message that Thunderbird has deleted. */
export interface SkippedFile extends MailboxSource {
  /** In plain words, which may change. */
  reason: string
}

export interface MailboxSource {
  /** The path that was given, joined with the names below it. Bytes that are not UTF-8 show as U+FFFD. */
  path: string
  /** In a zip or tar: its path in each archive around it, the outermost first. Untrusted text, so never write to it. */
  inside?: string[]
  /** In an mbox or an Outlook data file, which message it is, counted from 1. */
  number?: number
  /** In an mbox, the byte at which its "From " line starts, once unpacked. Absent for UTF-16, or lines that end in CR. */
  offset?: number
  /**
   * Its folder in an Outlook data file, a Maildir, Thunderbird or Apple Mail, or else its Gmail labels. Each is a path
   * such as `Inbox/Bills`, and the top of a Maildir++ is `Inbox`. Absent if it has none.
   */
  folders?: string[]
}

export interface MailboxItem extends ExtractResult {
  source: MailboxSource
  /** In both modes, and as far as it can be read for a message that failed. */
  message: MessageSummary
  /** Set if the message, file or folder could not be read. `attachments` and `filterLog` are then empty. */
  error?: Error & { code: string }
}

/**
 * Each message of mbox files, Outlook data files, Maildirs and folders of .eml, .emlx and .msg files, in a stable order.
 * All of these may be inside a zip, tar or gzip.
 *
 * A bad message is an item with an `error`, and the run goes on. A wrong argument throws at once. The iterator throws
 * only if a path does not exist (`ENOENT`, before the first item) or the signal is aborted. Like the extractor, it uses
 * classic mode by default.
 *
 * The threads read up to 32 MiB ahead. `break` stops them and closes the file. An iterator that is simply dropped does
 * that when it is collected, and does not keep the process alive.
 */
export function extractMailbox(
  paths: string | URL | ReadonlyArray<string | URL>,
  options?: MailboxOptions,
): AsyncGenerator<MailboxItem, void, undefined>

export interface SiftMailboxOptions extends SiftOptions, Pick<MailboxOptions, 'threads' | 'onSkip'> {
  /** Also give `raw`: each message as `toEml` gives it. Default `false`. */
  raw?: boolean
}

/** A message that was read. */
export interface SiftedMessage<M extends Mail = Mail> {
  source: MailboxSource
  mail: M
  /** With the option `raw`. If an Outlook item is not whole, this is the rest of it, and `mail.warnings` says so. */
  raw?: Buffer
  error?: undefined
}

export interface SiftedMessageWithRaw<M extends Mail = Mail> extends SiftedMessage<M> {
  raw: Buffer
}

/** A message, file or folder that could not be read. */
export interface FailedMailboxItem {
  source: MailboxSource
  mail?: undefined
  raw?: undefined
  error: Error & { code: string }
}

/** Check `error` or `mail` to tell which it is. */
export type SiftedMailboxItem = SiftedMessage | FailedMailboxItem

/** As `extractMailbox`, but each message is what `sift` gives. */
export function siftMailbox(
  paths: string | URL | ReadonlyArray<string | URL>,
  options: SiftMailboxOptions & { latest: true; raw: true },
): AsyncGenerator<SiftedMessageWithRaw<MailWithLatest> | FailedMailboxItem, void, undefined>
export function siftMailbox(
  paths: string | URL | ReadonlyArray<string | URL>,
  options: SiftMailboxOptions & { latest: true },
): AsyncGenerator<SiftedMessage<MailWithLatest> | FailedMailboxItem, void, undefined>
export function siftMailbox(
  paths: string | URL | ReadonlyArray<string | URL>,
  options: SiftMailboxOptions & { raw: true },
): AsyncGenerator<SiftedMessageWithRaw | FailedMailboxItem, void, undefined>
export function siftMailbox(
  paths: string | URL | ReadonlyArray<string | URL>,
  options?: SiftMailboxOptions,
): AsyncGenerator<SiftedMailboxItem, void, undefined>
