//! Finds where each message of an mbox ends.
//!
//! Nearly always that is at the next separator. But some programs do not quote the `From ` lines in a message, so a
//! separator can also be content, as in an attached mailbox. Taking content for a separator cuts a message short, which
//! its reader reports. Taking a separator for content would put one person's mail inside another's, so that needs proof.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use super::separator::{LOOKAHEAD, Placement, separator_at, starts_like_mbox, without_separator};
use crate::{
    limits::{Budget, Limits},
    mime::{
        Quirks, head,
        headers::fields,
        is_blank, line_end, lines,
        part::{MimePart, PartTree},
        split::{root_headers, split},
        tail,
        transfer::Encoding,
    },
    warning::WarningCode,
};

static FROM: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b"From "));

/// How far past a separator the rest of the message before it is looked for.
const MAX_LOOKAHEAD: usize = 4 << 20;

/// Finds separators incrementally. The results do not depend on how the input is cut into chunks.
#[derive(Debug)]
pub struct Scanner {
    /// No separator of the current message starts before this.
    position: usize,
    /// The start of the current message is gone. See [`Self::discard_start`].
    is_start_discarded: bool,
    may_hold_another: bool,
    /// How many more bytes may be examined to prove that a separator is content. This keeps the cost linear.
    scan_budget: usize,
}

impl Default for Scanner {
    fn default() -> Self {
        Self { position: 0, is_start_discarded: false, may_hold_another: false, scan_budget: 8 * MAX_LOOKAHEAD }
    }
}

impl Scanner {
    /// Where the next message starts. `bytes` starts with the current one, and `is_at_eof` if no more will come.
    /// After `None`, call again with more bytes; after an offset, with the bytes from there on.
    pub fn next_message(&mut self, bytes: &[u8], is_at_eof: bool) -> Option<usize> {
        loop {
            let Some(at) = FROM.find(bytes.get(self.position..)?).map(|found| self.position + found) else {
                self.position = self.position.max(bytes.len().saturating_sub(FROM.needle().len()));
                return None;
            };
            self.position = at;
            if !is_at_eof && bytes.len() - at < LOOKAHEAD {
                return None;
            }
            let Some(placement) = separator_at(bytes, at) else {
                self.position = at + 1;
                continue;
            };
            let (message, ahead) = bytes.split_at(at);
            let may_examine = !self.is_start_discarded && self.scan_budget >= at;
            let is_open = may_examine && may_be_open(message);
            let lookahead = self.scan_budget.min(MAX_LOOKAHEAD);
            if is_open && !is_at_eof && ahead.len() < lookahead {
                return None;
            }
            let ahead = head(ahead, if is_open { lookahead } else { LOOKAHEAD });
            let content_length = match placement {
                Placement::LineStart if is_open => self.content_length(without_separator(message), ahead),
                Placement::LineStart => None,
                _ if may_examine => self.mid_line_content_length(without_separator(message), ahead, placement, is_open),
                _ => (placement == Placement::Quoted).then(|| self.assume_content()),
            };
            if let Some(length) = content_length {
                self.position = at + length;
                continue;
            }
            (self.position, self.is_start_discarded) = (0, false);
            self.scan_budget = self.scan_budget.saturating_add(at.saturating_mul(4));
            return Some(at);
        }
    }

    /// Whether the message that was just passed has a separator that was taken for content, and yet may not be.
    pub fn take_may_hold_another(&mut self) -> bool {
        std::mem::take(&mut self.may_hold_another)
    }

    /// How many bytes are known to belong to the current message.
    pub fn position(&self) -> usize {
        self.position
    }

    /// For a message that is too large to hold. Returns how many bytes of its start the caller must drop.
    pub fn discard_start(&mut self) -> usize {
        let count = self.position.saturating_sub(LOOKAHEAD);
        self.position -= count;
        self.is_start_discarded = true;
        count
    }

    /// Notes that a separator is taken for content with no proof. Returns how far to skip.
    fn assume_content(&mut self) -> usize {
        self.may_hold_another = true;
        1
    }

    /// For a separator in mid-line at the start of `ahead`: how many bytes of `ahead` are content of `message`, or
    /// `None` if it starts a new message. `is_open` if `message` is a multipart that has not closed.
    fn mid_line_content_length(
        &mut self,
        message: &[u8],
        ahead: &[u8],
        placement: Placement,
        is_open: bool,
    ) -> Option<usize> {
        self.scan_budget = self.scan_budget.saturating_sub(message.len());
        if message.last().is_some_and(u8::is_ascii_whitespace) && header_block(message).len() == message.len() {
            // It may be the value of a header, unless the headers start over after it.
            let next_block = header_block(head(&ahead[line_end(ahead, 0)..], LOOKAHEAD));
            let names: Vec<_> = fields(next_block).map(|field| field.name).take(64).collect();
            let starts_over =
                fields(message).any(|field| names.iter().any(|name| name.eq_ignore_ascii_case(field.name)));
            return (!starts_over).then(|| self.assume_content());
        }
        if !is_open {
            return (placement == Placement::Quoted).then(|| self.assume_content());
        }
        // The proof is that the multipart goes on before any other message starts.
        let boundary = root_boundary(message)?;
        let part_end = delimiters(ahead, &boundary).next().map(|(start, _)| start);
        self.scan_budget = self.scan_budget.saturating_sub(part_end.unwrap_or(ahead.len()));
        let part = &ahead[..part_end?];
        let has_separator =
            FROM.find_iter(part).any(|at| at > 0 && separator_at(ahead, at) == Some(Placement::LineStart));
        (!has_separator && !is_declared(part, &boundary)).then_some(part.len())
    }

    /// If the separator at the start of `ahead` is inside a part of `message`, how much of `ahead` that part takes.
    fn content_length(&mut self, message: &[u8], ahead: &[u8]) -> Option<usize> {
        self.scan_budget = self.scan_budget.saturating_sub(message.len());
        let tree = split(message, Quirks::NONE, &Budget::new(Limits::default()), 0).ok()?;
        let (part, boundary) = open_part(&tree)?;

        self.scan_budget = self.scan_budget.saturating_sub(ahead.len());
        let mut delimiters = delimiters(ahead, boundary).peekable();
        let &(part_end, is_last_part) = delimiters.peek()?;
        let (message_end, _) = delimiters.find(|&(_, closes)| closes)?;
        let starts_message = |at| separator_at(ahead, at).is_some_and(|placement| placement != Placement::Quoted);
        let separators = FROM.find_iter(&ahead[..message_end]).filter(|&at| at == 0 || starts_message(at));
        let starts: Vec<_> = separators.chain([message_end]).collect();
        // All messages of some senders have one boundary, and a bounce quotes a message with its headers.
        let has_same_boundary = |ends: &[usize]| root_boundary(&ahead[ends[0]..ends[1]]).as_deref() == Some(boundary);
        if starts.windows(2).any(has_same_boundary) || is_declared(&ahead[..message_end], boundary) {
            return None;
        }
        let is_file = part.filename().is_some() || part.has_disposition("attachment") || is_mail_type(part);
        let has_one_separator = starts.get(1).is_none_or(|&next| next >= part_end);
        let is_mailbox = is_file && (is_blank(part.body) || starts_like_mbox(part.body));
        // In text that no part follows, a wrong split would cost no file.
        let is_content = is_mailbox || (has_one_separator && (is_file || !is_last_part));
        self.may_hold_another |= is_content && !(is_mailbox && has_one_separator);
        is_content.then_some(part_end)
    }
}

/// A prefilter that spares most messages the split. False if it is no multipart, or ends with its closing delimiter.
fn may_be_open(entry: &[u8]) -> bool {
    let is_closed = |boundary| memmem::rfind(tail(entry, LOOKAHEAD), format!("\n--{boundary}--").as_bytes()).is_some();
    root_boundary(entry).is_some_and(|boundary| !is_closed(boundary))
}

/// Whether `bytes` starts with no separator, and yet one follows the closing delimiter of its first message.
pub fn continues_after_end(bytes: &[u8]) -> bool {
    let end = root_boundary(bytes).and_then(|boundary| memmem::find(bytes, format!("\n--{boundary}--").as_bytes()));
    let starts_message = |at| separator_at(bytes, at).is_some_and(|placement| placement != Placement::Quoted);
    end.is_some_and(|end| FROM.find_iter(&bytes[end..]).any(|at| starts_message(end + at)))
}

/// The lines before the first blank one.
fn header_block(message: &[u8]) -> &[u8] {
    &message[..lines(message).take_while(|line| !matches!(*line, b"\n" | b"\r\n")).map(<[u8]>::len).sum()]
}

fn root_boundary(entry: &[u8]) -> Option<String> {
    let root = root_headers(without_separator(entry), Quirks::NONE, &Budget::new(Limits::default())).ok()?;
    root.type_param("boundary").map(|boundary| boundary.trim_end().to_owned()).filter(|boundary| !boundary.is_empty())
}

/// The part in which the message breaks off, if a separator can be content there, and the outermost boundary.
fn open_part<'t, 'a>(tree: &'t PartTree<'a>) -> Option<(&'t MimePart<'a>, &'t str)> {
    tree.warnings.iter().find(|warning| warning.code == WarningCode::Truncated)?;
    let part =
        tree.parts.last().filter(|part| part.ends_input && part.has_body && part.encoding != Encoding::Base64)?;
    Some((part, tree.root().boundary.as_deref()?))
}

fn is_mail_type(part: &MimePart<'_>) -> bool {
    part.media_type.starts_with("message/") || part.media_type == "application/mbox"
}

/// Where each delimiter line of `boundary` starts, and whether it is the closing one.
fn delimiters<'a>(bytes: &'a [u8], boundary: &'a str) -> impl Iterator<Item = (usize, bool)> {
    let mut end = 0;
    lines(bytes).filter_map(move |line| {
        end += line.len();
        let after = line.strip_prefix(b"--")?.strip_prefix(boundary.as_bytes())?.trim_ascii_end();
        matches!(after, b"" | b"--").then_some((end - line.len(), !after.is_empty()))
    })
}

/// Whether `bytes` has the boundary as the value of a parameter.
fn is_declared(bytes: &[u8], boundary: &str) -> bool {
    memmem::find_iter(bytes, boundary).any(|at| {
        let before = tail(&bytes[..at], 32).trim_ascii_end();
        let before = before.strip_suffix(b"\"").unwrap_or(before).trim_ascii_end().strip_suffix(b"=");
        before.is_some_and(|name| tail(name.trim_ascii_end(), 8).eq_ignore_ascii_case(b"boundary"))
    })
}
