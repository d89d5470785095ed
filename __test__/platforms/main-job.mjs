// What a user's program does, run wherever mailsift has been installed.
// `PACKAGE` is replaced by the name that it was installed under.
import assert from 'node:assert/strict'
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { extractAttachments, saveAttachments, BodyCT, BranchableCT } from 'PACKAGE'

async function main() {
  // One small message, and one that is large enough to be worked on in slices.
  for (const size of [1000, 3 << 20]) {
    const content = Uint8Array.from({ length: size }, (_, index) => (index * 31) >> 3)
    const message = BranchableCT.of('mixed', [
      new BodyCT('text/html').setBody('<img src="cid:logo">'),
      BodyCT.file({ filename: 'logo.png', content: new Uint8Array(100), cid: 'logo' }),
      BodyCT.file({ filename: 'Übersicht.pdf', content }),
    ]).appendHeaders({ name: 'From', value: 'sender@example.com' })

    for (const mode of ['classic', 'smart']) {
      const files = (await extractAttachments(message.compile(), { mode })).filter(
        (file) => mode === 'classic' || file.size > 100,
      )
      assert.deepEqual(
        files.map((file) => file.filename),
        ['Übersicht.pdf'],
      )
      const folder = mkdtempSync('saved-')
      writeFileSync(`${folder}/ÜBERSICHT.PDF`, '')
      const [saved] = await saveAttachments(files, folder)
      assert.ok(saved.endsWith('Übersicht (2).pdf'))
      assert.ok(readFileSync(saved).equals(content))
    }
  }
  await assert.rejects(extractAttachments('From: a@example.com\n\nHello', { limits: { maxBytes: 5 } }), {
    code: 'ERR_MAIL_LIMIT',
  })
  console.log('done')
}

main()
