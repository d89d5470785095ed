'use strict'
// `npm run playground`: serves this folder and the browser build on loopback. PORT chooses the port.
const fs = require('node:fs')
const http = require('node:http')
const path = require('node:path')
const { WEB_WASM, bundle } = require('../scripts/support/bundles')
const { main, run } = require('../scripts/support/shell')

/** @type {Record<string, string>} */
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.mjs': 'text/javascript' }

/** Every path that is served, so that no request can name another file. */
const files = new Map([['/', path.join(__dirname, 'index.html')]])
for (const name of fs.readdirSync(__dirname))
  if (path.extname(name) in TYPES) files.set(`/${name}`, path.join(__dirname, name))

let bundled = ''

const server = http.createServer((request, response) => {
  const file = files.get(request.url?.split('?')[0] ?? '')
  if (!file) return void response.writeHead(404).end()
  response.writeHead(200, {
    'Content-Type': `${TYPES[path.extname(file)]}; charset=utf-8`,
    'Cache-Control': 'no-cache',
  })
  response.end(path.basename(file) === 'mailsift.mjs' ? bundled : fs.readFileSync(file))
})

main(async () => {
  if (!fs.existsSync(WEB_WASM)) run(process.execPath, ['scripts/build-wasm.js'])
  bundled = await bundle('browser', 'playground/mailsift.mjs')
  await new Promise((resolve, reject) =>
    server.once('error', reject).listen(Number(process.env.PORT ?? 8025), '127.0.0.1', () => resolve(undefined)),
  )
  console.log(
    `The playground is at http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}/`,
  )
})
