//! Finds where each message of an mbox ends.
//!
//! Nearly always that is at the next separator. But some programs do not quote the `From ` lines in a message, so a
//! separator can also be content, as in an attached mailbox. Taking content for a separator cuts a message short, which
//! its reader reports. Taking a separator for content would put one person's mail inside another's, so that needs proof.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use super::{
    epilogue::EpilogueSearch,
    mmdf,
    root::{boundary_of, delimiters, header_block, is_declared, root_boundary, root_of},
    separator::{LOOKAHEAD, Placement, separator_at, starts_like_mbox, without_separator},
};
use crate::{
    limits::{Budget, Limits},
    mime::{
        Quirks,
        base64::is_all_symbols,
        head,
        headers::fields,
        is_blank, line_end,
        part::{MimePart, PartTree},
        split::split,
        tail,
        transfer::Encoding,
    },
    warning::WarningCode,
};

/// The start of a separator, and of a From field.
pub(super) static FROM: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b"From"));
static MMDF: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(mmdf::DELIMITER));

/// How far past a separator the rest of the message before it is looked for.
const MAX_LOOKAHEAD: usize = 4 << 20;

/// The shortest usual line of base64.
const BASE64_LINE: usize = 60;

enum SeparatorVerdict {
    Separator,
    /// This many bytes, from the separator on, belong to the current message.
    Content(usize),
}

/// Finds separators incrementally. The results do not depend on how the input is cut into chunks.
#[derive(Debug)]
pub struct Scanner {
    /// No separator of the current message starts before this.
    position: usize,
    /// The start of the current message is gone. See [`Self::discard_start`].
    is_start_discarded: bool,
    is_mmdf: bool,
    epilogue: EpilogueSearch,
    is_in_doubt: bool,
    is_next_in_doubt: bool,
    /// How many more bytes may be examined to prove that a separator is content. This keeps the cost linear.
    scan_budget: usize,
}

impl Default for Scanner {
    fn default() -> Self {
        let (position, is_start_discarded, is_mmdf, epilogue, is_in_doubt, is_next_in_doubt) = Default::default();
        let scan_budget = 8 * MAX_LOOKAHEAD;
        Self { position, is_start_discarded, is_mmdf, epilogue, is_in_doubt, is_next_in_doubt, scan_budget }
    }
}

impl Scanner {
    /// Where the next message starts. `bytes` starts with the current one, and `is_at_eof` if no more will come.
    /// After `None`, call again with more bytes; after an offset, with the bytes from there on.
    pub fn next_message(&mut self, bytes: &[u8], is_at_eof: bool) -> Option<usize> {
        if !self.is_start_discarded {
            self.is_mmdf = mmdf::after_delimiter(bytes).is_some();
        }
        let finder = if self.is_mmdf { &MMDF } else { &FROM };
        let next = loop {
            let Some(at) = finder.find(bytes.get(self.position..)?).map(|found| self.position + found) else {
                self.position = self.position.max(bytes.len().saturating_sub(finder.needle().len()));
                return None;
            };
            self.position = at;
            if !is_at_eof && bytes.len() - at < LOOKAHEAD {
                return None;
            }
            if self.is_mmdf {
                if mmdf::opens_next(bytes, at) {
                    break at;
                }
                self.position += 1;
            } else if let Some(placement) = separator_at(bytes, at) {
                match self.judge(bytes, at, placement, is_at_eof)? {
                    SeparatorVerdict::Content(length) => self.position += length,
                    SeparatorVerdict::Separator => break at,
                }
            } else if !self.is_start_discarded
                && let Some(start) = self.epilogue.message_around(bytes, at)
            {
                // No mailbox quotes such an epilogue, so the first sender may have written it.
                self.assume_separator();
                break start;
            } else {
                self.position += 1;
            }
        };
        (self.position, self.is_start_discarded, self.epilogue) = Default::default();
        self.scan_budget = self.scan_budget.saturating_add(next.saturating_mul(4));
        Some(next)
    }

    /// Whether the message that was just passed starts, ends or goes on at a line whose meaning was only assumed.
    pub fn take_doubt(&mut self) -> bool {
        std::mem::replace(&mut self.is_in_doubt, std::mem::take(&mut self.is_next_in_doubt))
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

    /// Takes a separator for content with no proof.
    fn assume_content(&mut self) -> SeparatorVerdict {
        self.is_in_doubt = true;
        SeparatorVerdict::Content(1)
    }

    /// Starts a message with no proof, which leaves both it and the one before it in doubt.
    fn assume_separator(&mut self) -> SeparatorVerdict {
        (self.is_in_doubt, self.is_next_in_doubt) = (true, true);
        SeparatorVerdict::Separator
    }

    /// What the separator at `at` is. `None` if it takes more bytes to tell.
    fn judge(&mut self, bytes: &[u8], at: usize, placement: Placement, is_at_eof: bool) -> Option<SeparatorVerdict> {
        let (entry, ahead) = bytes.split_at(at);
        let may_examine = !self.is_start_discarded && self.scan_budget >= at;
        let root = may_examine.then(|| root_of(entry)).flatten();
        let closes = |boundary| memmem::rfind(tail(entry, LOOKAHEAD), format!("\n--{boundary}--").as_bytes()).is_some();
        // `None` if it is no multipart. This spares most messages the split.
        let is_closed = root.as_ref().and_then(boundary_of).map(closes);
        let is_open = is_closed == Some(false);
        let looks_far = placement != Placement::Patch && (is_open || placement == Placement::Glued);
        let lookahead = if looks_far { self.scan_budget.min(MAX_LOOKAHEAD) } else { LOOKAHEAD };
        if !is_at_eof && ahead.len() < lookahead {
            return None;
        }
        let header_bytes = root.as_ref().map_or(if may_examine { at } else { 0 }, |root| root.header_block.len());
        self.scan_budget = self.scan_budget.saturating_sub(header_bytes);
        let ends_input = ahead.len() < lookahead;
        let (message, ahead) = (without_separator(entry), head(ahead, lookahead));
        let starts_body = |root: &MimePart<'_>| matches!(&message[root.header_block.len()..], b"\n" | b"\r\n");
        Some(match placement {
            Placement::Patch if is_closed == Some(true) => SeparatorVerdict::Separator,
            Placement::Patch => SeparatorVerdict::Content(1),
            Placement::LineStart if is_open => {
                self.judge_in_part(message, ahead).unwrap_or(SeparatorVerdict::Separator)
            }
            Placement::LineStart if root.is_some_and(|root| is_mail_type(&root) && starts_body(&root)) => {
                SeparatorVerdict::Content(1)
            }
            Placement::LineStart => SeparatorVerdict::Separator,
            _ if may_examine => self.judge_mid_line(message, ahead, placement, is_open, ends_input),
            Placement::Quoted => self.assume_content(),
            Placement::Glued => self.assume_separator(),
        })
    }

    /// For a separator in mid-line, between `message` and `ahead`. `is_open` if `message` is a multipart that has not
    /// closed, and `ends_input` if nothing follows `ahead`.
    fn judge_mid_line(
        &mut self,
        message: &[u8],
        ahead: &[u8],
        placement: Placement,
        is_open: bool,
        ends_input: bool,
    ) -> SeparatorVerdict {
        self.scan_budget = self.scan_budget.saturating_sub(message.len());
        let follows_space = message.last().is_some_and(u8::is_ascii_whitespace);
        if follows_space && header_block(message).len() == message.len() {
            // It may be the value of a header, unless the headers start over after it.
            let next_block = header_block(head(&ahead[line_end(ahead, 0)..], LOOKAHEAD));
            let names: Vec<_> = fields(next_block).map(|field| field.name).take(64).collect();
            let starts_over =
                fields(message).any(|field| names.iter().any(|name| name.eq_ignore_ascii_case(field.name)));
            return if starts_over { self.assume_separator() } else { self.assume_content() };
        }
        if is_open {
            return self.rest_of_part(message, ahead).map_or(SeparatorVerdict::Separator, SeparatorVerdict::Content);
        }
        if placement == Placement::Quoted || (follows_space && ends_input && self.is_end_of_saved_message(ahead)) {
            self.assume_content()
        } else {
            self.assume_separator()
        }
    }

    /// Whether `rest`, the end of the input, is more likely text of one saved message than an entry of its own. A
    /// mailbox puts a blank line after each entry, and a sender who quotes a message seldom quotes its parts.
    fn is_end_of_saved_message(&mut self, rest: &[u8]) -> bool {
        self.scan_budget = self.scan_budget.saturating_sub(rest.len());
        let may_have_file = |root: MimePart<'_>| boundary_of(&root).is_some() || root.filename().is_some();
        !matches!(rest, [.., b'\n', b'\n'] | [.., b'\n', b'\r', b'\n'])
            && !root_of(rest).is_none_or(may_have_file)
            && !has_line_start_separator(rest, rest.len())
    }

    /// How much of `ahead` is the rest of the open part of `message`, if it can be proved to be.
    fn rest_of_part(&mut self, message: &[u8], ahead: &[u8]) -> Option<usize> {
        // The proof is that the multipart goes on before any other message starts.
        let boundary = root_boundary(message)?;
        let part_end = delimiters(ahead, &boundary).next().map(|(start, _)| start);
        self.scan_budget = self.scan_budget.saturating_sub(part_end.unwrap_or(ahead.len()));
        let part = &ahead[..part_end?];
        (!has_line_start_separator(ahead, part.len()) && !is_declared(part, &boundary)).then_some(part.len())
    }

    /// For a separator at the start of a line, between `message` and `ahead`. `None` unless the multipart goes on.
    fn judge_in_part(&mut self, message: &[u8], ahead: &[u8]) -> Option<SeparatorVerdict> {
        self.scan_budget = self.scan_budget.saturating_sub(message.len());
        let tree = split(message, Quirks::NONE, &Budget::new(Limits::default()), 0).ok()?;
        let (part, boundary) = open_part(&tree)?;

        self.scan_budget = self.scan_budget.saturating_sub(ahead.len());
        let mut delimiters = delimiters(ahead, boundary).peekable();
        let &(part_end, _) = delimiters.peek()?;
        let (message_end, _) = delimiters.find(|&(_, closes)| closes)?;
        let starts_message = |at| matches!(separator_at(ahead, at), Some(Placement::LineStart | Placement::Glued));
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
        // Text seldom has a whole line of base64 just before a quoted message.
        let last_line = part.body.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let seems_cut = last_line.len() >= BASE64_LINE && is_all_symbols(last_line);
        if !is_mailbox && (!has_one_separator || seems_cut) {
            return Some(self.assume_separator());
        }
        self.is_in_doubt |= !(is_mailbox && has_one_separator);
        Some(SeparatorVerdict::Content(part_end))
    }
}

/// Whether a line other than the first, and before `end`, is a separator.
fn has_line_start_separator(bytes: &[u8], end: usize) -> bool {
    FROM.find_iter(&bytes[..end]).any(|at| at > 0 && separator_at(bytes, at) == Some(Placement::LineStart))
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
