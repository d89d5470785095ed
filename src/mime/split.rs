//! Splits a message into parts, in one pass and with no recursion. It enforces the limits and copies no body.
//!
//! mail-parser has a part tree too, but on irregular mail it loses files that email-attachment-extractor returns: with
//! two Content-Type headers, a boundary with a trailing space, a stray CR before a delimiter, or a line that only
//! starts like a delimiter. No option changes that, and it has no limit on headers. A property test holds this
//! splitter to mail-parser's tree on well-formed mail.

mod boundaries;
mod repair;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use boundaries::{Boundaries, Delimiter};
use memchr::memmem::Finder;

use super::{
    Dialect, is_space, line_end,
    part::{Kind, Message, Part},
    transfer::Encoding,
};
use crate::{
    error::Result,
    limits::Budget,
    pace::{self, Odometer},
    warning::{Code, Warning},
};

/// A guessed boundary costs a second scan of the body, so one message gets only a few.
const MAX_GUESSES: usize = 4;

static DASHES: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new(b"--"));

/// `depth` is that of the root: 0, or more for a message that came out of another.
pub fn split<'a>(raw: &'a [u8], dialect: Dialect, budget: &Budget, depth: usize) -> Result<Message<'a>> {
    let mut splitter = Splitter::new(raw, dialect, budget, depth);
    let mut next = Some(Start { at: 0, parent: None });
    while let Some(start) = next {
        next = splitter.read_part(start)?;
    }
    Ok(splitter.finish())
}

/// The root alone, with no look at its body.
pub fn root_headers<'a>(raw: &'a [u8], dialect: Dialect, budget: &Budget) -> Result<Part<'a>> {
    let (end, _) = Splitter::new(raw, dialect, budget, 0).find_headers_end(0)?;
    Ok(Part::from_headers(raw, 0..end, true, dialect))
}

struct Start {
    at: usize,
    parent: Option<usize>,
}

enum HeadersEnd {
    BlankLine { body: usize },
    Delimiter(Delimiter),
    Input,
}

struct Splitter<'a, 'b> {
    raw: &'a [u8],
    dialect: Dialect,
    budget: &'b Budget,
    root_depth: usize,
    parts: Vec<Part<'a>>,
    warnings: Vec<Warning>,
    boundaries: Boundaries,
    guesses: usize,
    odometer: Odometer,
}

impl<'a, 'b> Splitter<'a, 'b> {
    fn new(raw: &'a [u8], dialect: Dialect, budget: &'b Budget, root_depth: usize) -> Self {
        let (parts, warnings, boundaries, guesses, odometer) = Default::default();
        Self { raw, dialect, budget, root_depth, parts, warnings, boundaries, guesses, odometer }
    }

    /// Returns where the next part starts.
    fn read_part(&mut self, start: Start) -> Result<Option<Start>> {
        let depth = start.parent.map_or(self.root_depth, |parent| self.parts[parent].depth + 1);
        self.budget.add_part()?;
        self.budget.check_depth(depth)?;
        pace::checkpoint();

        let (end, mut how) = self.find_headers_end(start.at)?;
        let mut part = Part::from_headers(self.raw, start.at..end, start.parent.is_none(), self.dialect);
        if (self.dialect == Dialect::Repair || (self.dialect == Dialect::Plain && part.kind == Kind::Leaf))
            && let Some(length) = repair::content_start(&part, start.parent.is_none())
        {
            part = Part::from_headers(self.raw, start.at..start.at + length, start.parent.is_none(), self.dialect);
            how = HeadersEnd::BlankLine { body: start.at + length };
        }
        (part.parent, part.depth) = (start.parent, depth);
        let in_digest = start.parent.is_some_and(|parent| self.parts[parent].media_type == "multipart/digest");
        if self.dialect == Dialect::Repair && in_digest && part.content_type.is_none() && part.disposition.is_none() {
            part.media_type = "message/rfc822".to_owned();
        }

        let delimiter = match how {
            HeadersEnd::BlankLine { body } if self.opens(&part) => {
                (part.kind, part.has_body) = (Kind::OpenedMessage, true);
                self.parts.push(part);
                return Ok(Some(Start { at: body, parent: Some(self.parts.len() - 1) }));
            }
            HeadersEnd::BlankLine { body } => self.read_body(part, body),
            HeadersEnd::Delimiter(delimiter) => {
                self.add_headless(part, !delimiter.closes);
                Some(delimiter)
            }
            HeadersEnd::Input => {
                part.ends_input = true;
                self.add_headless(part, false);
                None
            }
        };
        Ok(self.next_start(delimiter))
    }

    fn opens(&self, part: &Part<'_>) -> bool {
        self.dialect == Dialect::Classic
            && part.media_type == "message/rfc822"
            && part.has_disposition("inline")
            && part.encoding == Encoding::Identity
    }

    fn find_headers_end(&mut self, start: usize) -> Result<(usize, HeadersEnd)> {
        let mut at = start;
        while at < self.raw.len() {
            let end = line_end(self.raw, at);
            if matches!(&self.raw[at..end], b"\n" | b"\r\n") {
                return Ok((at, HeadersEnd::BlankLine { body: end }));
            }
            if let Some(delimiter) = self.boundaries.delimiter(self.raw, at..end) {
                return Ok((at, HeadersEnd::Delimiter(delimiter)));
            }
            self.budget.check_headers(end - start)?;
            self.odometer.reach(end);
            at = end;
        }
        Ok((at, HeadersEnd::Input))
    }

    /// Adds a part whose headers no blank line ends.
    fn add_headless(&mut self, mut part: Part<'a>, next_part_follows: bool) {
        if self.dialect == Dialect::Classic && next_part_follows {
            if !part.header_block.is_empty() {
                self.warn(Code::PartWithoutBody, "A part was skipped, as no blank line follows its headers.");
            }
            return;
        }
        if self.dialect != Dialect::Classic && part.parent.is_some() {
            let block = part.header_block;
            if block.is_empty() {
                return;
            }
            let (header_block, body) = repair::leading_headers(block);
            if !body.is_empty() {
                // What looks like a header in the content says nothing about it.
                let headed = Part::from_headers(header_block, 0..header_block.len(), false, self.dialect);
                let Part { parent, depth, ends_input, .. } = part;
                part = Part { parent, depth, ends_input, body: without_line_end(body), has_body: true, ..headed };
            }
        }
        self.parts.push(part);
    }

    /// Returns the delimiter that ends the body.
    fn read_body(&mut self, mut part: Part<'a>, start: usize) -> Option<Delimiter> {
        let index = self.parts.len();
        part.has_body = true;
        part.boundary = self.declared_boundary(&part);
        if let Some(boundary) = &part.boundary {
            self.boundaries.open(boundary, index);
        }
        let mut delimiter = self.find_delimiter(start);

        if part.kind == Kind::Multipart && delimiter.as_ref().is_none_or(|found| found.owner != index) {
            let body = &self.raw[start..delimiter.as_ref().map_or(self.raw.len(), |found| found.line.start)];
            if let Some(boundary) = repair::guess_boundary(body).filter(|_| self.may_guess()) {
                self.boundaries.close(index);
                self.boundaries.open(&boundary, index);
                part.boundary = Some(boundary);
                delimiter = self.find_delimiter(start);
            } else if !body.trim_ascii().is_empty() {
                self.warn(
                    Code::BoundaryNotFound,
                    "A multipart was not read, as its boundary is missing or never appears.",
                );
            }
        }

        part.ends_input = delimiter.is_none();
        part.body = match &delimiter {
            None => &self.raw[start..],
            Some(found) => {
                let body = &self.raw[start..found.line.start];
                let keeps_line_end =
                    self.dialect == Dialect::Classic && !found.closes && matches!(body, b"\n" | b"\r\n");
                if keeps_line_end { body } else { without_line_end(body) }
            }
        };
        self.parts.push(part);
        delimiter
    }

    fn declared_boundary(&self, part: &Part<'_>) -> Option<String> {
        let mut boundary = part.type_param("boundary")?;
        boundary.truncate(boundary.trim_end_matches(is_space).len());
        let counts = match self.dialect {
            Dialect::Classic => boundary.is_ascii(),
            Dialect::Plain => part.kind == Kind::Multipart,
            Dialect::Repair => part.kind == Kind::Multipart || part.media_type == "text/plain",
        };
        (counts && !boundary.is_empty()).then_some(boundary)
    }

    /// `from` is the start of a line.
    fn find_delimiter(&mut self, mut from: usize) -> Option<Delimiter> {
        if self.boundaries.is_empty() {
            return None;
        }
        loop {
            let dashes = pace::find(&DASHES, self.raw, from)?;
            let start = dashes - usize::from(dashes > from && self.raw[dashes - 1] == b'\r');
            let end = line_end(self.raw, dashes);
            if (start == from || self.raw[start - 1] == b'\n')
                && let Some(delimiter) = self.boundaries.delimiter(self.raw, start..end)
            {
                return Some(delimiter);
            }
            self.odometer.reach(end);
            from = end;
        }
    }

    /// Follows closing delimiters, and skips their epilogues, up to one that starts a part.
    fn next_start(&mut self, mut found: Option<Delimiter>) -> Option<Start> {
        loop {
            let delimiter = found?;
            if !delimiter.closes {
                self.boundaries.start_part(delimiter.owner);
                return Some(Start { at: delimiter.line.end, parent: Some(delimiter.owner) });
            }
            self.boundaries.close(delimiter.owner);
            found = self.find_delimiter(delimiter.line.end);

            let epilogue = &self.raw[delimiter.line.end..found.as_ref().map_or(self.raw.len(), |next| next.line.start)];
            match repair::guess_boundary(epilogue) {
                Some(boundary) if self.may_guess() => {
                    let doubt =
                        "Parts that follow a closing delimiter were read. The part before them may be cut short.";
                    self.warn(Code::PartsAfterEnd, doubt);
                    self.boundaries.open(&boundary, delimiter.owner);
                    found = self.find_delimiter(delimiter.line.end);
                }
                Some(_) => self.warn(Code::PartsAfterEnd, "Parts that follow a closing delimiter were not read."),
                None => {}
            }
        }
    }

    fn may_guess(&mut self) -> bool {
        self.guesses += 1;
        self.dialect == Dialect::Repair && self.guesses <= MAX_GUESSES
    }

    fn warn(&mut self, code: Code, message: &str) {
        if self.warnings.iter().all(|warning| warning.code != code) {
            self.warnings.push(code.warn(message));
        }
    }

    fn finish(mut self) -> Message<'a> {
        if self.boundaries.awaits_close() {
            self.warn(Code::Truncated, "The message ends before its closing delimiter, so it may have been cut short.");
        }
        Message { parts: self.parts, warnings: self.warnings }
    }
}

fn without_line_end(body: &[u8]) -> &[u8] {
    body.strip_suffix(b"\r\n").or(body.strip_suffix(b"\n")).unwrap_or(body)
}
