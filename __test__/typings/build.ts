import { build, toEmailAddress, type BuildData } from 'mailsift'

const data: BuildData = {
  from: 'ada@example.com',
  to: [{ name: 'Ben', email: 'ben@example.org' }, 'cy@example.net'],
  headers: { 'X-Tag': ['a', 'b'], 'X-None': undefined },
  attachments: [{ name: 'a.png', data: Buffer.of(1), inline: true }],
}

export const promised: Promise<string> = build(data)
export const withOptions: Promise<string> = build(data, {})
build(data, (error, eml) => error?.code ?? eml.length)
build(data, null, (error, eml) => error?.message ?? eml.length)
build({ cc: 'a@x', to: null, subject: null, attachments: [{ filename: 'a.pdf', content: 'QQ==', encoding: 'base64' }] })
export const list: string = toEmailAddress(data.to)

// @ts-expect-error an attachment needs data
build({ to: 'a@x', attachments: [{ name: 'a' }] })
// @ts-expect-error no file is read
build({ to: 'a@x', attachments: [{ path: 'a.pdf' }] })
// @ts-expect-error there is no Promise when there is a callback
build(data, () => {}).then
