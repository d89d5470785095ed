//! The boundaries of the multiparts that are open, and the lines that are their delimiters.

use std::{collections::BTreeMap, ops::Range};

use crate::mime::text::{is_blank, starts_with_ignore_case};

/// Mail seldom nests deeper, and up to here it is quickest to compare a line with each boundary.
const SHALLOW: usize = 8;

pub struct Delimiter {
    /// The index of the part that the boundary belongs to.
    pub owner: usize,
    pub closes: bool,
    pub line: Range<usize>,
}

struct OpenMultipart {
    boundary: Vec<u8>,
    owner: usize,
    has_parts: bool,
}

#[derive(Default)]
pub struct Boundaries {
    /// Outermost first.
    stack: Vec<OpenMultipart>,
    /// By boundary, the stack indexes from [`SHALLOW`] on, so that the cost of a line does not grow with the depth.
    deep_indexes: BTreeMap<Vec<u8>, Vec<usize>>,
}

impl Boundaries {
    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    pub fn awaits_close(&self) -> bool {
        self.stack.iter().any(|open| open.has_parts)
    }

    pub fn open(&mut self, boundary: &str, owner: usize) {
        if self.stack.len() >= SHALLOW {
            self.deep_indexes.entry(boundary.into()).or_default().push(self.stack.len());
        }
        self.stack.push(OpenMultipart { boundary: boundary.into(), owner, has_parts: false });
    }

    /// Closes the multipart `owner` and all inside it.
    pub fn close(&mut self, owner: usize) {
        while let Some(open) = self.stack.pop_if(|open| open.owner >= owner) {
            self.deep_indexes.get_mut(&open.boundary).map(Vec::pop);
        }
    }

    /// A delimiter of `owner` closes every multipart inside it.
    pub fn start_part(&mut self, owner: usize) {
        self.close(owner + 1);
        if let Some(open) = self.stack.last_mut() {
            open.has_parts = true;
        }
    }

    /// The delimiter on `line`, if it is one. The innermost matching boundary wins.
    pub fn delimiter(&self, raw: &[u8], line: Range<usize>) -> Option<Delimiter> {
        let text = &raw[line.clone()];
        let has_line_end = matches!(text.last(), Some(b'\n' | b'\r'));
        let text = text.strip_prefix(b"\r").unwrap_or(text).strip_prefix(b"--")?;
        let padding: &[u8] = if has_line_end { b"\n\r \t" } else { b" \t\0\x1a" };
        let text = &text[..text.len() - text.iter().rev().take_while(|byte| padding.contains(byte)).count()];

        let nearest = |boundary: &[u8]| {
            let deep = self.deep_indexes.get(boundary).and_then(|indexes| indexes.last().copied());
            deep.or_else(|| self.stack.iter().take(SHALLOW).rposition(|open| open.boundary == boundary))
        };
        let opening = nearest(text).filter(|_| has_line_end).map(|index| (index, false));
        let closing = text.strip_suffix(b"--").and_then(nearest).map(|index| (index, true));
        let (index, closes) = opening.max(closing)?;
        let open = &self.stack[index];
        // A closing delimiter before the first part closes nothing.
        (open.has_parts || !closes).then_some(Delimiter { owner: open.owner, closes, line })
    }

    /// A delimiter of the innermost multipart that shares its line with other text. `line` runs from the first two
    /// dashes of a line to its end. Text may mention a boundary, so a part's headers or the end of the input must follow.
    pub fn glued_delimiter(&self, raw: &[u8], line: Range<usize>, starts_line: bool) -> Option<Delimiter> {
        let OpenMultipart { boundary, owner, has_parts } = self.stack.last()?;
        let text = raw[line.clone()].trim_ascii_end();
        let starts_part = |at: usize| starts_with_ignore_case(&raw[at..], b"content-");
        if starts_line {
            let end = line.end.min(line.start + "--".len() + boundary.len());
            let is_glued = text.get(2..)?.starts_with(boundary) && starts_part(end);
            return is_glued.then_some(Delimiter { owner: *owner, closes: false, line: line.start..end });
        }
        let start_in = |text: &[u8]| Some(line.start + text.strip_suffix(&boundary[..])?.strip_suffix(b"--")?.len());
        let (start, closes) = match start_in(text).filter(|_| starts_part(line.end)) {
            Some(start) => (start, false),
            None => (start_in(text.strip_suffix(b"--")?).filter(|_| *has_parts && is_blank(&raw[line.end..]))?, true),
        };
        Some(Delimiter { owner: *owner, closes, line: start..line.end })
    }
}
