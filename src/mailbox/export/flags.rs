//! The headers in which a mail store keeps its own state, such as whether a message was read.

use std::io::{self, BufRead, Read, Write};

use crate::mime::starts_with_ignore_case;

/// How their lines start. Thunderbird, Evolution, Dovecot, mutt and Google Takeout write them.
const FLAG_FIELDS: [&[u8]; 12] = [
    b"status:",
    b"x-status:",
    b"x-keywords:",
    b"x-uid:",
    b"x-imapbase:",
    b"x-mozilla-status:",
    b"x-mozilla-status2:",
    b"x-mozilla-keys:",
    b"x-evolution:",
    b"x-gmail-labels:",
    b"content-length:",
    b"lines:",
];

/// Bounds the memory for a file that turns out to be no message.
const LONGEST_LINE: u64 = 64 << 10;

/// Copies the other lines of the header block, and leaves `message` at its body.
pub fn copy_header_without_flags(message: &mut impl BufRead, out: &mut impl Write) -> io::Result<()> {
    let (mut line, mut is_flag) = (Vec::new(), false);
    while !matches!(&line[..], b"\n" | b"\r\n") {
        line.clear();
        if message.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)? == 0 {
            break;
        }
        if !matches!(line[0], b' ' | b'\t') {
            is_flag = FLAG_FIELDS.iter().any(|start| starts_with_ignore_case(&line, start));
        }
        if !is_flag {
            out.write_all(&line)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_is_left_out_with_its_folds_and_the_body_is_not_read() {
        let mut message = &b"X-Mozilla-Keys: a\n b\nTo: a,\n b\nSTATUS: RO\r\n\r\nStatus: paid\n"[..];
        let mut header = Vec::new();
        copy_header_without_flags(&mut message, &mut header).unwrap();
        assert_eq!((&header[..], message), (&b"To: a,\n b\n\r\n"[..], &b"Status: paid\n"[..]));
    }
}
