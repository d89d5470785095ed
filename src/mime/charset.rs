//! Bytes to text. Results are always owned: a `str` that borrowed the caller's input could stop being UTF-8.

use mail_parser::decoders::charsets::Charset;

use crate::pace;

/// `None` for a label that is unknown, or that browsers refuse to decode.
pub fn lookup(label: &str) -> Option<Charset> {
    let label = label.trim();
    let known = Charset::from_label(label.as_bytes()).or_else(|| {
        let spelled = label.to_ascii_lowercase().replace("win-", "windows-").replace("cp-", "cp");
        Charset::from_label(spelled.strip_prefix("x-").unwrap_or(&spelled).as_bytes())
    });
    known.filter(|&charset| charset != Charset::Replacement)
}

/// For encoded words and parameters. An unknown charset, and UTF-7, are read as UTF-8.
pub fn decode_header(label: &str, bytes: &[u8]) -> String {
    let charset = lookup(label).filter(|&charset| charset != Charset::Utf7).unwrap_or_default();
    if charset == Charset::Iso2022Jp {
        // The charset has seven bits, and the original drops a byte that has eight.
        return decode(charset, &bytes.iter().copied().filter(u8::is_ascii).collect::<Vec<_>>());
    }
    let text = decode(charset, bytes);
    match text.strip_prefix('\u{feff}') {
        Some(rest) if charset != Charset::Utf8 => rest.to_owned(),
        _ => text,
    }
}

pub fn decode_body(label: Option<&str>, bytes: &[u8]) -> String {
    decode(of_body(label), bytes)
}

/// In a body, a missing, ASCII or unknown charset is read as UTF-8.
pub fn of_body(label: Option<&str>) -> Charset {
    let is_ascii = |label: &&str| ["ascii", "us-ascii", "usascii"].iter().any(|name| label.eq_ignore_ascii_case(name));
    label.filter(|label| !is_ascii(label)).and_then(lookup).unwrap_or_default()
}

pub fn decode(charset: Charset, bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    if matches!(charset, Charset::Utf16 | Charset::Utf16Le | Charset::Utf16Be | Charset::Iso2022Jp) {
        // A line is not a unit that these can be cut at.
        charset.decode_append(bytes, &mut text);
    } else {
        pace::line_strides(bytes).for_each(|piece| charset.decode_append(piece, &mut text));
    }
    text
}

pub fn utf8_or_latin1(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}

/// For text that names no charset: UTF-8 if it is valid, else the likeliest legacy one.
pub fn utf8_or_guess(bytes: Vec<u8>) -> String {
    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
    const SAMPLE: usize = 4096;
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let bytes = error.as_bytes();
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(64);
        detector.feed(&bytes[first..bytes.len().min(first + SAMPLE)], bytes.len() <= first + SAMPLE);
        decode(lookup(detector.guess(None, Utf8Detection::Deny).name()).unwrap_or(Charset::Windows1252), bytes)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ascii_means_windows_1252_in_headers_and_utf8_in_bodies() {
        assert_eq!(decode_header("US-ASCII", b"\x80"), "€");
        assert_eq!(decode_body(Some("us-ascii"), "€".as_bytes()), "€");
        assert_eq!(decode_header("x-unknown", "ä".as_bytes()), "ä");
    }

    #[test]
    fn guesses_a_legacy_charset() {
        assert_eq!(utf8_or_guess(b"\xc4\xee\xe3\xee\xe2\xee\xf0 \xe0\xf0\xe5\xed\xe4\xfb".to_vec()), "Договор аренды");
    }
}
