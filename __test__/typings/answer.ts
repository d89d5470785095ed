import { build, forward, reply, type Automatic, type Draft, type Mail } from 'mailsift'
import type { Transporter } from 'nodemailer'

export async function answer(mail: Mail, transport: Transporter, original: Buffer): Promise<string | undefined> {
  const automatic: Automatic | undefined = mail.automatic
  if (automatic?.kind === 'bounce') return automatic.recipients?.[0].status
  const draft: Draft = reply(mail, { from: 'a@example.com', text: 'Hi', all: true, quote: false })
  await transport.sendMail(draft)
  // @ts-expect-error a forward needs a recipient
  forward(mail, { from: 'a@example.com' })
  return build(forward(mail, { from: draft.from, to: mail.to, original, attachments: mail.attachments }))
}
