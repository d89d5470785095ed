//! Undoes Content-Transfer-Encoding. Decoding never fails: what is malformed gives the bytes that mailparser gives.

use std::borrow::Cow;

use encodify::qp;
use memchr::memchr;

use super::{
    base64,
    quirks::Quirks,
    text::{decode_hex_escapes, lines},
    uuencode,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Encoding {
    /// Missing, `7bit`, `8bit` or `binary`.
    #[default]
    Identity,
    Base64,
    QuotedPrintable,
    Uuencode,
    /// Left as it is.
    Unknown,
}

impl Encoding {
    pub fn parse(field_value: &[u8], quirks: Quirks) -> Self {
        // A fast path for the usual spellings, which needs no allocation.
        for (name, encoding) in
            [("base64", Self::Base64), ("quoted-printable", Self::QuotedPrintable), ("7bit", Self::Identity)]
        {
            if field_value.trim_ascii() == name.as_bytes() {
                return encoding;
            }
        }
        let mut name = field_value.to_ascii_lowercase();
        if let (Some(open), Some(close)) = (memchr(b'(', &name), memchr::memrchr(b')', &name)) {
            name.drain(open..(close + 1).max(open));
        }
        if !quirks.exact_encoding_names {
            name.truncate(memchr(b';', &name).unwrap_or(name.len()));
            name.retain(u8::is_ascii_alphanumeric);
        }
        match name.trim_ascii() {
            b"" | b"7bit" | b"8bit" | b"binary" => Self::Identity,
            b"base64" => Self::Base64,
            b"quoted-printable" => Self::QuotedPrintable,
            b"quotedprintable" if !quirks.exact_encoding_names => Self::QuotedPrintable,
            b"x-uuencode" | b"xuuencode" | b"uuencode" | b"x-uue" | b"xuue" | b"uue" => Self::Uuencode,
            _ => Self::Unknown,
        }
    }

    pub fn decode(self, body: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::Identity | Self::Unknown => Cow::Borrowed(body),
            Self::Uuencode => uuencode::decode_body(body).map_or(Cow::Borrowed(body), Cow::Owned),
            Self::Base64 => Cow::Owned(base64::decode(body)),
            Self::QuotedPrintable => Cow::Owned(decode_quoted_printable(body)),
        }
    }

    /// How many encoded bytes are sure to hold `length` decoded ones.
    pub fn encoded_len(self, length: usize) -> usize {
        match self {
            Self::Identity | Self::Unknown => length,
            Self::Base64 | Self::Uuencode => length.saturating_add(length / 2).saturating_add(256),
            Self::QuotedPrintable => length.saturating_mul(4),
        }
    }
}

fn decode_quoted_printable(body: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    // No early exit, so that the loop is vectorized. Each line has a CR, so a search for them would be slower.
    let pairs = body.iter().zip(body.get(1..).unwrap_or_default());
    let has_bare_cr =
        pairs.fold(body.ends_with(b"\r"), |found, (&byte, &next)| found | ((byte == b'\r') & (next != b'\n')));
    if has_bare_cr || qp::BODY.strict().decode_append(body, &mut bytes).is_err() {
        return unescape(&join_lines(body));
    }
    bytes
}

/// Drops the blanks at the end of each line, then the soft line breaks.
fn join_lines(body: &[u8]) -> Vec<u8> {
    let mut joined = Vec::with_capacity(body.len());
    for line in lines(body) {
        let start = joined.len();
        for run in line.split_inclusive(|byte| matches!(byte, b'\r' | b'\n')) {
            let (text, end) = run.split_at(run.len() - usize::from(matches!(run.last(), Some(b'\r' | b'\n'))));
            let blanks = text.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            joined.extend_from_slice(&text[..text.len() - blanks]);
            joined.extend_from_slice(end);
        }
        let soft_break = [&b"=\r\n"[..], b"=\n", b"="].into_iter().find(|end| joined[start..].ends_with(end));
        joined.truncate(joined.len() - soft_break.map_or(0, <[u8]>::len));
    }
    joined
}

/// An `=` without two hex digits stays.
fn unescape(text: &[u8]) -> Vec<u8> {
    decode_hex_escapes(text, b'=', b'=')
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn quoted_printable_keeps_bad_escapes_and_bare_cr() {
        let decoded = Encoding::QuotedPrintable.decode(b"==41 =ZZ \t\r\n=4=\r\n1 \rb= \n=4");
        assert_eq!(*decoded, *b"=A =ZZ\r\nA\rb=4");
    }

    proptest! {
        #![proptest_config(seeded(4000))]

        #[test]
        fn both_quoted_printable_paths_agree(body in "(=|=41|4|a| |\t|\r\n|\n|=\r\n){0,24}") {
            let slow = unescape(&join_lines(body.as_bytes()));
            prop_assert_eq!(Encoding::QuotedPrintable.decode(body.as_bytes()), slow);
        }
    }
}
