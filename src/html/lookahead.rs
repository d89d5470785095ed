//! Searches ahead in a document for a pattern, so that a pass over its tags can skip those that do not have it.

use regex::bytes::Regex;

use crate::mime::offset_in;

/// It must be asked about slices of the document, in order, and then searches each byte at most once.
pub struct Lookahead<'h> {
    pattern: &'static Regex,
    html: &'h str,
    /// The offset of the last match, or `usize::MAX` if the last search found none.
    next_match: Option<usize>,
}

impl<'h> Lookahead<'h> {
    pub fn new(pattern: &'static Regex, html: &'h str) -> Self {
        Self { pattern, html, next_match: None }
    }

    pub fn is_in(&mut self, slice: &str) -> bool {
        let start = offset_in(self.html, slice);
        self.find_from(start) < start + slice.len()
    }

    pub fn is_in_or_after(&mut self, slice: &str) -> bool {
        self.find_from(offset_in(self.html, slice)) < usize::MAX
    }

    #[inline]
    fn find_from(&mut self, start: usize) -> usize {
        match self.next_match {
            Some(found) if found >= start => found,
            _ => {
                let found = self.pattern.find_at(self.html.as_bytes(), start);
                *self.next_match.insert(found.map_or(usize::MAX, |found| found.start()))
            }
        }
    }
}
