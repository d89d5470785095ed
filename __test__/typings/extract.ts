import { createReadStream } from 'node:fs'
import { simpleParser } from 'mailparser'
import * as mailsift from 'mailsift'
import type {
  ExtractOptions,
  ExtractedAttachment,
  FilterLogEntry,
  FilterResult,
  RawAttachment,
  ResolvedOptions,
} from 'mailsift'

export async function consumer(raw: Buffer, resolved: ResolvedOptions) {
  const options: ExtractOptions = { ...resolved, customIgnorePatterns: ['a.png', /b/], limits: { maxParts: 10 } }
  const files: ExtractedAttachment[] = await mailsift.extractAttachments(createReadStream('a.eml'), options)
  const paths: string[] = await mailsift.saveAttachments(files, 'out')
  const log: FilterLogEntry[] = mailsift.extractAttachmentsWithLogSync(new ArrayBuffer(0)).filterLog
  const verdict: FilterResult = log[0]

  const smart = await mailsift.extractAttachmentsWithLog(new Blob([]).stream(), { mode: 'smart' })
  const rule: string = smart.filterLog[0].rule
  const date: Date | undefined = smart.message?.date

  const ours: RawAttachment[] = mailsift.getRawAttachments(await mailsift.parseRawEmail(raw))
  const theirs: RawAttachment[] = mailsift.getRawAttachments(await simpleParser(raw))

  // @ts-expect-error: no such mode
  await mailsift.extractAttachments(raw, { mode: 'clever' })
  // @ts-expect-error: a stream cannot be read synchronously
  mailsift.extractAttachmentsSync(createReadStream('a.eml'))
  // @ts-expect-error: a log entry may have no name
  const name: string = log[0].filename
  return [paths, verdict, rule, date, ours, theirs, name]
}
