//! A body as lines. Blank ones are left out, and a picture is a line of its own with no text.

use std::{cell::OnceCell, ops::Range};

use super::{line::Line, shapes::is_gap};

/// Lines past so many are not noted, so that memory stays small. Such a body is not cut.
const MOST_LINES: usize = 200_000;

/// What a mail client says of a line through its markup.
#[derive(Debug, Clone, Copy, Default)]
pub struct LineMarks {
    /// It is the first of an element that wraps a quote or its head.
    pub starts_quote: bool,
    /// A horizontal line is drawn above it.
    pub follows_rule: bool,
    pub starts_signature: bool,
    pub in_signature: bool,
    /// In a blockquote, whether that has `type="cite"`.
    pub is_cite: Option<bool>,
}

#[derive(Debug, Default)]
pub struct OutlineLine<'b> {
    /// Its range of the body. In plain text that includes its quote marks.
    pub source: Range<usize>,
    /// How many blockquotes or `>` it stands behind.
    pub depth: usize,
    pub follows_blank: bool,
    pub marks: LineMarks,
    /// The attributes of the last element in it that sets a colour.
    pub style: &'b str,
    /// Its range of [`Outline::text`].
    text: Range<usize>,
    reading: OnceCell<Box<Line>>,
}

#[derive(Debug, Default)]
pub struct Outline<'b> {
    pub lines: Vec<OutlineLine<'b>>,
    /// The text of every line, without markup and quote marks.
    text: String,
    /// The line that has not ended yet. Marks wait here for the next that has text.
    pub open: OutlineLine<'b>,
}

impl<'b> Outline<'b> {
    pub fn new() -> Self {
        /// Room for a short letter.
        const USUAL_LINES: usize = 48;
        Self {
            lines: Vec::with_capacity(USUAL_LINES),
            text: String::with_capacity(64 * USUAL_LINES),
            ..Self::default()
        }
    }

    /// With room for all of a plain text, which spares a long one many reallocations.
    pub fn for_text(text: &str) -> Self {
        let lines = 1 + memchr::memchr_iter(b'\n', text.as_bytes()).count().min(MOST_LINES);
        Self { lines: Vec::with_capacity(lines), text: String::with_capacity(text.len()), ..Self::default() }
    }

    pub fn is_full(&self) -> bool {
        self.lines.len() >= MOST_LINES
    }

    pub fn has_open_text(&self) -> bool {
        self.text.len() > self.open.text.start
    }

    /// Adds to the open line. `source` is where `text` stands in the body.
    pub fn add_text(&mut self, mut text: &str, source: Range<usize>) {
        if !self.has_open_text() {
            text = text.trim_start_matches(is_gap);
            self.open.source.start = source.start;
        }
        self.text.push_str(text);
        self.open.source.end = source.end;
    }

    /// Ends the open line, if it has text. `depth` is that of the markup, to which any leading `>` adds.
    #[inline]
    pub fn end_line(&mut self, depth: usize) {
        if self.has_open_text() {
            self.add_line(depth);
        }
    }

    fn add_line(&mut self, depth: usize) {
        let whole = &self.text[self.open.text.start..];
        let (marks, unquoted) = split_quote_marks(whole);
        let (start, length) = (self.text.len() - unquoted.len(), unquoted.trim_end_matches(is_gap).len());
        // RFC 3676 tells the delimiter of a signature from other dashes by its space.
        self.open.marks.starts_signature |= matches!(unquoted, "-- " | "--\u{a0}");
        if length == 0 {
            self.text.truncate(self.open.text.start);
            self.open.follows_blank = true;
            return;
        }
        (self.open.text, self.open.depth) = (start..start + length, depth + marks);
        self.push_open();
    }

    /// Returns the index of its line.
    pub fn add_picture(&mut self, source: Range<usize>, depth: usize) -> usize {
        (self.open.text.end, self.open.source, self.open.depth) = (self.open.text.start, source, depth);
        self.push_open();
        self.lines.len() - 1
    }

    fn push_open(&mut self) {
        let next = OutlineLine { text: self.text.len()..self.text.len(), ..OutlineLine::default() };
        self.lines.push(std::mem::replace(&mut self.open, next));
    }

    pub fn text(&self, index: usize) -> &str {
        &self.text[self.lines[index].text.clone()]
    }

    pub fn is_picture(&self, index: usize) -> bool {
        self.lines[index].text.is_empty()
    }

    /// What kind of line it is. That is worked out on first use, which most lines never have.
    pub fn line(&self, index: usize) -> &Line {
        self.lines[index].reading.get_or_init(|| Box::new(Line::read(self.text(index))))
    }
}

/// How many `>` a line starts with, and the rest of it.
pub fn split_quote_marks(line: &str) -> (usize, &str) {
    // A mailbox put the first there. GroupWise puts the second around an attribution.
    if !line.starts_with('>')
        || line.starts_with(">From ")
        || (line.starts_with(">>> ") && line.trim_end().ends_with(" >>>"))
    {
        return (0, line);
    }
    let rest = line.trim_start_matches(|c| c == '>' || is_gap(c));
    (line[..line.len() - rest.len()].bytes().filter(|&byte| byte == b'>').count(), rest)
}
