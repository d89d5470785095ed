'use strict'

/**
 * Gives a module itself as its `default`, as mailparser does for code that was compiled from `import` to `require`.
 * @template {object} T
 * @param {T} exported
 */
const withDefault = (exported) =>
  Object.defineProperty(exported, 'default', { value: exported, writable: true, configurable: true })

module.exports = { withDefault }
