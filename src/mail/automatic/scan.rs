//! Finds addresses and SMTP's codes in the text of a report.

use super::words;
use crate::mime::offset_in;

/// RFC 5321 allows a path 256 bytes.
const LONGEST_ADDRESS: usize = 256;
const LONGEST_DIAGNOSTIC: usize = 1000;

/// Each address, with its offset. It may be in any script (RFC 6531) only between angle brackets, as some scripts put no
/// space between it and the sentence.
pub fn addresses(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut previous_end = 0;
    text.match_indices('@').filter_map(move |(at, _)| {
        let (before, after) = (text.get(previous_end..at)?, &text[at + 1..]);
        let bounds = |is_letter: fn(char) -> bool| {
            let start = before.trim_end_matches(|c| is_letter(c) || "._%+-='&#$!~".contains(c)).len();
            let rest = after.trim_start_matches(|c| is_letter(c) || matches!(c, '.' | '-' | '_'));
            (previous_end + start, text.len() - rest.len())
        };
        let (mut start, mut end) = bounds(|c| c.is_ascii_alphanumeric() || !(c.is_ascii() || c.is_whitespace()));
        if !(text[..start].ends_with('<') && text[end..].starts_with('>')) {
            (start, end) = bounds(|c| c.is_ascii_alphanumeric());
        }
        let local = text[start..at].trim_start_matches(['.', '-', '\'', '=']);
        let domain = text[at + 1..end].split("..").next()?.trim_end_matches(['.', '-']);
        let (start, end) = (at - local.len(), at + 1 + domain.len());
        previous_end = end;
        (!local.is_empty() && !domain.is_empty() && end - start <= LONGEST_ADDRESS).then(|| (start, &text[start..end]))
    })
}

/// Each RFC 3463 code. A part of an IP address or of a version is none.
pub fn status_codes(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | '/'));
    words.map(|word| word.trim_matches('.')).filter(|word| {
        let is_number = |digits: &str| (1..=3).contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit());
        matches!(word.as_bytes(), [b'2' | b'4' | b'5', b'.', b'0'..=b'7', b'.', ..]) && is_number(&word[4..])
    })
}

pub fn failure_status(text: &str) -> Option<&str> {
    status_codes(text).find(|code| !code.starts_with('2') && !precedes_version(&text[..offset_in(text, code)]))
}

/// Whether `text` ends in the name of a program, or in a word such as `version`.
fn precedes_version(text: &str) -> bool {
    let word = text.trim_end_matches(' ').rsplit(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    let is_among = |known: &[&str]| known.iter().any(|it| word.eq_ignore_ascii_case(it));
    is_among(&["version", "release", "build"])
        || (word.contains(|c: char| c.is_ascii_uppercase()) && !is_among(words::BEFORE_STATUS))
}

/// Whether a line of a transcript is a server's consent.
pub fn is_acceptance(line: &str) -> bool {
    let reply = line.trim_start_matches(['<', '>', ' ', '\t']);
    reply.starts_with("250 ") || reply.starts_with("250-") || status_codes(line).eq(["2.1.5"])
}

/// Whether a sentence of an [`opening`] ends in a question mark. One in a URL or in garbled text does not count.
pub fn asks_question(opening: &str) -> bool {
    let ends_word = |word: &str| word.strip_suffix(['?', '？']).is_some_and(|word| !word.contains(['?', '/']));
    opening.split(' ').any(ends_word)
}

/// The offset of the first SMTP reply code that tells of a failure, such as `550`.
pub fn reply_code(line: &str) -> Option<usize> {
    let bytes = line.as_bytes();
    (0..bytes.len()).find(|&at| {
        matches!(bytes[at..], [b'4' | b'5', b'0'..=b'7', b'0'..=b'9', b' ' | b'-' | b':', ..])
            && (at == 0 || b" \t'\"[(<".contains(&bytes[at - 1]))
    })
}

/// The words of `lines` on one line of bounded length. `None` if they have no letter.
pub fn one_line<'a>(lines: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let mut joined = String::new();
    let words = lines.into_iter().flat_map(|line| line.split(|c: char| c.is_whitespace() || c.is_control()));
    for word in words.filter(|word| !word.is_empty()) {
        joined.extend([if joined.is_empty() { "" } else { " " }, word]);
        if joined.len() > LONGEST_DIAGNOSTIC {
            joined.truncate(joined.floor_char_boundary(LONGEST_DIAGNOSTIC));
            break;
        }
    }
    joined.contains(char::is_alphabetic).then_some(joined)
}

/// The start of `text` in lower case, with single spaces, so that a phrase is found across a line break.
pub fn opening(text: &str) -> String {
    const LENGTH: usize = 2048;
    let start = text[..text.floor_char_boundary(LENGTH)].to_lowercase().replace('’', "'");
    start.split_whitespace().collect::<Vec<_>>().join(" ")
}
