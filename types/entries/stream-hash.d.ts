import { Transform } from 'node:stream'

/** Passes bytes through, and at their end gives `attachment` their `checksum` and `size`. */
declare class StreamHash extends Transform {
  constructor(attachment: { checksum?: string; size?: number }, algo?: string | false)
}

export = StreamHash
