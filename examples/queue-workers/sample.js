'use strict'
// Made-up mail, for the demo and the test.
const { build } = require('mailsift')

/** @param {number} number */
async function sample(number) {
  const files = ['invoice', 'order', 'terms'].map((kind) => ({
    name: `${kind}-${number}.pdf`,
    contentType: 'application/pdf',
    data: Buffer.from(`%PDF-1.7\n${`${kind} ${number}\n`.repeat(5000)}`),
  }))
  const mail = {
    from: 'billing@example.com',
    to: 'invoices@example.org',
    subject: `Invoice ${number}`,
    text: 'Attached.',
  }
  return { files, raw: Buffer.from(await build({ ...mail, attachments: files })) }
}

module.exports = { sample }
