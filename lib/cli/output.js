'use strict'
// Standard output and error, with backpressure, and with colour only where a person is looking.

class OutputError extends Error {
  /** @param {NodeJS.ErrnoException} cause */
  constructor(cause) {
    super(`cannot write to standard output: ${cause.message}`, { cause })
    /** The reader has gone, as `head` does. */
    this.isClosed = cause.code === 'EPIPE' || cause.code === 'EOF' || cause.code === 'ECONNRESET'
  }
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 }

/**
 * @param {NodeJS.WriteStream} stream
 * @param {boolean} matters whether a failed write is a reason to stop
 */
function channel(stream, matters) {
  // Each write reports its own error.
  stream.on('error', () => {})
  const isTerminal = stream.isTTY === true && process.env.TERM !== 'dumb'
  const hasColours = isTerminal && !process.env.NO_COLOR
  return {
    isTerminal,
    columns: () => (isTerminal && stream.columns) || undefined,
    /** @type {(style: keyof typeof STYLES, text: string) => string} */
    paint: (style, text) => (hasColours ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text),
    /** @type {(text: string | Buffer) => Promise<void>} */
    write: (text) =>
      new Promise((resolve, reject) => {
        if (text === '') resolve()
        else stream.write(text, (error) => (error && matters ? reject(new OutputError(error)) : resolve()))
      }),
  }
}

module.exports = { OutputError, stderr: channel(process.stderr, false), stdout: channel(process.stdout, true) }
