//! The properties of an Outlook item, of a recipient or of an attachment: values by numeric id.

use std::borrow::Cow;

use super::{
    ansi::Ansi,
    tag::{self, kind},
};
use crate::{
    formats::cursor::ByteCursor,
    mime::charset::{self, Charset},
};

/// Seconds from 1601, where Windows counts from, to 1970.
const WINDOWS_EPOCH: i64 = 11_644_473_600;

pub enum PropertyValue<'a> {
    Number(u32),
    /// Seconds since 1970.
    Time(i64),
    Ansi(Cow<'a, [u8]>),
    Unicode(Cow<'a, [u8]>),
    Binary(Cow<'a, [u8]>),
}

impl<'a> PropertyValue<'a> {
    /// `None` for a type that no used property has.
    pub fn parse(kind: u16, bytes: Cow<'a, [u8]>) -> Option<Self> {
        let mut cursor = ByteCursor::new(&bytes);
        Some(match kind {
            kind::SHORT | kind::BOOLEAN => Self::Number(cursor.u16()?.into()),
            kind::LONG => Self::Number(cursor.u32()?),
            kind::TIME => Self::Time((cursor.u64()? / 10_000_000) as i64 - WINDOWS_EPOCH),
            kind::ANSI => Self::Ansi(bytes),
            kind::UNICODE => Self::Unicode(bytes),
            kind::BINARY => Self::Binary(bytes),
            _ => return None,
        })
    }

    pub fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Ansi(bytes) | Self::Unicode(bytes) | Self::Binary(bytes) => Some(bytes),
            Self::Number(_) | Self::Time(_) => None,
        }
    }
}

/// Holds only the properties in [`tag`], so it stays small.
#[derive(Default)]
pub struct Properties<'a>(Vec<(u16, PropertyValue<'a>)>);

impl<'a> Properties<'a> {
    /// An empty value does not replace another, nor an 8-bit string a Unicode one.
    pub fn set(&mut self, id: u16, value: PropertyValue<'a>) {
        let is_empty = |value: &PropertyValue| value.bytes().is_some_and(|bytes| matches!(bytes, [] | [0] | [0, 0]));
        match self.0.iter_mut().find(|(known, _)| *known == id) {
            Some((_, old)) => {
                let is_worse =
                    is_empty(&value) || matches!((&*old, &value), (PropertyValue::Unicode(_), PropertyValue::Ansi(_)));
                if !is_worse || is_empty(old) {
                    *old = value;
                }
            }
            None if tag::is_used(id) => self.0.push((id, value)),
            None => {}
        }
    }

    pub fn set_default(&mut self, id: u16, value: PropertyValue<'a>) {
        if self.get(id).is_none() {
            self.set(id, value);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, id: u16) -> Option<&PropertyValue<'a>> {
        self.0.iter().find(|(known, _)| *known == id).map(|(_, value)| value)
    }

    pub fn number(&self, id: u16) -> Option<u32> {
        if let PropertyValue::Number(number) = self.get(id)? { Some(*number) } else { None }
    }

    pub fn has_flag(&self, id: u16, mask: u32) -> bool {
        self.number(id).is_some_and(|flags| flags & mask != 0)
    }

    /// A string property, decoded. `None` if it is missing or empty.
    pub fn text(&self, id: u16, ansi: Ansi) -> Option<String> {
        let mut text = match self.get(id)? {
            PropertyValue::Unicode(bytes) => charset::decode(Charset::Utf16Le, &bytes[..bytes.len() & !1]),
            other => charset::decode(ansi, other.bytes()?),
        };
        text.truncate(text.trim_end_matches('\0').len());
        Some(text).filter(|text| !text.is_empty())
    }

    /// Text that is safe in a header: it ends at a NUL, and has spaces for other control characters.
    pub fn line(&self, id: u16, ansi: Ansi) -> Option<String> {
        one_line(&self.text(id, ansi)?)
    }

    /// The size of the values that may go into headers.
    pub fn header_bytes(&self) -> usize {
        let is_content = |id| matches!(id, tag::BODY | tag::HTML | tag::RTF_COMPRESSED);
        let values = self.0.iter().filter(|(id, _)| !is_content(*id));
        let size = |value: &PropertyValue| match value {
            PropertyValue::Unicode(bytes) => bytes.len() / 2,
            other => other.bytes().map_or(0, <[u8]>::len),
        };
        values.map(|(_, value)| size(value)).sum()
    }
}

/// `text` up to its first NUL, trimmed, with spaces for control characters. `None` if that is empty.
pub fn one_line(text: &str) -> Option<String> {
    let text = text.split('\0').next()?.replace(char::is_control, " ");
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}
