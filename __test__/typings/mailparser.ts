import * as mailparser from 'mailsift'
import { MailParser, simpleParser } from 'mailsift'
import type {
  AddressObject,
  AttachmentStream,
  HeaderValue,
  ListHeaders,
  MessageText,
  ParsedMail,
  Source,
} from 'mailsift'
import parseWhole = require('mailsift/lib/simple-parser')

const parser = new MailParser({ skipHtmlToText: true, formatDateString: (date) => date.toJSON(), highWaterMark: 1 })
parser.on('headers', (headers) => headers.get('subject'))
parser.on('data', (data) => data.type === 'attachment' && data.content.on('end', data.release).pipe(process.stdout))
parser.on('data', (data: AttachmentStream | MessageText) => data.type).on('error', (error) => error.message)

export function words(value: HeaderValue): string {
  if (typeof value === 'string') return value
  if (value instanceof Date || Array.isArray(value)) return String(value)
  return 'text' in value ? value.text : value.value
}

export async function read(source: Source): Promise<unknown[]> {
  simpleParser(source, (error, mail) => [error.code, mail.headerLines[0].line])
  mailparser.simpleParser(source, { keepCidLinks: true }, (_, mail: ParsedMail) => mail.priority)
  const { headers, attachments, html } = await parseWhole(source, { checksumAlgo: 'sha1' })
  const related: boolean = attachments[0].related
  return [related, html || '', headers.get('list') as ListHeaders, headers.get('to') as AddressObject[]]
}
