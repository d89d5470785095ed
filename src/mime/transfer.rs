//! Undoes Content-Transfer-Encoding. Decoding never fails.
//!
//! encodify does the work, a stride at a time. A stride that is not well formed takes a slower path, which gives the
//! bytes that email-attachment-extractor gives.

use std::borrow::Cow;

use encodify::{base64, qp};
use memchr::{memchr, memchr_iter};

use super::{Dialect, uuencode};
use crate::{
    memory,
    pace::{self, STRIDE},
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
    pub fn parse(field_value: &[u8], dialect: Dialect) -> Self {
        let mut name = field_value.to_ascii_lowercase();
        if let (Some(open), Some(close)) = (memchr(b'(', &name), memchr::memrchr(b')', &name)) {
            name.drain(open..(close + 1).max(open));
        }
        if dialect != Dialect::Classic {
            name.truncate(memchr(b';', &name).unwrap_or(name.len()));
            name.retain(u8::is_ascii_alphanumeric);
        }
        match name.trim_ascii() {
            b"" | b"7bit" | b"8bit" | b"binary" => Self::Identity,
            b"base64" => Self::Base64,
            b"quoted-printable" => Self::QuotedPrintable,
            b"quotedprintable" if dialect != Dialect::Classic => Self::QuotedPrintable,
            b"x-uuencode" | b"xuuencode" | b"uuencode" | b"x-uue" | b"xuue" | b"uue" => Self::Uuencode,
            _ => Self::Unknown,
        }
    }

    pub fn decode(self, body: &[u8]) -> Cow<'_, [u8]> {
        let capacity = match self {
            Self::Identity | Self::Unknown => return Cow::Borrowed(body),
            Self::Uuencode => return uuencode::decode_body(body).map_or(Cow::Borrowed(body), Cow::Owned),
            Self::Base64 => body.len() / 4 * 3 + 8,
            Self::QuotedPrintable => body.len(),
        };
        let mut out = memory::buffer(capacity);
        self.decode_strides(body, &mut out, |_| {});
        Cow::Owned(out)
    }

    /// The length of [`Self::decode`], found without holding the whole result.
    pub fn decoded_len(self, body: &[u8]) -> usize {
        if !matches!(self, Self::Base64 | Self::QuotedPrintable) {
            return self.decode(body).len();
        }
        let mut length = 0;
        self.decode_strides(body, &mut Vec::new(), |out| length += out.drain(..).len());
        length
    }

    /// At least the first `length` decoded bytes, if there are so many. The last few may be wrong.
    pub fn decode_start(self, body: &[u8], length: usize) -> Cow<'_, [u8]> {
        let encoded = match self {
            Self::Identity | Self::Unknown => length,
            Self::Base64 | Self::Uuencode => length * 3 / 2 + 256,
            Self::QuotedPrintable => length * 4,
        };
        self.decode(&body[..body.len().min(encoded)])
    }

    fn decode_strides(self, body: &[u8], out: &mut Vec<u8>, after_each: impl FnMut(&mut Vec<u8>)) {
        match self {
            Self::Base64 => decode_base64(body, out, after_each),
            _ => decode_quoted_printable(body, out, after_each),
        }
    }
}

/// `into_owned`, with checkpoints.
pub fn into_vec(bytes: Cow<'_, [u8]>) -> Vec<u8> {
    match bytes {
        Cow::Owned(bytes) => bytes,
        Cow::Borrowed(bytes) => {
            let mut copy = Vec::with_capacity(bytes.len());
            pace::strides(bytes).for_each(|piece| copy.extend_from_slice(piece));
            copy
        }
    }
}

/// The byte that the first two of `digits` spell in hex.
pub fn hex_pair(digits: &[u8]) -> Option<u8> {
    let digit = |at: usize| char::from(*digits.get(at)?).to_digit(16);
    u8::try_from(digit(0)? * 16 + digit(1)?).ok()
}

fn decode_base64(mut body: &[u8], out: &mut Vec<u8>, mut after_each: impl FnMut(&mut Vec<u8>)) {
    const LONGEST_LINE: usize = 1000;
    let mut decoder = base64::MIME.decoder();
    while !body.is_empty() {
        let line_end = body.get(STRIDE..STRIDE + LONGEST_LINE).and_then(|near| memchr(b'\n', near));
        let short_of_end = body.len() > STRIDE * 2;
        let piece;
        (piece, body) = body.split_at(if short_of_end { STRIDE + line_end.map_or(0, |at| at + 1) } else { body.len() });

        // A stride may be decoded on its own only if it ends on a whole group of four, which its lengths prove.
        let start = out.len();
        let is_whole =
            |written: usize| written.is_multiple_of(3) && written / 3 * 4 + regular_line_ends(piece) == piece.len();
        if !(decoder.is_aligned()
            && base64::MIME.decode_append(piece, out).is_ok_and(|n| body.is_empty() || is_whole(n)))
        {
            out.truncate(start);
            feed_irregular_base64(&mut decoder, piece, out);
        }
        after_each(out);
        pace::checkpoint();
    }
    if !decoder.is_aligned() {
        decoder.finish(out);
        after_each(out);
    }
}

/// The bytes in line ends, counted only while lines are as long as the first. Too few cost time, and do no harm.
fn regular_line_ends(piece: &[u8]) -> usize {
    let Some(length) = memchr(b'\n', piece).map(|at| at + 1) else { return 0 };
    let lines = piece.chunks_exact(length);
    if piece[..length].ends_with(b"\r\n") {
        2 * lines.take_while(|line| matches!(line, [.., b'\r', b'\n'])).count()
    } else {
        lines.take_while(|line| matches!(line, [.., b'\n'])).count()
    }
}

/// Skips foreign bytes. Each `=` ends a group, and decoding goes on after it.
fn feed_irregular_base64(decoder: &mut base64::Decoder, mut piece: &[u8], out: &mut Vec<u8>) {
    while let Some((&stop, rest)) = piece[decoder.decode_symbols(piece, out)..].split_first() {
        if stop == b'=' {
            decoder.pad(out);
        }
        piece = rest;
    }
}

fn decode_quoted_printable(body: &[u8], out: &mut Vec<u8>, mut after_each: impl FnMut(&mut Vec<u8>)) {
    // The start of an escape that a soft line break cut off at the end of a stride.
    let mut open_escape = Vec::new();
    for piece in pace::line_strides(body) {
        let has_bare_cr = || memchr_iter(b'\r', piece).any(|at| piece.get(at + 1) != Some(&b'\n'));
        if !open_escape.is_empty() || has_bare_cr() || qp::BODY.strict().decode_append(piece, out).is_err() {
            join_lines(piece, &mut open_escape);
            let used = unescape(&open_escape, out);
            open_escape.drain(..used);
        }
        after_each(out);
    }
    out.append(&mut open_escape);
    after_each(out);
}

/// Drops the blanks at the end of each line, then the soft line breaks.
fn join_lines(piece: &[u8], joined: &mut Vec<u8>) {
    for line in piece.split_inclusive(|&byte| byte == b'\n') {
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
}

/// Returns how much of `text` it used: all but an escape that may go on in the next stride.
fn unescape(text: &[u8], out: &mut Vec<u8>) -> usize {
    let mut at = 0;
    while let Some(equals) = memchr(b'=', &text[at..]).map(|found| at + found) {
        out.extend_from_slice(&text[at..equals]);
        if equals + 3 > text.len() {
            return equals;
        }
        let escaped = hex_pair(&text[equals + 1..]);
        out.push(escaped.unwrap_or(b'='));
        at = equals + if escaped.is_some() { 3 } else { 1 };
    }
    out.extend_from_slice(&text[at..]);
    text.len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn base64_skips_foreign_bytes_and_goes_on_after_padding() {
        assert_eq!(*Encoding::Base64.decode(b"QU-J\xffD\r\nQQ==QkM=Q"), *b"ABCABC");
    }

    #[test]
    fn quoted_printable_keeps_bad_escapes_and_bare_cr() {
        let decoded = Encoding::QuotedPrintable.decode(b"==41 =ZZ \t\r\n=4=\r\n1 \rb= \n=4");
        assert_eq!(*decoded, *b"=A =ZZ\r\nA\rb=4");
    }

    #[test]
    fn base64_groups_span_strides_at_any_line_length() {
        let file: Vec<u8> = (0..STRIDE * 3).map(|at| (at * 7 % 251) as u8).collect();
        let symbols = base64::STANDARD.encode(&file);
        for width in [73, 74, 75, 76, symbols.len()] {
            let body = symbols.as_bytes().chunks(width).collect::<Vec<_>>().join(&b"\r\n"[..]);
            assert!(*Encoding::Base64.decode(&body) == *file, "{width}");
            assert_eq!(Encoding::Base64.decoded_len(&body), file.len());
        }
    }

    #[test]
    fn an_escape_spans_strides() {
        let body = [&vec![b'a'; STRIDE][..], b"=4=\r\n1"].concat();
        assert!(Encoding::QuotedPrintable.decode(&body).ends_with(b"aA"));
    }

    proptest! {
        #![proptest_config(seeded(4000))]

        #[test]
        fn both_quoted_printable_paths_agree(body in "(=|=41|4|a| |\t|\r\n|\n|=\r\n){0,24}") {
            let (mut joined, mut slow) = (Vec::new(), Vec::new());
            join_lines(body.as_bytes(), &mut joined);
            let used = unescape(&joined, &mut slow);
            slow.extend_from_slice(&joined[used..]);
            prop_assert_eq!(Encoding::QuotedPrintable.decode(body.as_bytes()), slow);
        }
    }
}
