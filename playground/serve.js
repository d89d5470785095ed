'use strict'
// `npm run playground`: serves this folder and the browser build on loopback. PORT chooses the port.
const fs = require('node:fs')
const http = require('node:http')
const path = require('node:path')
const { ROOT, main, run } = require('../scripts/support/shell')

const BUILD = path.join(ROOT, 'dist/browser.mjs')
/** @type {Record<string, string>} */
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.mjs': 'text/javascript' }

/** Every path that is served, so that no request can name another file. */
const files = new Map([
  ['/', path.join(__dirname, 'index.html')],
  ['/mailsift.mjs', BUILD],
])
for (const name of fs.readdirSync(__dirname))
  if (path.extname(name) in TYPES) files.set(`/${name}`, path.join(__dirname, name))

const server = http.createServer((request, response) => {
  const file = files.get(request.url?.split('?')[0] ?? '')
  if (!file) return void response.writeHead(404).end()
  response.writeHead(200, {
    'Content-Type': `${TYPES[path.extname(file)]}; charset=utf-8`,
    'Cache-Control': 'no-cache',
  })
  response.end(fs.readFileSync(file))
})

main(async () => {
  if (!fs.existsSync(BUILD)) run(process.execPath, ['scripts/build-wasm.js'])
  await new Promise((resolve, reject) =>
    server.once('error', reject).listen(Number(process.env.PORT ?? 8025), '127.0.0.1', () => resolve(undefined)),
  )
  console.log(
    `The playground is at http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}/`,
  )
})
