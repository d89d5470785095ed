//! The content of CMS SignedData (RFC 5652), as in opaque-signed mail and `.p7m` files. No signature is verified.
//!
//! The BER reader is ours because `der` 0.8 reads only part of BER. It refuses content that is split into segments if
//! their enclosing OCTET STRING has a definite length, or if the segments nest. It also needs the whole of an element
//! before it reads any of it, and [`is_cms`] has only the first bytes of a file.

use encodify::base64;

use super::{cursor::ByteCursor, wrapper::Unreadable};
use crate::mime::bom;

const END_OF_CONTENTS: u8 = 0x00;
const INTEGER: u8 = 0x02;
const OCTET_STRING: u8 = 0x04;
const OBJECT_ID: u8 = 0x06;
const CONSTRUCTED: u8 = 0x20;
const SEQUENCE: u8 = 0x30;
const SET: u8 = 0x31;
const EXPLICIT_0: u8 = 0xa0;

const SIGNED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";
const ENVELOPED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x03";
const SIGNED_AND_ENVELOPED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x04";
const ENCRYPTED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x06";
const AUTH_ENVELOPED: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x17";

/// Takes BER, PEM or bare base64. `None` if there is no content, as in a detached signature or a list of certificates.
pub fn open(bytes: &[u8]) -> Result<Option<Vec<u8>>, Unreadable> {
    let decoded = if bytes.first() == Some(&SEQUENCE) { None } else { decode_text(bytes) };
    let mut ber = BerReader::new(decoded.as_deref().unwrap_or(bytes));
    match ber.content_type() {
        Some(SIGNED) => {
            ber.signed_content().ok_or_else(|| Unreadable::damaged("the signed data is cut short or corrupt"))
        }
        Some(ENVELOPED | SIGNED_AND_ENVELOPED | ENCRYPTED | AUTH_ENVELOPED) => Err(Unreadable::Encrypted),
        Some(_) => Err(Unreadable::damaged("it is a kind of CMS data that is neither signed nor encrypted")),
        None => Err(Unreadable::damaged("it does not start as CMS data does")),
    }
}

/// Whether a file starts as signed or encrypted data does, in any of the forms that [`open`] takes.
pub fn is_cms(bytes: &[u8]) -> bool {
    /// As many symbols of base64 as hold the first element's header and the content type.
    const SYMBOLS: usize = 32;
    match bytes {
        [SEQUENCE, ..] => smime_type(bytes).is_some(),
        [b'M', b'I', b'M', b'E', b'-', ..] => false,
        [b'M', b'I', ..] => {
            bytes.get(..SYMBOLS).and_then(decode_text).is_some_and(|start| smime_type(&start).is_some())
        }
        _ => bytes.starts_with(b"-----BEGIN PKCS7-----") || bytes.starts_with(b"-----BEGIN CMS-----"),
    }
}

/// The `smime-type` parameter that suits BER data.
pub(super) fn smime_type(bytes: &[u8]) -> Option<&'static str> {
    match BerReader::new(bytes).content_type()? {
        SIGNED => Some("signed-data"),
        ENVELOPED => Some("enveloped-data"),
        AUTH_ENVELOPED => Some("authEnveloped-data"),
        _ => None,
    }
}

/// From PEM or bare base64.
fn decode_text(text: &[u8]) -> Option<Vec<u8>> {
    const BEGIN: &[u8] = b"-----BEGIN ";
    let mut text = bom::strip_utf8(text);
    if let Some(begin) = memchr::memmem::find(&text[..text.len().min(4096)], BEGIN) {
        let label = &text[begin + BEGIN.len()..];
        text = &label[memchr::memmem::find(label, b"-----")? + 5..];
        text = &text[..memchr::memchr(b'-', text).unwrap_or(text.len())];
    }
    let symbols: Vec<u8> = text.iter().copied().filter(u8::is_ascii_graphic).collect();
    base64::LENIENT.decode(&symbols).ok()
}

/// Reads BER (X.690) from front to back, with no tree and no recursion.
struct BerReader<'a> {
    cursor: ByteCursor<'a>,
    size: usize,
}

impl<'a> BerReader<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { cursor: ByteCursor::new(bytes), size: bytes.len() }
    }

    fn position(&self) -> usize {
        self.size - self.cursor.rest.len()
    }

    /// A tag, and its length unless that is indefinite.
    fn header(&mut self) -> Option<(u8, Option<usize>)> {
        let tag = self.cursor.u8()?;
        if tag & 0x1f == 0x1f {
            while self.cursor.u8()? & 0x80 != 0 {}
        }
        let length = match self.cursor.u8()? {
            short @ ..0x80 => short.into(),
            0x80 => return (tag & CONSTRUCTED != 0).then_some((tag, None)),
            long => {
                let mut digits = self.cursor.take((long & 0x7f).into())?.iter();
                digits.try_fold(0usize, |length, &digit| Some(length.checked_mul(256)? | usize::from(digit)))?
            }
        };
        Some((tag, Some(length)))
    }

    /// The length in the next header, as [`Self::header`] gives it, if its tag is `expected`.
    fn enter(&mut self, expected: u8) -> Option<Option<usize>> {
        self.header().filter(|&(tag, _)| tag == expected).map(|(_, length)| length)
    }

    fn primitive(&mut self, tag: u8) -> Option<&'a [u8]> {
        let length = self.enter(tag)??;
        self.cursor.take(length)
    }

    /// Skips the element whose header was just read, and gives `visit` each primitive value in it.
    fn walk(&mut self, length: Option<usize>, mut visit: impl FnMut(u8, &[u8]) -> Option<()>) -> Option<()> {
        let end = self.position().checked_add(length.unwrap_or(0))?;
        let mut unclosed = usize::from(length.is_none());
        while unclosed > 0 || self.position() < end {
            match self.header()? {
                (END_OF_CONTENTS, Some(0)) => unclosed = unclosed.checked_sub(1)?,
                (_, None) => unclosed += 1,
                (tag, Some(_)) if tag & CONSTRUCTED != 0 => {}
                (tag, Some(length)) => visit(tag, self.cursor.take(length)?)?,
            }
        }
        (length.is_none() || self.position() == end).then_some(())
    }

    fn content_type(&mut self) -> Option<&'a [u8]> {
        self.enter(SEQUENCE)?;
        self.primitive(OBJECT_ID)
    }

    /// `None` if the data is damaged, and `Some(None)` if it is sound but has no content.
    fn signed_content(&mut self) -> Option<Option<Vec<u8>>> {
        self.enter(EXPLICIT_0)?;
        self.enter(SEQUENCE)?;
        let _version = self.primitive(INTEGER)?;
        let digest_algorithms = self.enter(SET)?;
        self.walk(digest_algorithms, |_, _| Some(()))?;

        let length = self.enter(SEQUENCE)?;
        let start = self.position();
        let _content_type = self.primitive(OBJECT_ID)?;
        if length.map_or(self.cursor.rest.starts_with(&[0, 0]), |length| self.position() - start == length) {
            return Some(None);
        }
        let length = self.enter(EXPLICIT_0)?;
        let mut content = Vec::new();
        self.walk(length, |tag, bytes| (tag == OCTET_STRING).then(|| content.extend_from_slice(bytes)))?;
        Some(Some(content))
    }
}

#[cfg(test)]
mod tests;
