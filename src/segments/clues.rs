//! Searches ahead in HTML for the few things that matter, which is far quicker than to look into every tag.

use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::mime::offset_in;

/// Parts of the marks that mail clients write in attributes, and of backgrounds.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static MARK: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"ignature|AutoSig|_quote|RplyFwd|url\(|ackground=|ACKGROUND=|LPBord|LPThumb|enhancr|rich-link").unwrap()
});

/// Every reference that `markup.rs` follows has one of these in it.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static REFERENCE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?i-u)<img|<v:|<link|cid:|data:|url\(|background\s*=").unwrap());

/// It is asked about slices of the HTML, in order, and so searches each byte at most once for each kind of clue.
pub struct Clues<'h> {
    html: &'h str,
    /// Where the last search found one, or `usize::MAX` if it found none.
    next_mark: Option<usize>,
    next_reference: Option<usize>,
}

impl<'h> Clues<'h> {
    pub fn new(html: &'h str) -> Self {
        Self { html, next_mark: None, next_reference: None }
    }

    pub fn has_mark_in(&mut self, slice: &str) -> bool {
        let start = offset_in(self.html, slice);
        find(&MARK, self.html, start, &mut self.next_mark) < start + slice.len()
    }

    /// Whether there may be a reference in `slice` or anywhere after it.
    pub fn has_reference_from(&mut self, slice: &str) -> bool {
        find(&REFERENCE, self.html, offset_in(self.html, slice), &mut self.next_reference) < usize::MAX
    }
}

#[inline]
fn find(pattern: &LazyLock<Regex>, html: &str, from: usize, last_found: &mut Option<usize>) -> usize {
    match *last_found {
        Some(found) if found >= from => found,
        _ => *last_found.insert(pattern.find_at(html.as_bytes(), from).map_or(usize::MAX, |found| found.start())),
    }
}
