'use strict'
// Chromium, and loopback servers for it. CHROMIUM names the browser if it is not on the PATH.
const assert = require('node:assert/strict')
const { once } = require('node:events')
const http = require('node:http')
const { which } = require('./installs')
const { npmTool } = require('./tools')

function launchChromium() {
  const { CHROMIUM = which('chromium') } = process.env
  assert.ok(CHROMIUM, 'Install Chromium, or set CHROMIUM')
  return require(npmTool('playwright-core')).chromium.launch({ executablePath: CHROMIUM, args: ['--disable-quic'] })
}

/** Serves until the test ends, and returns the server's URL. */
async function listen(t, respond) {
  const server = http.createServer(respond)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}/`
}

module.exports = { launchChromium, listen }
