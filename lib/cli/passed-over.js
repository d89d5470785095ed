'use strict'
// What a run did not read as mail: a line for each file, and an account of them if there was nothing else.
const { stderr } = require('./output')
const { counted, describeSource } = require('./text')

const MOST_NAMED = 5

class PassedOver {
  #count = 0
  /** @type {string[]} */
  #named = []
  #last = ''

  /**
   * Returns the line to print. The thousands of contacts in one Outlook data file get one between them.
   * @param {import('../../types/mailbox').MailboxSource} source
   * @param {string} reason
   */
  add({ path, inside }, reason) {
    const text = `${describeSource({ path, inside })}: ${reason}`
    if (text === this.#last) return ''
    this.#last = text
    if (this.#count++ < MOST_NAMED) this.#named.push(text)
    return `${stderr.paint('dim', 'skipped:')} ${text}\n`
  }

  noMail() {
    if (this.#count === 0) return 'mailsift: no mail was found.\n'
    const more = this.#count > MOST_NAMED ? [`and ${counted(this.#count - MOST_NAMED)} more`] : []
    return `${['mailsift: no mail was found. It passed over:', ...this.#named, ...more].join('\n  ')}\n`
  }
}

module.exports = { PassedOver }
