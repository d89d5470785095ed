//! Encodes (RFC 2047) and folds (RFC 5322) header values. Folds are written as LF, and the writer adds the CR.

use encodify::rfc2047::{self, EncodedWord};

use super::{
    header::Header,
    lines::{MAX_LINE, SHORT_LINE, unfold},
};
use crate::mime::quoted::quote;

/// RFC 2047, 2: the limit for a line that holds an encoded word.
const ENCODED_LINE: usize = 76;

/// A header whose value a reader is to decode to exactly `text`, apart from line breaks, which become spaces.
pub fn text(name: &str, text: &str) -> Header {
    let text = unfold(text);
    let plain = is_plain(&text)
        && text.trim_ascii() == text
        && foldable_segments(&text).all(|segment| segment.len() < SHORT_LINE);
    folded(name, &if plain { text } else { encoded_words(name.len() + 2, &text).into() })
}

/// A header from a value that may already hold encoded words. ASCII words are kept, and the others are encoded.
pub fn wire(name: &str, value: &str) -> Header {
    let value = unfold(value);
    let needs_encoding = |word: &str| !is_printable(word) || word.len() + name.len() + 2 > MAX_LINE;
    let words: Vec<_> =
        foldable_segments(value.trim_ascii()).map(|segment| segment.strip_prefix(' ').unwrap_or(segment)).collect();
    let mut runs = words.chunk_by(|a, b| needs_encoding(a) == needs_encoding(b)).map(|run| (run[0], run.join(" ")));
    let mut out = String::new();
    let mut next = runs.next();
    while let Some((first, mut run)) = next {
        next = runs.next();
        if needs_encoding(first) {
            // A reader drops the space between two encoded words, so it has to be inside one as well.
            let (before, after) = (out.trim_ascii_end(), next.as_ref().map_or("", |(_, run)| run.trim_ascii_start()));
            if before.ends_with("?=") {
                run.insert(0, ' ');
            }
            if after.starts_with("=?") {
                run.push(' ');
            }
            run = encoded_words(name.len() + 2, &run);
        }
        out.extend([run.as_str(), if next.is_some() { " " } else { "" }]);
    }
    folded(name, &out)
}

/// A display name in the header `name`: in quotes, or encoded.
pub fn phrase(name: &str, text: &str) -> String {
    let text = unfold(text);
    if is_plain(&text) && foldable_segments(&text).all(|segment| segment.len() < SHORT_LINE) {
        quote(&text)
    } else {
        encoded_words(name.len() + 2, &text)
    }
}

/// Whether `text` is nothing but encoded words, which hold text that needed encoding.
pub fn is_already_encoded(text: &str) -> bool {
    let mut needed = false;
    let all_words = text.split_ascii_whitespace().all(|word| match EncodedWord::parse(word.as_bytes()) {
        Some((parsed, length)) if length == word.len() => {
            // ESC starts the runs of ISO-2022-JP, which is Japanese in seven bits.
            needed |= parsed.decode().is_ok_and(|bytes| !bytes.is_ascii() || bytes.contains(&0x1b));
            true
        }
        _ => false,
    });
    all_words && needed && text.is_ascii()
}

/// A header with `value`, which is on one line, folded at spaces.
pub fn folded(name: &str, value: &str) -> Header {
    Header::new(name, fold(value, name.len() + 2))
}

/// Folds `value`, which starts after `column` characters of its line.
pub fn fold(value: &str, mut column: usize) -> String {
    let width = if value.contains("=?") { ENCODED_LINE } else { SHORT_LINE };
    let mut out = String::with_capacity(value.len());
    for segment in foldable_segments(value) {
        if !out.is_empty() && column + segment.len() > width {
            out.push('\n');
            column = 0;
        }
        if column + segment.len() <= MAX_LINE {
            out.push_str(segment);
            column += segment.len();
            continue;
        }
        // The segment is too long for a line. A list can still break after an item, and anything else has to break somewhere.
        for item in segment.split_inclusive([',', ';', '>', ' ', '\t']) {
            let mut fold_first = column > 1 && column + item.len() > width && !out.is_empty();
            for character in item.chars() {
                let full = column + character.len_utf8() > MAX_LINE;
                if character.is_ascii_whitespace() {
                    if column >= width || column == 1 {
                        continue;
                    }
                } else if std::mem::take(&mut fold_first) || full {
                    out.push_str("\n ");
                    column = 1;
                }
                out.push(character);
                column += character.len_utf8();
            }
        }
    }
    out
}

/// Splits before each space that stands alone. Many readers turn the white space around a fold into one space, so a
/// fold anywhere else would change the text.
fn foldable_segments(value: &str) -> impl Iterator<Item = &str> {
    let bytes = value.as_bytes();
    let is_text = move |offset: usize| bytes.get(offset).is_some_and(|byte| !byte.is_ascii_whitespace());
    let breaks = memchr::memchr_iter(b' ', bytes)
        .filter(move |&offset| offset > 0 && is_text(offset - 1) && is_text(offset + 1));
    let mut start = 0;
    breaks.chain([value.len()]).map(move |end| &value[std::mem::replace(&mut start, end)..end])
}

pub fn is_printable(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\t'))
}

/// Whether `text` needs no encoding: it is printable ASCII, and nothing in it looks like an encoded word.
pub fn is_plain(text: &str) -> bool {
    is_printable(text) && !text.contains("=?")
}

/// Encoded words in the shorter of the two encodings, each of which leaves `reserved` columns of a line free.
pub fn encoded_words(reserved: usize, mut text: &str) -> String {
    const FRAME: usize = "=?UTF-8?Q??=".len();
    const LONGEST_CHARACTER: usize = "=F0=9F=98=80".len();
    let budget = ENCODED_LINE.saturating_sub(reserved + FRAME).max(LONGEST_CHARACTER);
    let q_is_shorter = rfc2047::Q_PHRASE.payload_len(text) <= rfc2047::B.payload_len(text);
    let (encoder, opening) = if q_is_shorter { (rfc2047::Q_PHRASE, "=?UTF-8?Q?") } else { (rfc2047::B, "=?UTF-8?B?") };
    let mut out = String::new();
    while !text.is_empty() {
        out.extend([if out.is_empty() { "" } else { " " }, opening]);
        text = &text[encoder.encode_payload(text, budget, &mut out)..];
        out.push_str("?=");
    }
    out
}

#[cfg(test)]
mod tests {
    use mail_parser::parsers::MessageStream;
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn decoded(header: &Header) -> String {
        let value = format!("{}\n", header.value);
        MessageStream::new(value.as_bytes()).parse_unstructured().as_text().unwrap_or_default().to_owned()
    }

    #[test]
    fn spaces_survive_beside_words_that_were_encoded_before() {
        let header = wire("X", "a =?UTF-8?Q?=C3=A4?= ö =?UTF-8?Q?=C3=BC?= b ß  é");
        assert!(header.value.is_ascii());
        assert_eq!(decoded(&header), "a ä ö ü b ß  é");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn text_reads_back_from_short_lines(value in "([a-z]{1,90}|[ \t_ä😀]|=\\?x\\?Q\\?a\\?=){0,20}") {
            let header = text("Subject", &value);
            prop_assert_eq!(decoded(&header), value);
            prop_assert!(header.value.is_ascii() && header.value.lines().all(|line| line.len() <= SHORT_LINE));
        }

        #[test]
        fn any_value_stays_one_header_within_the_limit(value in "(a{900}| {900}|\t{900}|[ \t\r\n,;>aä\0]){0,12}") {
            for header in [wire("X", &value), text("X", &value), folded("X", unfold(&value).trim_ascii())] {
                let lines: String = header.pieces(crate::compose::lines::Eol::Lf).collect();
                prop_assert!(header.check().is_ok());
                prop_assert!(lines.lines().all(|line| line.len() <= MAX_LINE));
            }
        }
    }
}
