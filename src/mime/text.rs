//! Small operations on bytes and text that every reader needs.

/// A lookup table of the bytes that match the pattern. In a hot loop it is quicker than the match.
macro_rules! byte_set {
    ($pattern:pat) => {{
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < table.len() {
            table[byte] = matches!(byte as u8, $pattern);
            byte += 1;
        }
        table
    }};
}
pub(crate) use byte_set;

/// White space as JavaScript's `trim` and `\s` know it.
pub fn is_space(c: char) -> bool {
    c == '\u{feff}' || (c.is_whitespace() && c != '\u{85}')
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(is_space)
}

/// Whether there is only white space. A long run of it counts as content, so that the answer is always quick.
pub fn is_blank(bytes: &[u8]) -> bool {
    const LONGEST: usize = 4096;
    bytes.len() <= LONGEST && bytes.trim_ascii().is_empty()
}

pub fn starts_with_ignore_case(bytes: &[u8], prefix: &[u8]) -> bool {
    bytes.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// Whether every byte passes `test`. It has no early exit, so that a branch-free test is vectorized.
#[inline]
pub fn all_bytes(bytes: &[u8], test: impl Fn(u8) -> bool) -> bool {
    bytes.iter().fold(true, |all, &byte| all & test(byte))
}

/// The offset of `slice` in `whole`, of which it must be a subslice.
pub fn offset_in(whole: &str, slice: &str) -> usize {
    slice.as_ptr().addr() - whole.as_ptr().addr()
}

/// The offset just past the line that contains the offset `from`.
pub fn line_end(bytes: &[u8], from: usize) -> usize {
    memchr::memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |at| from + at + 1)
}

/// Each line, with its line end.
pub fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let mut start = 0;
    std::iter::from_fn(move || {
        let end = line_end(bytes, start);
        Some(&bytes[std::mem::replace(&mut start, end)..end]).filter(|line| !line.is_empty())
    })
}

/// The first `length` bytes, or all if there are fewer.
pub fn head(bytes: &[u8], length: usize) -> &[u8] {
    &bytes[..bytes.len().min(length)]
}

/// The last `length` bytes, or all if there are fewer.
pub fn tail(bytes: &[u8], length: usize) -> &[u8] {
    &bytes[bytes.len().saturating_sub(length)..]
}

/// The byte that the first two of `digits` spell in hex.
pub fn hex_pair(digits: &[u8]) -> Option<u8> {
    let digit = |at: usize| char::from(*digits.get(at)?).to_digit(16);
    u8::try_from(digit(0)? * 16 + digit(1)?).ok()
}

/// Turns `mark` and two hex digits into that byte. A `mark` without them becomes `stray`.
pub fn decode_hex_escapes(text: &[u8], mark: u8, stray: u8) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut copied = 0;
    for at in memchr::memchr_iter(mark, text) {
        let escaped = hex_pair(&text[at + 1..]);
        bytes.extend_from_slice(&text[copied..at]);
        bytes.push(escaped.unwrap_or(stray));
        copied = at + if escaped.is_some() { 3 } else { 1 };
    }
    bytes.extend_from_slice(&text[copied..]);
    bytes
}

/// Zero-width spaces and marks of direction. The joiners are left out, as some scripts spell words with them.
pub fn is_invisible(character: char) -> bool {
    matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// The length that JavaScript gives it.
pub fn utf16_len(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().map(char::len_utf16).sum() }
}
