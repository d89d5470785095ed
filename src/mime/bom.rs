//! Byte order marks (BOMs), and UTF-16 that has none. No other module sniffs bytes for either.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The byte order of UTF-16 that starts with a BOM.
pub fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).filter(|&encoding| encoding != UTF_8)
}

/// As [`utf16_encoding`], but three ASCII characters at the start will do instead of a BOM.
pub fn sniff_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..0x7f, 0, 1..0x7f, 0, 1..0x7f, 0, ..] => Some(UTF_16LE),
        [0, 1..0x7f, 0, 1..0x7f, 0, 1..0x7f, ..] => Some(UTF_16BE),
        _ => utf16_encoding(bytes),
    }
}

/// `bytes` without the UTF-8 BOMs at its start. Each tool that saves a file may add one.
pub fn strip_utf8(bytes: &[u8]) -> &[u8] {
    /// Bounds the time that an input of nothing but BOMs can take.
    const MAX_MARKS: usize = 1 << 16;
    let marks = bytes.chunks(3).take(MAX_MARKS).take_while(|&mark| Encoding::for_bom(mark) == Some((UTF_8, 3)));
    &bytes[3 * marks.count()..]
}
