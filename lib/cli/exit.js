'use strict'
// The command's exit codes. Scripts depend on them.

module.exports = Object.freeze({
  OK: 0,
  /** Some messages failed, and the rest were done. */
  PARTLY: 1,
  USAGE: 2,
  /** The run could not go on, as on a full disk. */
  STOPPED: 3,
  /** As a shell reports a process that these signals end. */
  SIGINT: 130,
  SIGPIPE: 141,
  SIGTERM: 143,
})
