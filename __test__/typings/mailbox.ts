import { extractMailbox, saveAttachments, type MailboxItem } from 'mailsift'

export async function save(signal: AbortSignal): Promise<Array<string | undefined>> {
  const seen: Array<string | undefined> = []
  const onSkip = ({ path }: { path: string }) => seen.push(path)
  for await (const item of extractMailbox(['a.mbox', new URL('file:///b')], { mode: 'smart', signal, onSkip })) {
    seen.push(item.error?.code, item.source.number?.toFixed(), item.message.date?.toISOString())
    await saveAttachments(item.attachments, 'files')
  }
  return seen
}

export const items: AsyncIterable<MailboxItem> = extractMailbox('Maildir', { threads: 1, limits: { maxBytes: 1 } })

// @ts-expect-error it takes paths, not messages
extractMailbox(Buffer.alloc(0))
// @ts-expect-error there is no such mode
extractMailbox('a.mbox', { mode: 'clever' })
