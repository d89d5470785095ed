'use strict'
// `verbose` and `fileExtensions`, which callers set or replace on the module object itself.

/** @typedef {{ verbose?: unknown, fileExtensions?: any }} Settings */

/** @type {Settings} */
let holder = {
  verbose: false,
  fileExtensions: {
    'text/plain': '.txt',
    'text/html': '.html',
    'image/png': '.png',
    'image/jpg': '.jpg',
    'image/jpeg': '.jpg',
  },
}

const settings = () => holder

/** @param {Settings} moduleObject */
function keepSettingsOn(moduleObject) {
  holder = moduleObject
}

module.exports = { keepSettingsOn, settings }
