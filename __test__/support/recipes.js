'use strict'
const fs = require('node:fs')
const path = require('node:path')

/** The code of the recipe in docs/recipes.md that has `words` in it. */
function recipeWith(words) {
  const page = fs.readFileSync(path.join(__dirname, '../../docs/recipes.md'), 'utf8')
  return [...page.matchAll(/```js\n(.*?)```/gs)].find(([, code]) => code.includes(words))[1]
}

module.exports = { recipeWith }
