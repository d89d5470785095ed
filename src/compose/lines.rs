//! Line ends and line lengths.

use std::borrow::Cow;

use encodify::base64::{self, Base64, LineEnding};

/// RFC 5322, 2.1.1: a line should be no longer than this, without its line end.
pub const SHORT_LINE: usize = 78;
/// RFC 5322, 2.1.1: a line must be no longer than this, without its line end.
pub const MAX_LINE: usize = 998;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Eol {
    Lf,
    CrLf,
}

impl Eol {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Lf => "\n",
            Self::CrLf => "\r\n",
        }
    }

    /// `text` in pieces to be joined. For CRLF each bare LF gets its CR; for LF nothing changes.
    pub fn convert(self, text: &str) -> impl Iterator<Item = &str> {
        let searched = if self == Self::CrLf && has_bare_lf(text) { text } else { "" };
        let bare = memchr::memchr_iter(b'\n', searched.as_bytes()).filter(|&offset| !text[..offset].ends_with('\r'));
        let mut start = 0;
        bare.chain([text.len()]).flat_map(move |end| {
            [&text[std::mem::replace(&mut start, end)..end], if end < text.len() { "\r" } else { "" }]
        })
    }

    /// Appends `bytes` as base64 in lines of 76, with no line end after the last.
    pub fn push_base64(self, bytes: &[u8], out: &mut String) {
        if self.base64().encode_append(bytes, out) > 0 {
            out.truncate(out.len() - self.as_str().len());
        }
    }

    pub fn base64(self) -> Base64 {
        base64::STANDARD.wrapped(76, if self == Self::Lf { LineEnding::Lf } else { LineEnding::CrLf })
    }
}

/// Whether an LF lacks its CR. It has no early exit, so that it is vectorized. That beats stopping at each line.
fn has_bare_lf(text: &str) -> bool {
    let pairs = text.bytes().zip(text.as_bytes().get(1..).unwrap_or_default());
    pairs.fold(text.starts_with('\n'), |found, (first, &second)| found | ((first != b'\r') & (second == b'\n')))
}

pub fn has_line_break(text: &str) -> bool {
    memchr::memchr2(b'\r', b'\n', text.as_bytes()).is_some()
}

/// `text` on one line: each run of line breaks, with the indent after it, becomes a space.
pub fn unfold(text: &str) -> Cow<'_, str> {
    if !has_line_break(text) {
        return Cow::Borrowed(text);
    }
    let lines = text.split(['\r', '\n']).map(|line| line.trim_start_matches([' ', '\t']));
    Cow::Owned(lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" "))
}

/// Whether `text` is 7bit data as RFC 2045 defines it, in lines of at most `width`.
pub fn is_7bit(text: &str, width: usize) -> bool {
    text.is_ascii() && is_8bit(text, width)
}

/// Likewise 8bit data: it has no NUL, and CR and LF only as a pair.
pub fn is_8bit(text: &str, width: usize) -> bool {
    text.split("\r\n").all(|line| line.len() <= width && memchr::memchr3(0, b'\r', b'\n', line.as_bytes()).is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_bare_lf_gets_a_cr() {
        let out: String = Eol::CrLf.convert("\nä\r\n\n\rb\n").collect();
        assert_eq!(out, "\r\nä\r\n\r\n\rb\r\n");
    }

    #[test]
    fn unfolding_leaves_no_line_break() {
        assert_eq!(unfold("a\r\nb\r\n\r\n\t c\rd\n"), "a b c d");
    }
}
