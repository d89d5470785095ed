//! Where one message of an mbox ends and the next begins.

use std::sync::LazyLock;

use memchr::memmem::Finder;
use regex::bytes::Regex;

use super::{headers::starts_with_field, line_end};
use crate::pace;

static NEXT_FROM: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b"\nFrom "));

/// `From `, then a sender and a date with a time of day, or Thunderbird's bare `From ` and `From -`.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static FROM_LINE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?-u)^From (-?\s*$|.*\d:\d\d.*\d{4}|.*\d{4}.*\d:\d\d)").unwrap());

/// How far [`is_separator`] looks.
pub const LOOKAHEAD: usize = 4096;

/// Whether `bytes` starts with the line that opens a message. A body line that begins with "From " is told apart by
/// having no date, or no header after it.
pub fn is_separator(bytes: &[u8]) -> bool {
    if !bytes.starts_with(b"From ") {
        return false;
    }
    let bytes = &bytes[..bytes.len().min(LOOKAHEAD)];
    let (line, rest) = bytes.split_at(line_end(bytes, 0));
    FROM_LINE.is_match(line) && (starts_with_field(rest) || rest.starts_with(b">From "))
}

/// The start of the first separator line after the line that holds `from`.
pub fn next_separator(bytes: &[u8], mut from: usize) -> Option<usize> {
    let mut odometer = pace::Odometer::default();
    loop {
        from = pace::find(&NEXT_FROM, bytes, from)? + 1;
        if is_separator(&bytes[from..]) {
            return Some(from);
        }
        odometer.reach(from);
    }
}

/// Each message of `bytes` with its separator line. Input that is no mbox is one message.
pub fn messages(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let is_mbox = bytes.starts_with(b"From ");
    let mut rest = Some(bytes);
    std::iter::from_fn(move || {
        let bytes = rest?;
        let next = if is_mbox { next_separator(bytes, 0) } else { None };
        rest = next.map(|at| &bytes[at..]);
        Some(&bytes[..next.unwrap_or(bytes.len())])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_that_starts_with_from_splits_nothing() {
        let first =
            "From a@x Mon Mar  3 09:30:00 2025\nSubject: 1\n\nFrom here on\nNote: none\n\nFrom 9:30 in 2025 on\nwe\n\n";
        let second = "From - Mon Mar 03 09:31:00 2025\r\nSubject: 2\r\n\r\n";
        let mbox = format!("{first}{second}");
        assert_eq!(messages(mbox.as_bytes()).collect::<Vec<_>>(), [first.as_bytes(), second.as_bytes()]);
    }
}
