//! Bodies between bytes and JavaScript strings.
//!
//! A string may hold text, or a file that was read as `latin1`, with one character for each byte. A body in a charset
//! other than UTF-8 is taken for the second, unless one of its characters is too large to be a byte.

use std::borrow::Cow;

use encoding_rs::mem::{decode_latin1, encode_latin1_lossy, is_str_latin1};

use super::unquote;
use crate::mime::{
    charset::{self, Charset},
    part::MimePart,
    transfer::Encoding,
};

/// What a body was before it became bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum InputForm {
    #[default]
    Bytes,
    /// A JavaScript string, now in UTF-8.
    String,
}

impl InputForm {
    pub fn of(was_string: bool) -> Self {
        if was_string { Self::String } else { Self::Bytes }
    }
}

#[derive(Clone, Copy)]
pub struct PartBody<'a> {
    pub part: &'a MimePart<'a>,
    pub form: InputForm,
}

/// A body that is still transfer-encoded.
enum Sent<'a> {
    Bytes(Cow<'a, [u8]>),
    /// UTF-8, although the part names another charset.
    Decoded(&'a [u8]),
}

impl<'a> PartBody<'a> {
    fn sent(self) -> Sent<'a> {
        sent(self.part, self.part.body, self.form)
    }

    /// Whether the part has the bytes that the sender sent, and not their spelling in a string.
    pub fn is_as_sent(self) -> bool {
        !matches!(self.sent(), Sent::Bytes(Cow::Owned(_)))
    }

    /// Whether it is in the charset that it names, and not text that the caller has decoded.
    pub fn is_in_its_charset(self) -> bool {
        matches!(self.sent(), Sent::Bytes(_))
    }

    pub fn keeps_line_ends(self) -> bool {
        self.part.encoding == Encoding::Base64
    }

    /// The bytes of a file.
    pub fn bytes(self) -> Vec<u8> {
        match self.sent() {
            Sent::Bytes(body) => self.part.encoding.decode(&body).into_owned(),
            Sent::Decoded(body) => self.part.encoding.decode(body).into_owned(),
        }
    }

    pub fn text(self) -> String {
        let (part, label) = (self.part, self.part.type_param("charset"));
        let is_quoted = part.encoding == Encoding::QuotedPrintable;
        let text = match self.sent() {
            Sent::Bytes(body) => match part.encoding.decode(&body) {
                content if is_quoted && label.is_none() && mixes_utf8_and_latin1(&content) => {
                    unquote::utf8_with_latin1(&content)
                }
                content => part.decode_charset(&content),
            },
            Sent::Decoded(body) if is_quoted => unquote::printable(&String::from_utf8_lossy(body), label.as_deref()),
            Sent::Decoded(body) => String::from_utf8_lossy(body).into_owned(),
        };
        if self.keeps_line_ends() { text } else { with_crlf(text) }
    }

    /// The `body` of `parse`, and whether the part's content can be had from it again.
    pub fn as_string(self) -> (String, bool) {
        let Self { part, form } = self;
        let string = with_crlf(if form == InputForm::Bytes && !part.body.is_ascii() && has_legacy_charset(part) {
            decode_latin1(part.body).into_owned()
        } else {
            charset::utf8_or_latin1(part.body.to_vec())
        });
        let is_faithful = part.encoding == Encoding::Base64
            || match form {
                InputForm::String => string.len() == part.body.len(),
                InputForm::Bytes => {
                    matches!(sent(part, string.as_bytes(), InputForm::String), Sent::Bytes(b) if b == part.body)
                }
            };
        (string, is_faithful)
    }
}

fn sent<'a>(part: &MimePart<'_>, body: &'a [u8], form: InputForm) -> Sent<'a> {
    if form == InputForm::Bytes || part.encoding == Encoding::Base64 || body.is_ascii() {
        return Sent::Bytes(body.into());
    }
    if has_legacy_charset(part) {
        return to_latin1(body).map_or(Sent::Decoded(body), |bytes| Sent::Bytes(bytes.into()));
    }
    // Binary data has no charset to go by. It shows itself by control characters that text does not have.
    let may_be_binary = !part.media_type.starts_with("text/") && part.type_param("charset").is_none();
    let is_binary = |bytes: &Vec<u8>| bytes.iter().any(|byte| matches!(byte, 0 | 0x80..=0x9f));
    Sent::Bytes(may_be_binary.then(|| to_latin1(body)).flatten().filter(is_binary).map_or(body.into(), Cow::Owned))
}

/// Whether it has characters in UTF-8 and also lone 8-bit bytes. No charset fits that, but the original reads both.
fn mixes_utf8_and_latin1(bytes: &[u8]) -> bool {
    let mut later_chunks = bytes.utf8_chunks().skip(1).peekable();
    later_chunks.peek().is_some()
        && later_chunks.all(|chunk| !chunk.valid().is_empty())
        && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

fn has_legacy_charset(part: &MimePart<'_>) -> bool {
    !matches!(part.declared_charset(), None | Some(Charset::Ascii | Charset::Utf8))
}

/// `None` unless every character is in Latin-1.
fn to_latin1(utf8: &[u8]) -> Option<Vec<u8>> {
    str::from_utf8(utf8).ok().filter(|text| is_str_latin1(text)).map(|text| encode_latin1_lossy(text).into_owned())
}

fn with_crlf(text: String) -> String {
    let bytes = text.as_bytes();
    let mut bare = memchr::memchr_iter(b'\n', bytes).filter(|&at| at == 0 || bytes[at - 1] != b'\r').peekable();
    if bare.peek().is_none() {
        return text;
    }
    let mut converted = String::with_capacity(text.len() + text.len() / 32);
    let mut copied = 0;
    for at in bare {
        converted.push_str(&text[copied..at]);
        converted.push('\r');
        copied = at;
    }
    converted + &text[copied..]
}
