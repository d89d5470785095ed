import { extractMailbox, saveAttachments, siftMailbox, toEml, type MailboxItem } from 'mailsift'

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

export async function sifted(raw: boolean, keep: (...values: Array<string | Buffer>) => void): Promise<void> {
  for await (const { source, mail, error } of siftMailbox(['takeout.mbox', 'Maildir'])) {
    if (error) console.error(source, error.message)
    else await saveAttachments(mail.attachments, 'files')
  }
  for await (const item of siftMailbox('a', { raw: true, latest: true })) {
    if (item.mail) keep(item.raw, item.mail.latest.text, await toEml(item.raw))
    else keep(item.error.code)
  }
  for await (const { raw, error } of siftMailbox('a', { raw: true })) if (!error) keep(raw)
  for await (const { mail } of siftMailbox('a', { latest: true })) if (mail) keep(mail.latest.text)
  // @ts-expect-error the option may be false
  for await (const item of siftMailbox('a', { raw })) if (item.mail) keep(item.raw)
  // @ts-expect-error it may have failed
  for await (const { mail } of siftMailbox('a')) keep(mail.references[0])
}

// @ts-expect-error it takes paths, not messages
extractMailbox(Buffer.alloc(0))
// @ts-expect-error there is no such mode
extractMailbox('a.mbox', { mode: 'clever' })
