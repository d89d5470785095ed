//! The small decoders that eml-format exports.

use encoding_rs::mem::decode_latin1;

use crate::mime::{
    charset::{self, Charset},
    hex_pair,
    params::Params,
    words,
};

/// Decodes the encoded words that are in UTF-8.
pub fn utf8_words(text: &str) -> String {
    words::decode_where(text, |label| charset::lookup(label) == Some(Charset::Utf8))
}

/// Quoted-printable in a string. Unlike in a body, blanks at the end of a line stay, as do a last `=` and characters
/// that are not ASCII.
pub fn printable(text: &str, label: Option<&str>) -> String {
    let charset = label.and_then(charset::lookup);
    let decode = |bytes: &[u8]| match charset {
        None | Some(Charset::Ascii | Charset::Utf8) => utf8_with_latin1(bytes),
        _ => charset::decode(charset, bytes),
    };
    let mut decoded = String::with_capacity(text.len());
    let mut rest = text;
    while !rest.is_empty() {
        let (ascii, after) = rest.split_at(rest.find(|c: char| !c.is_ascii()).unwrap_or(rest.len()));
        let (other, after) = after.split_at(after.find(|c: char| c.is_ascii()).unwrap_or(after.len()));
        decoded.push_str(&decode(&unescaped(ascii.as_bytes())));
        decoded.push_str(other);
        rest = after;
    }
    decoded
}

fn unescaped(mut rest: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(rest.len());
    loop {
        rest = match rest {
            [] => return bytes,
            [b'=', b'\r', b'\n', after @ ..] | [b'=', b'\n', after @ ..] => after,
            [byte, after @ ..] => {
                let escaped = if *byte == b'=' { hex_pair(after) } else { None };
                bytes.push(escaped.unwrap_or(*byte));
                &after[if escaped.is_some() { 2 } else { 0 }..]
            }
        };
    }
}

/// UTF-8, in which a byte that fits no character is Latin-1, as the original reads a lone `=E4`.
pub(super) fn utf8_with_latin1(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| {
        bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), decode_latin1(chunk.invalid())]).collect()
    })
}

/// A parameter of a Content-Type. The original finds one without a type or a semicolon before it too.
pub fn parameter(content_type: &str, name: &str) -> Option<String> {
    let find = |header: &str| Params::parse(header.as_bytes(), true).get(name);
    find(content_type).or_else(|| find(&format!(";{content_type}"))).filter(|value| !value.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn printable_keeps_what_is_no_escape() {
        assert_eq!(printable("a_b \r\n=C3=\r\n=A4 ž=ZZ=E4=", None), "a_b \r\nä ž=ZZä=");
        assert_eq!(printable("=B9ä=83", Some("ISO-8859-2")), "šä\u{83}");
        assert_eq!(printable("=83A", Some("shift_jis")), "ア");
    }

    #[test]
    fn finds_parameters_where_the_original_does() {
        for header in
            ["text/plain; CHARSET=\"X\"; a=b", "text/plain;\r\ncharset=X", "text/plain charset=X", "charset=X"]
        {
            assert_eq!(parameter(header, "charset").as_deref(), Some("X"), "{header}");
        }
        assert_eq!(parameter("text/plain; name=\"charset=X\"", "charset"), None);
    }
}
