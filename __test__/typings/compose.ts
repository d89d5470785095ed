import { BodyCT, BranchableCT, type ContentTypeHeader, type ContentTypeI, type HeaderType } from 'mailsift'

const charset: HeaderType = { name: 'charset', value: 'utf-8' }
const header: ContentTypeHeader = { contentType: 'text/plain', inlineHeader: charset }

class Json extends BodyCT {
  constructor(private value: unknown) {
    super('application/json', charset)
  }
  override getBody(): string {
    return JSON.stringify(this.value)
  }
}

const json: Json = new Json(1).appendHeaders([charset]).appendHeaders(charset)
const parts: ContentTypeI[] = [
  json,
  new BodyCT(header).setBody('a'),
  BodyCT.file({ filename: 'a', content: Buffer.of(1) }),
]
export const wire: string = BranchableCT.of('mixed', parts)
  .addBranches([{ compile: () => '' }, new BranchableCT('multipart/related', 'b')])
  .setBranches(json, json)
  .compile({ eol: '\r\n' })

// @ts-expect-error only LF and CRLF are line ends
json.compile({ eol: '\r' })
// @ts-expect-error a branch needs compile()
BranchableCT.of('mixed', [{}])
// @ts-expect-error a file needs a name
BodyCT.file({ content: 'a' })
