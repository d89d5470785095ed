//! The fields of a header block.

use std::{collections::HashMap, hash::Hash, string::FromUtf8Error};

use encoding_rs::Encoding;
use smallvec::SmallVec;

use super::{
    address, charset,
    text::{all_bytes, byte_set, head, line_end, starts_with_ignore_case, trim},
    words,
};

#[derive(Debug, Clone, Copy)]
pub struct Field<'a> {
    /// As written, without the space around it.
    pub name: &'a [u8],
    /// All that follows the colon, folds and the last line end included.
    pub value: &'a [u8],
    /// The legacy charset of the message's text, which raw 8-bit text here is likely to share.
    pub body_charset: Option<&'static Encoding>,
}

impl Field<'_> {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.as_bytes())
    }

    /// The value unfolded and trimmed, as UTF-8. Encoded words stay.
    pub fn text(&self) -> String {
        let lossy = |error: FromUtf8Error| String::from_utf8_lossy(error.as_bytes()).into_owned();
        trimmed(String::from_utf8(unfold(self.value)).unwrap_or_else(lossy))
    }

    /// The value unfolded, with raw 8-bit text decoded from the charset that it seems to be in. Encoded words stay, so
    /// that a list of addresses can still be parsed.
    pub fn unfolded(&self) -> String {
        let label = self.body_charset.and_then(|encoding| charset::if_fitting(encoding, self.value));
        words::relabel_raw(charset::decode(label, unfold(self.value)))
    }

    /// The value as a person should see it.
    pub fn readable(&self) -> String {
        let value = trimmed(self.unfolded());
        let is_encoded_list = value.contains("=?") && str::from_utf8(self.name).is_ok_and(address::is_address_header);
        if is_encoded_list { address::decode_list(&value) } else { words::decode(value) }
    }

    /// The value, if it is one line that needs no decoding, as most are. It is then what [`Self::readable`] gives.
    /// Only for a field in memory of our own: a `str` that borrowed the caller's input could stop being UTF-8.
    pub fn plain(&self) -> Option<&str> {
        let value = self.value.trim_ascii();
        all_bytes(value, |byte| matches!(byte, b' '..=b'~') & (byte != b'?')).then(|| str::from_utf8(value).ok())?
    }

    pub fn is_empty(&self) -> bool {
        self.value.trim_ascii_start().is_empty()
    }
}

fn trimmed(text: String) -> String {
    if trim(&text).len() == text.len() { text } else { trim(&text).to_owned() }
}

/// Skips lines that have no colon, and an mbox or HTTP line at the start.
pub fn fields(block: &[u8]) -> impl Iterator<Item = Field<'_>> {
    fields_ending_at(block, field_end)
}

/// As [`fields`], but a line of parameters continues a field although it has no indent.
pub fn loosely_folded_fields(block: &[u8]) -> impl Iterator<Item = Field<'_>> {
    fields_ending_at(block, loose_field_end)
}

fn fields_ending_at(block: &[u8], field_end: impl Fn(&[u8], usize) -> usize) -> impl Iterator<Item = Field<'_>> {
    folded_lines(block, field_end).filter_map(|line| {
        let colon = memchr::memchr(b':', line)?;
        Some(Field { name: line[..colon].trim_ascii(), value: &line[colon + 1..], body_charset: None })
    })
}

/// The raw bytes of each field, without its last line end. Lines that have no colon are included.
pub fn written_fields(block: &[u8]) -> impl Iterator<Item = &[u8]> {
    folded_lines(block, field_end)
        .map(|line| &line[..line.iter().rposition(|byte| !matches!(byte, b'\r' | b'\n')).map_or(0, |last| last + 1)])
}

/// Each line with its continuation lines, after any mbox or HTTP line at the start.
fn folded_lines(block: &[u8], field_end: impl Fn(&[u8], usize) -> usize) -> impl Iterator<Item = &[u8]> {
    let mut at = if is_envelope_line(block) { field_end(block, 0) } else { 0 };
    std::iter::from_fn(move || {
        let line = (at < block.len()).then(|| &block[at..field_end(block, at)])?;
        at += line.len();
        Some(line)
    })
}

fn is_envelope_line(block: &[u8]) -> bool {
    (starts_with_ignore_case(block, b"From ") || starts_with_ignore_case(block, b"POST "))
        && !block[5..].trim_ascii_start().starts_with(b":")
}

fn field_end(block: &[u8], start: usize) -> usize {
    let mut end = line_end(block, start);
    while matches!(block.get(end), Some(b' ' | b'\t')) {
        end = line_end(block, end);
    }
    end
}

fn loose_field_end(block: &[u8], start: usize) -> usize {
    let (mut last, mut end) = (start, field_end(block, start));
    let is = |name: &[u8]| starts_with_ignore_case(&block[start..], name);
    while end < block.len() && (is(b"content-type") || is(b"content-disposition")) {
        let rest = block[end..].trim_ascii_start();
        let next = block.len() - rest.len();
        let has_odd_quotes = |text: &[u8]| memchr::memchr_iter(b'"', text).count() % 2 == 1;
        let ends_quoted_value = || {
            !starts_with_field(rest)
                && has_odd_quotes(&block[last..end])
                && has_odd_quotes(&block[next..line_end(block, next)])
        };
        if !(starts_with_parameter(rest) || ends_quoted_value()) {
            break;
        }
        (last, end) = (next, field_end(block, next));
    }
    end
}

/// Whether `bytes` starts as `name="a"` or `filename*0*=a` does. The padding of base64 is no such `=`.
fn starts_with_parameter(bytes: &[u8]) -> bool {
    const LONGEST_NAME: usize = 32;
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'*');
    let name = bytes.iter().take(LONGEST_NAME).take_while(is_in_name).count();
    bytes.first().is_some_and(u8::is_ascii_alphabetic)
        && matches!(bytes[name..], [b'=', value, ..] if value != b'=' && !value.is_ascii_whitespace())
}

/// Turns each line break, with the indent after it, into one space, and trims.
pub fn unfold(value: &[u8]) -> Vec<u8> {
    let mut rest = value.trim_ascii();
    let mut unfolded = Vec::with_capacity(rest.len());
    while let Some(at) = memchr::memchr2(b'\r', b'\n', rest) {
        unfolded.extend_from_slice(&rest[..at]);
        unfolded.push(b' ');
        rest = &rest[at + if rest[at..].starts_with(b"\r\n") { 2 } else { 1 }..];
        rest = &rest[rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
    }
    unfolded.extend_from_slice(rest);
    unfolded
}

/// Whether `bytes` starts with a field name and a colon.
pub fn starts_with_field(bytes: &[u8]) -> bool {
    const IS_IN_NAME: [bool; 256] = byte_set!(b'!'..=b'9' | b';'..=b'~');
    let name = head(bytes, 998).iter().take_while(|&&byte| IS_IN_NAME[usize::from(byte)]).count();
    name > 0 && bytes[name..].iter().take(998).find(|byte| !matches!(byte, b' ' | b'\t')) == Some(&b':')
}

/// Whether a header block has a well-known mail field, which sets it apart from other text with colons.
pub fn has_mail_field(block: &[u8]) -> bool {
    const NAMES: [&str; 14] = [
        "received",
        "from",
        "to",
        "cc",
        "bcc",
        "subject",
        "date",
        "message-id",
        "mime-version",
        "return-path",
        "delivered-to",
        "sender",
        "reply-to",
        "in-reply-to",
    ];
    fields(block)
        .any(|field| NAMES.iter().any(|name| field.is(name)) || starts_with_ignore_case(field.name, b"content-"))
}

/// Drops one `<` from the start and one `>` from the end, then trims.
pub fn strip_angles(id: &str) -> &str {
    let id = id.strip_prefix('<').unwrap_or(id);
    trim(id.strip_suffix('>').unwrap_or(id))
}

/// A message id with the angle brackets that it may lack.
pub fn with_angles(id: &str) -> String {
    [if id.starts_with('<') { "" } else { "<" }, id, if id.ends_with('>') { "" } else { ">" }].concat()
}

/// The values of one name. Most names have one, which then needs no allocation.
pub type Values<V> = SmallVec<[V; 1]>;

/// The values of each name, with the names in order of first use.
pub struct Groups<N, V> {
    pub list: Vec<(N, Values<V>)>,
    /// The index in `list` of each name that is past the ones that are searched linearly.
    later_indexes: HashMap<N, usize>,
}

impl<N, V> Default for Groups<N, V> {
    fn default() -> Self {
        Self { list: Vec::with_capacity(16), later_indexes: HashMap::new() }
    }
}

impl<N: Clone + Eq + Hash, V> Groups<N, V> {
    /// The group of `name`, which is added with no values if the name is new.
    pub fn entry(&mut self, name: N) -> &mut (N, Values<V>) {
        /// Up to this many names, a linear search is faster than hashing.
        const FEW: usize = 48;
        let index = match self.list.iter().take(FEW).position(|(known, _)| *known == name) {
            Some(index) => index,
            None if self.list.len() < FEW => self.list.len(),
            None => *self.later_indexes.entry(name.clone()).or_insert(self.list.len()),
        };
        if index == self.list.len() {
            self.list.push((name, Values::new()));
        }
        &mut self.list[index]
    }
}

pub fn group_by_name<N: Clone + Eq + Hash, V>(pairs: impl Iterator<Item = (N, V)>) -> Vec<(N, Values<V>)> {
    let mut groups = Groups::default();
    pairs.for_each(|(name, value)| groups.entry(name).1.push(value));
    groups.list
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_folded_fields_and_skips_junk() {
        let block = b"From a@x Mon Mar  3 09:30:00 2025\r\nSubject : one\r\n\t two\r\njunk\r\nA:b\n";
        let read: Vec<_> = fields(block).map(|field| (field.name, field.text())).collect();
        assert_eq!(read, [(&b"Subject"[..], "one two".to_owned()), (b"A", "b".to_owned())]);
    }

    #[test]
    fn tells_mail_from_other_text() {
        assert!(has_mail_field(b"X-Id: 1\nSUBJECT: hi\n"));
        assert!(!has_mail_field(b"name: mailsift\nversion: 1\n"));
    }
}
