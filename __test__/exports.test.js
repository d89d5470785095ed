'use strict'
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { test } = require('node:test')
const ts = require('typescript')
const mailsift = require('..')

const folder = path.join(__dirname, 'typings')
const consumers = fs.readdirSync(folder).map((name) => path.join(folder, name))
const program = ts.createProgram(consumers, {
  strict: true,
  noEmit: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2022,
  types: ['node'],
})

test('consumers compile against the typings under strict', () => {
  const own = program
    .getSourceFiles()
    .filter((file) => !program.isSourceFileFromExternalLibrary(file) && !program.isSourceFileDefaultLibrary(file))
  assert.ok(own.some((file) => file.fileName.endsWith('types/extract.d.ts')))
  const errors = own.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ])
  assert.deepEqual(
    errors.map((error) => `${error.file.fileName}: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`),
    [],
  )
})

test('require, import and the typings have the same exports', async () => {
  const { default: whole, ...named } = await import('mailsift')
  assert.equal(whole, mailsift)
  assert.deepEqual(named, { ...mailsift })

  const checker = program.getTypeChecker()
  const declared = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(path.join(folder, '../../index.d.ts'))),
  )
  const isValue = (symbol) =>
    (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).flags & ts.SymbolFlags.Value
  assert.deepEqual(
    declared
      .filter(isValue)
      .map(({ name }) => name)
      .sort(),
    Object.keys(mailsift).sort(),
  )
})
