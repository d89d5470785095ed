//! MMDF, the variant of mbox that has a line of four Control-A before and after each message.

use crate::mime::line_end;

pub const DELIMITER: &[u8] = b"\x01\x01\x01\x01";

/// Whether the delimiter at `at` opens a message other than the first, and does not close one.
pub fn opens_next(bytes: &[u8], at: usize) -> bool {
    bytes[..at].ends_with(b"\n")
        && after_delimiter(&bytes[at..]).and_then(<[u8]>::first).is_some_and(u8::is_ascii_graphic)
}

/// What follows the first line, if that is a delimiter.
pub fn after_delimiter(bytes: &[u8]) -> Option<&[u8]> {
    let rest = bytes.strip_prefix(DELIMITER)?;
    matches!(rest, [b'\n', ..] | [b'\r', b'\n', ..]).then(|| &rest[line_end(rest, 0)..])
}

pub fn without_closing_delimiter(entry: &[u8]) -> &[u8] {
    after_delimiter(entry).and_then(|_| entry.trim_ascii_end().strip_suffix(DELIMITER)).unwrap_or(entry)
}
