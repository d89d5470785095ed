//! The `From ` line that starts each message of an mbox, and how to tell it from prose that starts the same way.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::mmdf;
use crate::mime::{
    head,
    headers::{has_mail_field, starts_with_field},
    line_end, lines, starts_with_ignore_case, tail,
};

/// `From `, then a sender and a date with a time of day, a sender alone, or Thunderbird's bare `From ` and `From -`.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static FROM_LINE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?-u)^From ((-|\S+@\S+|MAILER-DAEMON)?\s*$|.*\d:\d\d.*\d{4}|.*\d{4}.*\d:\d\d)").unwrap()
});

/// A sender and a date exactly as C's `ctime` writes it, or Thunderbird's bare line with its own header below. Prose has
/// neither.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static EXACT_LINE: LazyLock<Regex> = LazyLock::new(|| {
    let dated = r"\S+( at \S+)? +[A-Z][a-z]{2} [A-Z][a-z]{2} +\d\d? \d\d:\d\d:\d\d ([-+]\d{4} )?\d{4}\r*\n";
    Regex::new(&format!(r"(?-u)^From ({dated}|-? ?\r*\nX-(Mozilla-Status|Account-Key):)")).unwrap()
});

/// The other usual forms: a sender and a date in any order, with or without seconds and a zone, or a daemon alone.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static USUAL_LINE: LazyLock<Regex> = LazyLock::new(|| {
    let sender = r#"(\S+( at \S+)?|"[^"\n]*"\S*)"#;
    let day = r"([A-Z][a-z]{2},? +)?([A-Z][a-z]{2} +\d\d?|\d\d? [A-Z][a-z]{2})";
    let (time, zone) = (r"\d\d?:\d\d(:\d\d)?", r"( +([-+]\d{4}|\(?[A-Z]{1,5}\)?))*");
    let date = format!(r"{day} +({time}{zone} +\d{{4}}|\d{{4}} +{time}){zone}( remote from \S+)?");
    Regex::new(&format!(r"(?-u)^From ({sender} +{date}|MAILER-DAEMON)[ \r]*\n")).unwrap()
});

/// An address with no date. Prose can end a line in the same way.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static UNDATED_LINE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?-u)^From \S+@\S+[ \r]*\n").unwrap());

/// The line with which git starts a patch: it has a commit id for a sender, or git's fixed date.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static PATCH_LINE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?-u)^From ([0-9a-f]{40,64} |.* Mon Sep 17 00:00:00 2001[ \r]*\n)").unwrap());

/// The ends of the names of headers in which programs keep a separator, such as Gnus's `X-From-Line`.
const SEPARATOR_FIELDS: [&[u8]; 6] = [b"-line:", b"from_:", b"mail-from:", b"unix-from:", b"unixfrom:", b"mbox-from:"];

/// No separator line is longer.
const LONGEST_LINE: usize = 256;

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
    let rest = without_earlier_separators(rest);
    // After such a line the headers may be damaged, or so long that none that we know is within the lookahead.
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
        fields.any(is_machine_field)
    }
}

fn is_machine_field(line: &[u8]) -> bool {
    MACHINE_FIELDS.iter().any(|name| starts_with_ignore_case(line, name))
}

fn is_start_of_name(line: &[u8]) -> bool {
    line.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'-')
}

/// Where on its line a separator stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    LineStart,
    /// After other text: the message before it was cut short, or someone mentions the line.
    Glued,
    /// After nothing but `>`: the mailbox quoted it, unless the message before it was cut just there.
    Quoted,
    /// At the start of a line, but it is git's line, and the message before it is not one of a series of patches.
    Patch,
}

/// `None` unless the `From ` at `at` may open a message. `bytes` starts with the message before it.
pub fn separator_at(bytes: &[u8], at: usize) -> Option<Placement> {
    let (before, candidate) = bytes.split_at(at);
    candidate.strip_prefix(b"From ")?;
    let placement = if before.ends_with(b"\n") { Placement::LineStart } else { placement_in_line(before, candidate)? };
    let is_patch = |entry| PATCH_LINE.is_match(head(entry, LONGEST_LINE));
    // A message that has been through two mailboxes has two separators.
    let is_doubled =
        || at <= LOOKAHEAD && starts_like_mbox(before) && without_separator(before).iter().all(|&it| it == b'>');
    let placement = match placement {
        _ if !is_patch(candidate) => placement,
        Placement::LineStart if is_patch(bytes) => placement,
        Placement::LineStart => Placement::Patch,
        _ => return None,
    };
    (is_separator(candidate) && !is_doubled()).then_some(placement)
}

fn placement_in_line(before: &[u8], candidate: &[u8]) -> Option<Placement> {
    let start = head(candidate, LONGEST_LINE);
    // A prefilter for prose, which spares most processes the compiling of the patterns.
    let next_line = without_earlier_separators(&start[line_end(start, 0)..]);
    let first_line = &start[..line_end(start, 0)];
    if !first_line.contains(&b':') && !starts_with_field(next_line) {
        return None;
    }
    let is_undated = !EXACT_LINE.is_match(start) && !USUAL_LINE.is_match(start);
    let mut block = lines(head(candidate, LOOKAHEAD)).take_while(|line| !line.trim_ascii().is_empty());
    if is_undated && !(UNDATED_LINE.is_match(start) && block.any(is_machine_field)) {
        return None;
    }
    let recent = tail(before, LONGEST_LINE);
    let prefix = match memchr::memrchr(b'\n', recent) {
        Some(newline) => &recent[newline + 1..],
        // Junk before the first separator.
        None if before.len() < LONGEST_LINE => return None,
        None => recent,
    };
    // In a reply, a diff or an indented example, the next line has the same mark before it.
    let is_next_line_marked =
        prefix.first().is_some_and(|mark| !mark.is_ascii_alphanumeric() && next_line.first() == Some(mark));
    let name = prefix.trim_ascii_end();
    let is_in_field = (is_undated && starts_with_field(prefix))
        || SEPARATOR_FIELDS.iter().any(|end| tail(name, end.len()).eq_ignore_ascii_case(end));
    let is_quoted = prefix.iter().all(|&byte| byte == b'>');
    (!is_next_line_marked && !is_in_field).then_some(if is_quoted { Placement::Quoted } else { Placement::Glued })
}

/// Skips the separators, quoted or not, of mailboxes that the message was in before.
fn without_earlier_separators(mut bytes: &[u8]) -> &[u8] {
    while starts_with_from_line(bytes) {
        bytes = &bytes[line_end(bytes, 0)..];
    }
    bytes
}

/// Whether the first line is a `From ` line of any form, quoted or not, and not the old spelling `From :` of a header.
fn starts_with_from_line(bytes: &[u8]) -> bool {
    let line = bytes.strip_prefix(b">").unwrap_or(bytes);
    line.starts_with(b"From ") && !starts_with_field(line)
}

/// Whether the first line is one that a mailbox puts before a message.
pub fn starts_like_mbox(bytes: &[u8]) -> bool {
    starts_with_from_line(bytes) || mmdf::after_delimiter(bytes).is_some()
}

pub fn without_separator(entry: &[u8]) -> &[u8] {
    without_earlier_separators(mmdf::after_delimiter(entry).unwrap_or(entry))
}
