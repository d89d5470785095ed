'use strict'
// The progress bar: one line at the foot of a terminal.
const { stderr } = require('./output')
const { bytes, counted } = require('./text')

const BAR_COLUMNS = 24
const REDRAW_MS = 100

class Progress {
  /** Unknown at first, and for a pipe. */
  totalBytes = 0
  #start = performance.now()
  #drawnAt = -Infinity
  #isShown = false

  /** @param {boolean} countsFiles false if what is written is the messages themselves */
  constructor(countsFiles) {
    this.countsFiles = countsFiles
  }

  /** @param {import('./summary').Totals} totals */
  async draw({ bytesRead, messages, written }) {
    const now = performance.now()
    if (this.#isShown && now - this.#drawnAt < REDRAW_MS) return
    const done = counted(messages, 'message') + (this.countsFiles ? `, ${counted(written, 'file')}` : '')
    let line = `${bytes(bytesRead)}  ${done}`
    if (this.totalBytes > 0) {
      const share = Math.min(bytesRead / this.totalBytes, 1)
      const bar = '█'.repeat(Math.round(share * BAR_COLUMNS)).padEnd(BAR_COLUMNS, '░')
      const seconds = Math.ceil((((now - this.#start) / 1000) * (1 - share)) / share)
      const left = seconds > 90 ? `${Math.round(seconds / 60)} min` : `${seconds} s`
      line = `${bar} ${Math.floor(share * 100)}%  ${done}${share > 0 ? `, ${left} left` : ''}`
    }
    this.#drawnAt = now
    this.#isShown = true
    await stderr.write(`\r${line.slice(0, (stderr.columns() ?? 80) - 1)}\x1b[K`)
  }

  async clear() {
    if (this.#isShown) await stderr.write('\r\x1b[K')
    this.#isShown = false
  }
}

module.exports = { Progress }
