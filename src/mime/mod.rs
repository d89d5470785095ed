//! Bytes to parts. Every API reads a message through [`input::normalize`] and then [`split::split`].

pub mod address;
pub mod charset;
pub mod date;
pub mod headers;
pub mod media_type;
pub mod names;
pub mod params;
pub mod part;
pub mod split;
pub mod transfer;
pub mod uuencode;
pub mod words;

/// How to read mail that breaks the rules.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// As email-attachment-extractor does, quirks included. An inline attached message is opened.
    Classic,
    /// The same reading of headers, but no part is lost or opened.
    Plain,
    /// As `Plain`, and mistakes that senders are known to make in parameters and encodings are repaired.
    Repair,
}

/// White space as JavaScript's `trim` and `\s` know it.
pub fn is_space(c: char) -> bool {
    c == '\u{feff}' || (c.is_whitespace() && c != '\u{85}')
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(is_space)
}

pub fn starts_with_ignore_case(bytes: &[u8], prefix: &[u8]) -> bool {
    bytes.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// The position after the line that holds `from`.
pub fn line_end(bytes: &[u8], from: usize) -> usize {
    memchr::memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |at| from + at + 1)
}
