//! Splits a message into parts, in one pass and with no recursion. It enforces the limits and copies no body.
//!
//! mail-parser has a part tree too, but on irregular mail it loses files that email-attachment-extractor returns: with
//! two Content-Type headers, a boundary with a trailing space, a stray CR before a delimiter, or a line that only
//! starts like a delimiter. No option changes that, and it has no limit on headers. A property test holds this
//! splitter to mail-parser's tree on well-formed mail.

mod boundaries;
mod gaps;
mod repair;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use boundaries::{Boundaries, Delimiter};
use memchr::memmem::Finder;
pub use repair::starts_message;

use super::{
    part::{MimePart, PartKind, PartTree},
    quirks::Quirks,
    text::{is_blank, is_space, line_end},
    transfer::Encoding,
};
use crate::{
    error::Result,
    limits::{Budget, Work},
    warning::{Warning, WarningCode},
};

/// A guessed boundary costs a second scan of the body, so one message gets only a few.
const MAX_GUESSES: usize = 4;

/// The initial capacity for parts. Few messages have more, and growing the vector is slow.
const USUAL_PARTS: usize = 10;

static DASHES: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b"--"));

/// `depth` is that of the root: 0, or more for a message that came out of another.
pub fn split<'a>(raw: &'a [u8], quirks: Quirks, budget: &Budget, depth: usize) -> Result<PartTree<'a>> {
    let mut splitter = Splitter::new(raw, quirks, budget, depth);
    let mut next = Some(PartStart { at: 0, parent: None });
    while let Some(start) = next {
        next = splitter.read_part(start)?;
    }
    Ok(splitter.finish())
}

/// Parses only the root part's headers.
pub fn root_headers<'a>(raw: &'a [u8], quirks: Quirks, budget: &Budget) -> Result<MimePart<'a>> {
    Ok(Splitter::new(raw, quirks, budget, 0).find_headers(0, true, |_, _| {})?.0)
}

/// The offset at which a part starts, and the index of its parent.
struct PartStart {
    at: usize,
    parent: Option<usize>,
}

enum HeadersEnd {
    /// A blank line. This is the offset of the body.
    Body(usize),
    Delimiter(Delimiter),
    EndOfInput,
}

struct Splitter<'a, 'b> {
    raw: &'a [u8],
    quirks: Quirks,
    budget: &'b Budget,
    root_depth: usize,
    parts: Vec<MimePart<'a>>,
    warnings: Vec<Warning>,
    boundaries: Boundaries,
    guesses: usize,
}

impl<'a, 'b> Splitter<'a, 'b> {
    fn new(raw: &'a [u8], quirks: Quirks, budget: &'b Budget, root_depth: usize) -> Self {
        let (parts, warnings, boundaries, guesses) = Default::default();
        Self { raw, quirks, budget, root_depth, parts, warnings, boundaries, guesses }
    }

    /// Returns where the next part starts.
    fn read_part(&mut self, start: PartStart) -> Result<Option<PartStart>> {
        let depth = start.parent.map_or(self.root_depth, |parent| self.parts[parent].depth + 1);
        self.budget.add_part()?;
        self.budget.check_depth(depth)?;
        let (mut part, headers_end) = self.read_headers(&start)?;
        (part.parent, part.depth) = (start.parent, depth);

        let delimiter = match headers_end {
            HeadersEnd::Body(body) if self.is_message_to_open(&part) => {
                (part.kind, part.has_body) = (PartKind::OpenedMessage, true);
                self.add(part);
                return Ok(Some(PartStart { at: body, parent: Some(self.parts.len() - 1) }));
            }
            HeadersEnd::Body(body) => self.read_body(part, body)?,
            HeadersEnd::Delimiter(delimiter) => {
                self.add_without_body(part, !delimiter.closes);
                Some(delimiter)
            }
            HeadersEnd::EndOfInput => {
                part.ends_input = true;
                self.add_without_body(part, false);
                None
            }
        };
        self.next_start(delimiter)
    }

    fn read_headers(&self, start: &PartStart) -> Result<(MimePart<'a>, HeadersEnd)> {
        let is_root = start.parent.is_none();
        let mut other_line = None;
        let note_other_line = |at: usize, line: &[u8]| {
            if self.quirks.repair_missing_blank_line && other_line.is_none() && !repair::is_header(line) {
                other_line = Some(at - start.at);
            }
        };
        let (mut part, mut headers_end) = self.find_headers(start.at, is_root, note_other_line)?;
        if let Some(length) = other_line
            && repair::starts_content(&part, length, is_root, matches!(headers_end, HeadersEnd::Body(_)))
        {
            // What looks like a header in the content says nothing about it.
            part = MimePart::from_headers(&part.header_block[..length], is_root, self.quirks);
            headers_end = HeadersEnd::Body(start.at + length);
        }
        let in_digest = || start.parent.is_some_and(|parent| self.parts[parent].media_type == "multipart/digest");
        if self.quirks.digest_holds_messages && part.content_type.is_none() && in_digest() && part.filename().is_none()
        {
            part.media_type = "message/rfc822".to_owned();
        }
        if self.quirks.repair_headers
            && let HeadersEnd::Body(body) = headers_end
            && gaps::may_hold_headers(&part, &self.raw[body..])
        {
            self.budget.spend(Work::Parse, gaps::MAX_LOOKAHEAD.min(self.raw.len() - body))?;
            if let Some((headers, with_blank_line)) = gaps::recoverable_headers(&part, &self.raw[body..]) {
                let block = &self.raw[start.at..body + headers];
                self.budget.check_headers(block.len())?;
                self.budget.spend(Work::Headers, block.len())?;
                let recovered = MimePart::from_headers(block, is_root, self.quirks);
                if gaps::body_matches_recovered_headers(&part, &recovered, &self.raw[body + with_blank_line..]) {
                    (part, headers_end) = (recovered, HeadersEnd::Body(body + with_blank_line));
                }
            }
        }
        if self.quirks.repair_headers
            && part.has_several_types
            && let HeadersEnd::Body(body) = headers_end
        {
            // Where an inner part ends is not known yet, and a search of all that follows each would be quadratic.
            let end = if is_root { self.raw.len() } else { self.raw.len().min(body + gaps::MAX_LOOKAHEAD) };
            self.budget.spend(Work::Scan, end - body)?;
            part.adopt_later_multipart(&self.raw[body..end], self.quirks);
        }
        Ok((part, headers_end))
    }

    fn is_message_to_open(&self, part: &MimePart<'_>) -> bool {
        self.quirks.open_inline_messages
            && part.media_type == "message/rfc822"
            && (part.has_disposition("inline")
                || (self.quirks.open_unmarked_messages && !part.has_disposition("attachment")))
            && part.encoding == Encoding::Identity
    }

    /// The part whose headers start at `start`, and how they end. `visit_line` gets each header line and its offset.
    fn find_headers(
        &self,
        start: usize,
        is_root: bool,
        mut visit_line: impl FnMut(usize, &[u8]),
    ) -> Result<(MimePart<'a>, HeadersEnd)> {
        let (mut at, mut first_content_field) = (start, None);
        let headers_end = loop {
            let end = line_end(self.raw, at);
            match &self.raw[at..end] {
                [] => break HeadersEnd::EndOfInput,
                b"\n" | b"\r\n" => break HeadersEnd::Body(end),
                [b'-' | b'\r', ..] => {
                    self.budget.spend(Work::Scan, end - at)?;
                    if let Some(delimiter) = self.boundaries.delimiter(self.raw, at..end) {
                        break HeadersEnd::Delimiter(delimiter);
                    }
                    first_content_field.get_or_insert(start);
                }
                [b'C' | b'c', ..] => _ = first_content_field.get_or_insert(at),
                [b' ' | b'\t', ..] if at == start => first_content_field = Some(start),
                _ => {}
            }
            self.budget.check_headers(end - start)?;
            visit_line(at, &self.raw[at..end]);
            at = end;
        };
        self.budget.spend(Work::Headers, at - start)?;
        // Most headers come before the first possible `Content-` field, and need not be parsed again.
        let part = MimePart::from_headers(&self.raw[first_content_field.unwrap_or(at)..at], is_root, self.quirks);
        Ok((MimePart { header_block: &self.raw[start..at], ..part }, headers_end))
    }

    /// Adds a part whose headers run into a delimiter, or into the end of the input.
    fn add_without_body(&mut self, part: MimePart<'a>, next_part_follows: bool) {
        let is_nothing = part.header_block.is_empty() && part.parent.is_some();
        let is_skipped = if self.quirks.skip_part_without_body { next_part_follows } else { is_nothing };
        if !is_skipped {
            self.add(part);
        } else if !is_nothing {
            self.warn(WarningCode::PartWithoutBody, "A part was skipped, as no blank line follows its headers.");
        }
    }

    fn add(&mut self, mut part: MimePart<'a>) {
        if let Some(parent) = part.parent {
            self.parts[parent].has_children = true;
        }
        if part.kind == PartKind::Leaf && part.is_stored_elsewhere() {
            let why = "A part is empty, because Apple Mail stored its content outside this .partial.emlx file.";
            self.warn(WarningCode::ContentMissing, why);
            part.is_incomplete = true;
        } else if part.ends_input {
            part.is_incomplete = part.seems_cut_short(self.boundaries.awaits_close());
        }
        if self.parts.is_empty() {
            self.parts.reserve_exact(if part.kind == PartKind::Leaf { 1 } else { USUAL_PARTS });
        }
        self.parts.push(part);
    }

    /// Returns the delimiter that ends the body.
    fn read_body(&mut self, mut part: MimePart<'a>, start: usize) -> Result<Option<Delimiter>> {
        let index = self.parts.len();
        part.has_body = true;
        part.boundary = self.declared_boundary(&part);
        if let Some(boundary) = &part.boundary {
            self.boundaries.open(boundary, index);
        }
        let mut delimiter = self.find_delimiter(start)?;

        if part.kind == PartKind::Multipart && delimiter.as_ref().is_none_or(|found| found.owner != index) {
            let body = &self.raw[start..delimiter.as_ref().map_or(self.raw.len(), |found| found.line.start)];
            if let Some(boundary) = repair::guess_boundary(body, self.budget)?.filter(|_| self.may_guess()) {
                self.boundaries.close(index);
                self.boundaries.open(&boundary, index);
                part.boundary = Some(boundary);
                delimiter = self.find_delimiter(start)?;
            } else if !is_blank(body) {
                self.warn(
                    WarningCode::BoundaryNotFound,
                    "A multipart was not read, as its boundary is missing or never appears.",
                );
            }
        }

        part.ends_input = delimiter.is_none();
        part.body = match &delimiter {
            None => &self.raw[start..],
            Some(found) => {
                let body = &self.raw[start..found.line.start];
                let keeps_line_end = self.quirks.keep_lone_line_end && !found.closes && matches!(body, b"\n" | b"\r\n");
                if keeps_line_end { body } else { without_line_end(body) }
            }
        };
        self.add(part);
        Ok(delimiter)
    }

    fn declared_boundary(&self, part: &MimePart<'_>) -> Option<String> {
        let mut boundary = part.type_param("boundary")?;
        boundary.truncate(boundary.trim_end_matches(is_space).len());
        let counts = if self.quirks.split_any_type {
            boundary.is_ascii()
        } else {
            part.kind == PartKind::Multipart || (self.quirks.split_plain_text && part.media_type == "text/plain")
        };
        (counts && !boundary.is_empty()).then_some(boundary)
    }

    /// `from` is the start of a line.
    fn find_delimiter(&self, mut from: usize) -> Result<Option<Delimiter>> {
        if self.boundaries.is_empty() {
            return Ok(None);
        }
        while let Some(dashes) = find_dashes(&self.raw[from..]).map(|found| from + found) {
            let start = dashes - usize::from(dashes > from && self.raw[dashes - 1] == b'\r');
            let end = line_end(self.raw, dashes);
            self.budget.spend(Work::Scan, end - start)?;
            if (start == from || self.raw[start - 1] == b'\n')
                && let Some(delimiter) = self.boundaries.delimiter(self.raw, start..end)
            {
                return Ok(Some(delimiter));
            }
            if self.quirks.repair_glued_delimiter {
                let starts_line = start == from || self.raw[start - 1] == b'\n';
                if let Some(delimiter) = self.boundaries.glued_delimiter(self.raw, dashes..end, starts_line) {
                    return Ok(Some(delimiter));
                }
            }
            from = end;
        }
        Ok(None)
    }

    /// Follows closing delimiters, and skips their epilogues, up to one that starts a part.
    fn next_start(&mut self, mut found: Option<Delimiter>) -> Result<Option<PartStart>> {
        while let Some(delimiter) = found {
            if !delimiter.closes {
                self.boundaries.start_part(delimiter.owner);
                return Ok(Some(PartStart { at: delimiter.line.end, parent: Some(delimiter.owner) }));
            }
            self.boundaries.close(delimiter.owner);
            found = self.find_delimiter(delimiter.line.end)?;

            let epilogue = &self.raw[delimiter.line.end..found.as_ref().map_or(self.raw.len(), |next| next.line.start)];
            if starts_message(epilogue) {
                self.warn(
                    WarningCode::MultipleMessages,
                    "Another message follows a closing delimiter, and was not read.",
                );
                continue;
            }
            match repair::guess_boundary(epilogue, self.budget)? {
                Some(boundary) if self.may_guess() => {
                    let warning =
                        "Parts that follow a closing delimiter were read. The part before them may be cut short.";
                    self.warn(WarningCode::PartsAfterEnd, warning);
                    self.boundaries.open(&boundary, delimiter.owner);
                    found = self.find_delimiter(delimiter.line.end)?;
                }
                Some(_) => {
                    self.warn(WarningCode::PartsAfterEnd, "Parts that follow a closing delimiter were not read.")
                }
                None => {}
            }
        }
        Ok(None)
    }

    fn may_guess(&mut self) -> bool {
        self.guesses += 1;
        self.quirks.repair_missing_boundary && self.guesses <= MAX_GUESSES
    }

    fn warn(&mut self, code: WarningCode, message: &str) {
        if self.warnings.iter().all(|warning| warning.code != code) {
            self.warnings.push(code.warn(message));
        }
    }

    fn finish(mut self) -> PartTree<'a> {
        if self.boundaries.awaits_close() {
            self.warn(
                WarningCode::Truncated,
                "The message ends before its closing delimiter, so it may have been cut short.",
            );
        }
        PartTree { parts: self.parts, warnings: self.warnings }
    }
}

/// Finds `--`. A search for one dash is a fast prefilter, as base64 has none.
fn find_dashes(bytes: &[u8]) -> Option<usize> {
    let first = memchr::memchr(b'-', bytes)?;
    Some(first + DASHES.find(&bytes[first..])?)
}

fn without_line_end(body: &[u8]) -> &[u8] {
    body.strip_suffix(b"\r\n").or(body.strip_suffix(b"\n")).unwrap_or(body)
}
