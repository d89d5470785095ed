//! Takes out of plain text what is of no use to a reader, an index or a language model.

use std::{borrow::Cow, ops::Range, sync::LazyLock};

use memchr::memmem::Finder;
use regex::bytes::Regex;

/// A `data:` URL at the start of the text, with its closing bracket. Its base64 may be wrapped, and each line of it quoted.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static DATA_URL: LazyLock<Regex> = LazyLock::new(|| {
    let base64 =
        r"[\w/.+;=-]*;base64,[A-Za-z0-9+/=%]*(\n[> ]*[A-Za-z0-9+/=%]{40,})*(\n[> ]*[A-Za-z0-9+/]*(=+\B|=*[\]>]))?";
    Regex::new(&format!(
        r"(?-u)^data:({base64}|(image|text|application|font|audio|video)/[\w.+;=-]+,[!#-;=?-\\^-~]*)[\]>]?"
    ))
    .unwrap()
});

#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static CID_MARKER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?-u)\[cid:[^\]\s]{0,200}\]|<cid:[^>\s]{0,200}>|\x00").unwrap());

static DATA_SCHEME: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new("data:"));
static CID_SCHEME: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new("cid:"));

pub fn without_data_urls(text: &str) -> Cow<'_, str> {
    let (bytes, mut end) = (text.as_bytes(), 0);
    // An unanchored search would read each URL twice, the second time backwards to find its start.
    let urls = DATA_SCHEME.find_iter(bytes).filter_map(|start| {
        let before = bytes[..start].last().copied().unwrap_or_default();
        if start < end || before.is_ascii_alphanumeric() || before == b'_' {
            return None;
        }
        let has_bracket = start > end && matches!(before, b'[' | b'<');
        end = start + DATA_URL.find(&bytes[start..])?.end();
        Some(start - usize::from(has_bracket)..end)
    });
    without(urls, text)
}

/// Joins the pieces as paragraphs, each without `[cid:…]`, NUL, and blank lines at either end.
pub fn join_tidied<'t>(pieces: impl Iterator<Item = &'t str>) -> String {
    let mut joined = String::new();
    for piece in pieces {
        let bytes = piece.as_bytes();
        let may_have_one = CID_SCHEME.find(bytes).is_some() || memchr::memchr(0, bytes).is_some();
        let piece =
            if may_have_one { without(CID_MARKER.find_iter(bytes).map(|it| it.range()), piece) } else { piece.into() };
        let Some(first_word) = piece.find(|c: char| !c.is_whitespace()) else { continue };
        let first_line = piece[..first_word].rfind('\n').map_or(0, |at| at + 1);
        joined.extend([if joined.is_empty() { "" } else { "\n\n" }, piece[first_line..].trim_end()]);
    }
    joined
}

/// Each range starts and ends with ASCII, so none cuts a character.
fn without(ranges: impl Iterator<Item = Range<usize>>, text: &str) -> Cow<'_, str> {
    let (mut kept, mut copied) = (String::new(), 0);
    for range in ranges {
        kept.push_str(&text[copied..range.start]);
        copied = range.end;
    }
    if copied == 0 { text.into() } else { (kept + &text[copied..]).into() }
}
