'use strict'
// `npm run check:hosts`: the recipe for an Email Worker in Cloudflare's runtime, and a Next.js app. It needs
// `npm run build` and `npm run build:wasm`.
const assert = require('node:assert/strict')
const { spawn } = require('node:child_process')
const { on } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const esbuild = require('esbuild')
const { capture } = require('../../scripts/support/shell')
const { writeFiles } = require('../support/folders')
const { emptyFolder, install, pack } = require('../support/installs')
const { SIGNED, file, mixed, multipart } = require('../support/mail')
const { BINARY } = require('../support/platform')
const { recipeWith } = require('../support/recipes')
const { npmTool } = require('../support/tools')

const message = (content) => mixed(multipart('related', SIGNED), file('a.pdf', { content }))

test('an Email Worker stores the files of messages that come one by one, and at once', async (t) => {
  const app = writeFiles(install([pack()]), {
    'recipe.mjs': recipeWith('async email('),
    // This Miniflare has no mail event, so a request stands in for one. Both have the message as a stream.
    'worker.mjs': `import worker from './recipe.mjs'
      export default { fetch: async ({ body }, env) => (await worker.email({ raw: body }, env), new Response('stored')) }`,
  })
  const outdir = path.join(app, 'out')
  const asWrangler = {
    bundle: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser'],
    loader: { '.wasm': 'copy' },
  }
  esbuild.buildSync({ entryPoints: [path.join(app, 'worker.mjs')], outdir, ...asWrangler })
  const runtime = new (require(npmTool('miniflare')).Miniflare)({
    cf: false,
    host: '127.0.0.1',
    compatibilityDate: '2025-01-01',
    modules: true,
    modulesRoot: outdir,
    modulesRules: [{ type: 'CompiledWasm', include: ['**/*.wasm'] }],
    scriptPath: path.join(outdir, 'worker.js'),
    r2Buckets: ['FILES'],
  })
  t.after(() => runtime.dispose())
  const send = async (size) => {
    const response = await runtime.dispatchFetch('http://localhost/', {
      method: 'POST',
      body: message(Buffer.alloc(size, 1)),
    })
    assert.equal(await response.text(), 'stored')
  }
  const [single, together] = [
    [10, 11, 12],
    [3e6, 3e6 + 1, 3e6 + 2, 3e6 + 3],
  ]
  for (const size of single) await send(size)
  await Promise.all(together.map(send))
  const { objects } = await (await runtime.getR2Bucket('FILES')).list()
  assert.deepEqual(
    objects.map(({ size }) => size).sort((a, b) => a - b),
    [...single, ...together],
  )
})

test('a standalone Next.js app runs on the binary', async (t) => {
  const app = writeFiles(install([pack(), 'next@16', 'react@19', 'react-dom@19']), {
    'next.config.js': "module.exports = { output: 'standalone', serverExternalPackages: ['mailsift'] }",
    'app/mail/route.js': `import { sift } from 'mailsift'
      export const POST = async ({ body }) => new Response((await sift(body)).attachments[0].filename)`,
  })
  const env = { NEXT_TELEMETRY_DISABLED: '1' }
  capture('npx', ['next', 'build'], { cwd: app, env })
  const cwd = emptyFolder()
  fs.cpSync(path.join(app, '.next/standalone'), cwd, { recursive: true, verbatimSymlinks: true })
  fs.rmSync(path.join(app, 'node_modules'), { recursive: true })
  const port = 20_000 + (process.pid % 10_000)
  const server = spawn(process.execPath, ['server.js'], {
    cwd,
    env: { ...env, HOSTNAME: '127.0.0.1', PORT: port, NODE_DEBUG: 'mailsift' },
  })
  t.after(() => server.kill())
  const said = on(server.stderr, 'data', { signal: AbortSignal.timeout(60_000) })
  for await (const [chunk] of on(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) }))
    if (/Ready/.test(chunk)) break
  const response = await fetch(`http://127.0.0.1:${port}/mail`, { method: 'POST', body: message('%PDF') })
  assert.equal(await response.text(), 'a.pdf')
  assert.ok(String((await said.next()).value).includes(`using ${BINARY}`))
})
