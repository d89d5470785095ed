// The server gives dist/browser.mjs this name.
export * from '../index.js'
