'use strict'
// Browsers, and loopback servers for them. CHROMIUM and FIREFOX name a browser that is not on the PATH.
const assert = require('node:assert/strict')
const { spawn } = require('node:child_process')
const { on, once } = require('node:events')
const fs = require('node:fs')
const http = require('node:http')
const path = require('node:path')
const { setTimeout } = require('node:timers/promises')
const { which } = require('./installs')
const { npmTool } = require('./tools')

const playwright = () => require(npmTool('playwright-core'))

function launchChromium() {
  const { CHROMIUM = which('chromium') } = process.env
  assert.ok(CHROMIUM, 'Install Chromium, or set CHROMIUM')
  return playwright().chromium.launch({ executablePath: CHROMIUM, args: ['--disable-quic'] })
}

/** The channel has Playwright speak WebDriver BiDi to an ordinary Firefox, in place of its own patched build. */
function launchFirefox(downloadsPath) {
  const { FIREFOX = which('firefox-esr') || which('firefox') } = process.env
  assert.ok(FIREFOX, 'Install Firefox, or set FIREFOX')
  return playwright().firefox.launch({ channel: 'moz-firefox', executablePath: FIREFOX, downloadsPath })
}

/** Clicks, and returns the file that Chromium saves. */
async function downloadByEvent(page, selector) {
  const [saved] = await Promise.all([page.waitForEvent('download'), page.click(selector)])
  return { filename: saved.suggestedFilename(), content: fs.readFileSync(await saved.path()) }
}

/** The same for Firefox, for whose download of a Blob Playwright has no event. It takes the file out of `folder`. */
async function downloadByFolder(page, selector, folder) {
  await page.click(selector)
  for (const signal = AbortSignal.timeout(30_000); ; await setTimeout(20, null, { signal })) {
    // Firefox holds the name with an empty file, and then moves a .part file over it.
    const [filename, ...others] = fs.readdirSync(folder)
    if (!filename || filename.endsWith('.part') || others.length > 0) continue
    const file = path.join(folder, filename)
    if (!fs.statSync(file, { throwIfNoEntry: false })?.size) continue
    const content = fs.readFileSync(file)
    fs.rmSync(file)
    return { filename, content }
  }
}

/** A page, with all that it requests and every error that it reports. */
async function openPage(browser, url) {
  const page = await browser.newPage({ locale: 'en-GB', timezoneId: 'UTC' })
  const [requests, errors] = [[], []]
  page.on('request', (request) => requests.push(request.url()))
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (line) => line.type() === 'error' && errors.push(line.text()))
  page.on('dialog', (dialog) => (errors.push('a script opened a dialog'), dialog.dismiss()))
  await page.goto(url)
  return { page, requests, errors }
}

/** Serves until the test ends, and returns the server's URL. */
async function listen(t, respond) {
  const server = http.createServer(respond)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}/`
}

/** Runs a Node program that serves until the test ends, and returns the URL that it prints. */
async function startServer(t, args, cwd) {
  const server = spawn(process.execPath, args, {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, NO_COLOR: '1', PORT: '0' },
  })
  t.after(() => server.kill())
  for await (const [chunk] of on(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) })) {
    const url = String(chunk).match(/http:\/\/127\.0\.0\.1:\d+\//)
    if (url) return url[0]
  }
}

module.exports = { downloadByEvent, downloadByFolder, launchChromium, launchFirefox, listen, openPage, startServer }
