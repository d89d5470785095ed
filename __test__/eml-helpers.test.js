'use strict'
const assert = require('node:assert/strict')
const { test } = require('node:test')
const mailsift = require('..')

const TABLES = {
  getEmailAddress: [
    ['"Roe, Ben" <b@x>, c@x', [{ name: 'Roe, Ben', email: 'b@x' }, { email: 'c@x' }]],
    ['c@x, "Roe, \\"B\\"" <b@x> ', [{ email: 'c@x' }, { name: 'Roe, "B"', email: 'b@x' }]],
    ['=?UTF-8?Q?Ad=C3=A4?=\r\n<a@x>', { name: 'Adä', email: 'a@x' }],
    ['Team: a@x, b@x;', [{ email: 'a@x' }, { email: 'b@x' }]],
    ['a@x (Ada)', { name: 'Ada', email: 'a@x' }],
    [
      'A <a@x> "B <c>" <b@x>',
      [
        { name: 'A', email: 'a@x' },
        { name: 'B <c>', email: 'b@x' },
      ],
    ],
    ['unlisted-recipients:; (no To-header on input)', null],
    ['"Ada " <a@x>', { name: 'Ada', email: 'a@x' }],
    ['<a@x>', { email: 'a@x' }],
    ['"" <a@x>', { email: 'a@x' }],
    ['a@x ', { email: 'a@x' }],
    ['Ada', { email: 'Ada' }],
    ['"Ada"', { name: 'Ada', email: '' }],
    [
      ['a@x', 'b@x'],
      [{ email: 'a@x' }, { email: 'b@x' }],
    ],
    ['', null],
    [undefined, null],
  ],
  getBoundary: [
    ['multipart/mixed;\r\nBOUNDARY="a; b"; c=d', 'a; b'],
    ['multipart/mixed; boundary==_a; c=d', '=_a'],
    ['text/plain', undefined],
    [undefined, undefined],
  ],
  getCharset: [
    ['text/plain; charset="UTF-8"; format=flowed', 'UTF-8'],
    ['text/plain', undefined],
    [undefined, undefined],
  ],
  getFileExtension: [
    ['image/jpeg', '.jpg'],
    ['IMAGE/PNG', ''],
    ['text/plain; a=b', ''],
    ['constructor', ''],
    [undefined, ''],
  ],
  unquoteString: [
    ['Re: =?ISO-8859-2?Q?=B9_a?= =?utf-8?B?w6Q=?= x_y', 'Re: š aä x_y'],
    [undefined, undefined],
  ],
  unquoteUTF8: [
    ['=?UTF-8?Q?=C3=A4?= =?ISO-8859-2?Q?=B9?=', 'ä =?ISO-8859-2?Q?=B9?='],
    [undefined, undefined],
  ],
  unquotePrintable: [
    ['a=\r\n=20b=0D=0A', 'a b\r\n'],
    ['=E4', 'ä'],
    ['a_ž \r\n=', 'a_ž \r\n='],
  ],
}

for (const [name, table] of Object.entries(TABLES)) {
  test(name, () => {
    for (const [given, wanted] of table) assert.deepEqual(mailsift[name](given), wanted, String(given))
  })
}

test('unquotePrintable takes a charset', () => {
  assert.equal(mailsift.unquotePrintable('=B9', 'iso-8859-2'), 'š')
})

test('fileExtensions can be extended and replaced', () => {
  mailsift.fileExtensions['application/zip'] = '.zip'
  assert.equal(mailsift.getFileExtension('application/zip'), '.zip')
  mailsift.fileExtensions = { 'a/b': '.ab' }
  assert.deepEqual(['a/b', 'text/plain'].map(mailsift.getFileExtension), ['.ab', ''])
})
