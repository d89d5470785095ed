//! Where one message of an mbox ends and the next begins.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};
use regex::bytes::Regex;

use crate::{
    limits::{Budget, Limits},
    mime::{
        Dialect,
        headers::{has_mail_field, starts_with_field},
        line_end,
        split::root_headers,
        starts_with_ignore_case,
    },
    pace,
};

static NEXT_FROM: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b"From "));
static QUOTED_FROM: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b">From "));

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

/// How far past a separator a [`Scanner`] looks for more parts of the message before it.
const PART_LOOKAHEAD: usize = 4 << 20;

/// Whether `bytes` starts with the line that opens a message. A body line that begins with "From " is told apart by
/// its form, and by what follows it.
pub fn is_separator(bytes: &[u8]) -> bool {
    if !bytes.starts_with(b"From ") {
        return false;
    }
    let bytes = &bytes[..bytes.len().min(LOOKAHEAD)];
    let (line, rest) = bytes.split_at(line_end(bytes, 0));
    let rest = without_quoted_separators(rest);
    // After such a line the headers may be damaged, or so long that none that we know is in sight.
    if EXACT_LINE.is_match(line) {
        let mut block = rest.trim_ascii_start().split_inclusive(|&byte| byte == b'\n');
        let is_end = |line: &[u8]| line.trim_ascii().is_empty() || line.starts_with(b"From ");
        match block.find(|line| is_end(line) || (starts_with_field(line) && has_mail_field(line))) {
            Some(line) if !is_end(line) => return true,
            None if bytes.len() == LOOKAHEAD => return starts_with_field(rest),
            _ => {}
        }
    }
    if !starts_with_field(rest) {
        return false;
    }
    let is_folded = |line: &[u8]| matches!(line, [b' ' | b'\t', ..]);
    let mut fields = rest
        .split_inclusive(|&byte| byte == b'\n')
        .take_while(|line| !line.starts_with(b"From ") && (is_folded(line) || starts_with_field(line)))
        .filter(|line| !is_folded(line));
    if FROM_LINE.is_match(line) {
        fields.enumerate().any(|(at, field)| at == 2 || has_mail_field(field) || starts_with_ignore_case(field, b"x-"))
    } else {
        fields.any(|field| MACHINE_FIELDS.iter().any(|name| starts_with_ignore_case(field, name)))
    }
}

/// Whether the `From ` at `at` opens a message. `bytes` starts with the message before it.
fn separates(bytes: &[u8], at: usize) -> bool {
    let is_patch =
        |entry: &[u8]| entry[..line_end(&entry[..entry.len().min(256)], 0)].trim_ascii_end().ends_with(GIT_DATE);
    let is_in_place = match bytes[..at] {
        [.., b'\n'] => true,
        // A line that is quoted, mentioned or part of a diff.
        [.., b'>' | b' ' | b'\t' | b':' | b'"'] | [.., b'\n', b'+' | b'-'] => false,
        // Junk before the first separator.
        ref before if before.len() < 256 && !before.contains(&b'\n') => false,
        // The message before it was cut short, or two files were joined.
        _ => EXACT_LINE.is_match(&bytes[at..bytes.len().min(at + 256)]),
    };
    is_in_place && is_separator(&bytes[at..]) && (!is_patch(&bytes[at..]) || is_patch(bytes))
}

/// Base64 holds no separator, so one that follows it means that the message was cut short.
fn ends_in_base64(message: &[u8]) -> bool {
    let end = message[message.len().saturating_sub(LOOKAHEAD)..].trim_ascii_end();
    let line = end.rsplit(|&byte| byte == b'\n').next().unwrap_or(end);
    (line.len() >= 20 || (line.len() >= 4 && line.ends_with(b"=")))
        && line[0] != b'='
        && line.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte))
}

/// A message that has been through two mailboxes starts with the first one's separator, quoted.
fn without_quoted_separators(mut bytes: &[u8]) -> &[u8] {
    while bytes.starts_with(b">From ") {
        bytes = &bytes[line_end(bytes, 0)..];
    }
    bytes
}

/// Finds the end of each message in turn. The answers do not depend on the pieces in which the bytes arrive.
#[derive(Debug)]
pub struct Scanner {
    /// No separator starts before this.
    position: usize,
    /// That of the message's outermost multipart, once its headers have been read.
    boundary: Option<Option<String>>,
    /// How many bytes may still be searched in vain, which keeps the cost linear.
    credit: usize,
}

impl Default for Scanner {
    fn default() -> Self {
        Self { position: 0, boundary: None, credit: 4 * PART_LOOKAHEAD }
    }
}

impl Scanner {
    /// Where the next message starts. `bytes` starts with the present one, and `is_whole` if no more will come.
    /// After `None`, call again with more bytes; after a position, with the bytes from there on.
    pub fn next_message(&mut self, bytes: &[u8], is_whole: bool) -> Option<usize> {
        let mut odometer = pace::Odometer::default();
        loop {
            let Some(at) = pace::find(&NEXT_FROM, bytes, self.position) else {
                self.position = self.position.max(bytes.len().saturating_sub(NEXT_FROM.needle().len()));
                return None;
            };
            self.position = at;
            odometer.reach(at);
            if !is_whole && bytes.len() - at < LOOKAHEAD {
                return None;
            }
            if !separates(bytes, at) {
                self.position = at + 1;
                continue;
            }
            // Some writers do not quote, and an attached patch or mailbox holds real separators.
            if let Some(boundary) = self.open_boundary(&bytes[..at]).filter(|_| !ends_in_base64(&bytes[..at])) {
                let reach = self.credit.min(PART_LOOKAHEAD);
                if !is_whole && bytes.len() - at < reach {
                    return None;
                }
                let ahead = &bytes[at..bytes.len().min(at + reach)];
                match next_delimiter(ahead, &boundary) {
                    Some(found) if !declares(&ahead[..found], &boundary) => {
                        self.position = at + found;
                        continue;
                    }
                    found => self.credit -= found.unwrap_or(ahead.len()),
                }
            }
            *self = Self { credit: self.credit.saturating_add(at.saturating_mul(4)), ..Self::default() };
            return Some(at);
        }
    }

    /// How many bytes are known to belong to the present message.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Gives up the start of the message, and returns how many bytes the caller must leave out from now on.
    pub fn forget(&mut self, bytes: &[u8]) -> usize {
        self.boundary.get_or_insert_with(|| root_boundary(bytes));
        let count = self.position.saturating_sub(LOOKAHEAD);
        self.position -= count;
        count
    }

    /// The boundary, if `message` is a multipart that does not end with its closing delimiter.
    fn open_boundary(&mut self, message: &[u8]) -> Option<String> {
        let boundary = self.boundary.get_or_insert_with(|| root_boundary(message)).as_ref()?;
        let end = &message[message.len().saturating_sub(LOOKAHEAD)..];
        memmem::rfind(end, format!("\n--{boundary}--").as_bytes()).is_none().then(|| boundary.clone())
    }
}

fn root_boundary(message: &[u8]) -> Option<String> {
    let root = root_headers(without_separator(message), Dialect::Plain, &Budget::new(Limits::default())).ok()?;
    root.type_param("boundary").filter(|boundary| (1..=256).contains(&boundary.len()))
}

fn next_delimiter(bytes: &[u8], boundary: &str) -> Option<usize> {
    let delimiter = format!("\n--{boundary}");
    let finder = Finder::new(&delimiter);
    let mut from = 0;
    loop {
        let at = pace::find(&finder, bytes, from)?;
        from = at + delimiter.len();
        if matches!(bytes[from..], [b'\r' | b'\n' | b' ' | b'\t', ..] | [b'-', b'-', ..]) {
            return Some(at);
        }
    }
}

/// Whether a later message has the same boundary, as all from some senders do.
fn declares(bytes: &[u8], boundary: &str) -> bool {
    memmem::find_iter(bytes, boundary).any(|at| matches!(bytes[..at].trim_ascii_end(), [.., b'=' | b'"' | b'\'']))
}

/// Each message of `bytes` with its separator line. Input that is no mbox is one message.
pub fn messages(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let is_mbox = bytes.starts_with(b"From ");
    let mut scanner = Scanner::default();
    let mut rest = Some(bytes);
    std::iter::from_fn(move || {
        let bytes = rest?;
        let next = if is_mbox { scanner.next_message(bytes, true) } else { None };
        rest = next.map(|at| &bytes[at..]);
        Some(&bytes[..next.unwrap_or(bytes.len())])
    })
}

/// Whether the first line is a separator of any form, and not the old spelling `From :` of a header.
pub fn starts_like_mbox(bytes: &[u8]) -> bool {
    bytes.starts_with(b"From ") && !starts_with_field(bytes)
}

fn without_separator(entry: &[u8]) -> &[u8] {
    if starts_like_mbox(entry) { without_quoted_separators(&entry[line_end(entry, 0)..]) } else { entry }
}

/// One of [`messages`] as it was before it was stored: without the separator and the blank line at the end, and with
/// one `>` less on each quoted "From " line. That is exact for mboxrd. In mboxo, a line that the sender had quoted
/// cannot be told from one that the mailbox quoted.
pub fn unescape_in_place(entry: &mut [u8]) -> &[u8] {
    let message = without_separator(entry);
    let start = entry.len() - message.len();
    let length = match message {
        [message @ .., b'\r', b'\n'] | [message @ .., b'\n'] if message.ends_with(b"\n") => message.len(),
        _ => message.len(),
    };
    let message = &mut entry[start..start + length];
    let quotes = quotes(message);
    // Quotes are mostly in the text at the start, so that moves, and the files after it stay where they are.
    for (index, &quote) in quotes.iter().enumerate().rev() {
        let from = index.checked_sub(1).map_or(0, |before| quotes[before] + 1);
        message.copy_within(from..quote, from + quotes.len() - index);
    }
    &message[quotes.len()..]
}

/// The position of the last `>` of each quoted "From " line.
fn quotes(message: &[u8]) -> Vec<usize> {
    let starts_line = |&at: &usize| message[..at].iter().rfind(|&&byte| byte != b'>') == Some(&b'\n');
    QUOTED_FROM.find_iter(message).filter(starts_line).collect()
}

#[cfg(test)]
mod tests;
