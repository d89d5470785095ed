/// <reference types="node" />

import type { RawEmail, RawEmailStream } from './extract'

/**
 * The MIME message in a `.msg`, a `winmail.dat` or an `.emlx`. One that is MIME already comes back unchanged, apart from
 * what saving added, such as a byte order mark or an mbox's `From ` line. No date, id or address is invented.
 *
 * It rejects with `ERR_MAIL_DAMAGED` if an Outlook file lacks something, such as the content of an attachment.
 */
export function toEml(input: RawEmail | RawEmailStream): Promise<Buffer>
