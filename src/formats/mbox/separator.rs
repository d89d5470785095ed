//! The `From ` line that starts each message of an mbox, and how to tell it from prose that starts the same way.

use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::mime::{
    head,
    headers::{has_mail_field, starts_with_field},
    line_end, lines, starts_with_ignore_case,
};

/// `From `, then a sender and a date with a time of day, a sender alone, or Thunderbird's bare `From ` and `From -`.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static FROM_LINE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?-u)^From ((-|\S+@\S+|MAILER-DAEMON)?\s*$|.*\d:\d\d.*\d{4}|.*\d{4}.*\d:\d\d)").unwrap()
});

/// A sender and a date exactly as C's `ctime` writes it, which prose does not have.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static EXACT_LINE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?-u)^From \S+ +[A-Z][a-z]{2} [A-Z][a-z]{2} +\d\d? \d\d:\d\d:\d\d ([-+]\d{4} )?\d{4}\r*\n").unwrap()
});

/// How the line ends with which git starts a patch.
const GIT_DATE: &[u8] = b" Mon Sep 17 00:00:00 2001";

/// Headers that software writes, and a person who quotes a message does not.
const MACHINE_FIELDS: [&[u8]; 7] = [
    b"received:",
    b"return-path:",
    b"delivered-to:",
    b"message-id:",
    b"mime-version:",
    b"x-mozilla-status:",
    b"x-gm-thrid:",
];

/// How far [`is_separator`] looks.
pub const LOOKAHEAD: usize = 4096;

/// Whether `bytes` starts with the line that opens a message. A body line that begins with "From " is told apart by
/// its form, and by what follows it.
pub fn is_separator(bytes: &[u8]) -> bool {
    if !bytes.starts_with(b"From ") {
        return false;
    }
    let bytes = head(bytes, LOOKAHEAD);
    let (line, rest) = bytes.split_at(line_end(bytes, 0));
    let rest = without_quoted_separators(rest);
    // After such a line the headers may be damaged, or so long that none that we know is in sight.
    if EXACT_LINE.is_match(line) {
        let mut block = lines(rest.trim_ascii_start());
        let is_end = |line: &[u8]| line.trim_ascii().is_empty() || line.starts_with(b"From ");
        match block.find(|line| is_end(line) || (starts_with_field(line) && has_mail_field(line))) {
            Some(line) if !is_end(line) => return true,
            None if bytes.len() == LOOKAHEAD => return starts_with_field(rest),
            // The mailbox breaks off here, before the first such header.
            None if lines(rest).all(|line| starts_with_field(line) || is_start_of_name(line)) => return true,
            _ => {}
        }
    }
    if !starts_with_field(rest) {
        return false;
    }
    let is_folded = |line: &[u8]| matches!(line, [b' ' | b'\t', ..]);
    let mut fields = lines(rest)
        .take_while(|line| !line.starts_with(b"From ") && (is_folded(line) || starts_with_field(line)))
        .filter(|line| !is_folded(line));
    if FROM_LINE.is_match(line) {
        fields.enumerate().any(|(at, field)| at == 2 || has_mail_field(field) || starts_with_ignore_case(field, b"x-"))
    } else {
        fields.any(|field| MACHINE_FIELDS.iter().any(|name| starts_with_ignore_case(field, name)))
    }
}

fn is_start_of_name(line: &[u8]) -> bool {
    line.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'-')
}

/// Whether the `From ` at `at` opens a message. `bytes` starts with the message before it.
pub fn separates(bytes: &[u8], at: usize) -> bool {
    let is_patch = |entry: &[u8]| entry[..line_end(head(entry, 256), 0)].trim_ascii_end().ends_with(GIT_DATE);
    let is_in_place = match bytes[..at] {
        [.., b'\n'] => true,
        // A line that is quoted, mentioned or part of a diff.
        [.., b'>' | b' ' | b'\t' | b':' | b'"'] | [.., b'\n', b'+' | b'-'] => false,
        // Junk before the first separator.
        ref before if before.len() < 256 && !before.contains(&b'\n') => false,
        // The message before it was cut short, or two files were joined.
        _ => EXACT_LINE.is_match(head(&bytes[at..], 256)),
    };
    // A patch starts a message only in a series of patches.
    is_in_place && is_separator(&bytes[at..]) && (!is_patch(&bytes[at..]) || is_patch(bytes))
}

/// A message that has been through two mailboxes starts with the first one's separator, quoted.
fn without_quoted_separators(mut bytes: &[u8]) -> &[u8] {
    while bytes.starts_with(b">From ") {
        bytes = &bytes[line_end(bytes, 0)..];
    }
    bytes
}

/// Whether the first line is a separator of any form, and not the old spelling `From :` of a header.
pub fn starts_like_mbox(bytes: &[u8]) -> bool {
    bytes.starts_with(b"From ") && !starts_with_field(bytes)
}

pub fn without_separator(entry: &[u8]) -> &[u8] {
    if starts_like_mbox(entry) { without_quoted_separators(&entry[line_end(entry, 0)..]) } else { entry }
}
