import { build, linkImages, sift, siftMailbox, siftSync, type Mail, type MailFile } from 'mailsift'

export async function reply(signal: AbortSignal): Promise<string> {
  const mail: Mail = await sift(process.stdin, { attachedMessages: 'open', signal })
  linkImages(mail, undefined, { remoteImages: true, limits: { maxRenderedBytes: 1e6 } })
  const html = linkImages(mail, (file: MailFile) => file.origin?.[0].message?.from?.address)
  const { from, references, attachments } = mail
  return build({ to: from, references, inReplyTo: mail.messageId, html, attachments }, { draft: true })
}

export async function subjects(): Promise<Array<string | undefined>> {
  const seen = [siftSync('').subject]
  for await (const { mail } of siftMailbox('a.mbox')) seen.push(mail?.subject)
  return seen
}

// @ts-expect-error it has no modes
sift('', { mode: 'smart' })
// @ts-expect-error it takes no stream
siftSync(process.stdin)
