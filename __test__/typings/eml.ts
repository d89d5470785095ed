import * as eml from 'mailsift'
import { getEmailAddress, parse, read, unpack, useEncodingPlugin, type EmlAddress, type ParsedEml } from 'mailsift'

export async function use(raw: Buffer) {
  const parsed: ParsedEml = await parse(raw, { headersOnly: true, limits: { maxDepth: Infinity } })
  const data = await read(parsed)
  const from: EmlAddress | EmlAddress[] | undefined = data.from
  const to: string | undefined = (await read(raw, { addressFormat: 'string' })).to
  const bytes: Buffer | undefined = data.attachments?.[0].data
  const rebuilt: string = await eml.build(data)
  const files: string[] = (await unpack(data, 'out', { simulate: true })).files
  return [from, to, bytes, rebuilt, files]
}

read('', (error, data) => error?.code ?? data.subject)
read('', { addressFormat: 'string' }, (error, data) => error ?? data.from?.length)
parse('', null, (error, parsed) => error ?? parsed.body)
unpack({ text: 'a' }, 'out', (error, result) => error ?? result.files)
useEncodingPlugin({ version: '1.0', encoding: 'gb2312', encoder: (content) => Buffer.from(content, 'base64') })
eml.fileExtensions['application/zip'] = '.zip'
export const subject: string = eml.unquoteString('=?utf-8?Q?a?=')

// @ts-expect-error there may be no address
getEmailAddress('').email
// @ts-expect-error parse does not take its own result
parse({ headers: {} })
// @ts-expect-error there is no Promise when there is a callback
read('', () => {}).then
// @ts-expect-error no such format
read('', { addressFormat: 'text' })
