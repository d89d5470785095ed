//! Outlook's model of a message, which TNEF and `.msg` both store, and its conversion to MIME.

mod ansi;
mod body;
mod headers;
mod ole;
mod part;
pub mod tag;
mod writer;

use std::borrow::Cow;

pub use self::writer::to_mime;
use self::{ansi::Ansi, tag::kind};
use super::cursor::Cursor;
use crate::{
    error::Result,
    limits::Budget,
    mime::charset::{self, Charset},
    pace,
};

/// Seconds from 1601, where Windows counts from, to 1970.
const WINDOWS_EPOCH: i64 = 11_644_473_600;

pub enum Value<'a> {
    Number(u32),
    /// Seconds since 1970.
    Time(i64),
    Ansi(Cow<'a, [u8]>),
    Unicode(Cow<'a, [u8]>),
    Binary(Cow<'a, [u8]>),
}

impl<'a> Value<'a> {
    /// `None` for a type that no used property has.
    pub fn parse(kind: u16, bytes: Cow<'a, [u8]>) -> Option<Self> {
        let mut cursor = Cursor::new(&bytes);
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

    fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Ansi(bytes) | Self::Unicode(bytes) | Self::Binary(bytes) => Some(bytes),
            Self::Number(_) | Self::Time(_) => None,
        }
    }
}

/// Holds only the properties in [`tag`], so it stays small.
#[derive(Default)]
pub struct Properties<'a>(Vec<(u16, Value<'a>)>);

impl<'a> Properties<'a> {
    /// An empty value does not replace another, nor an 8-bit string a Unicode one.
    pub fn set(&mut self, id: u16, value: Value<'a>) {
        let is_empty = |value: &Value| value.bytes().is_some_and(|bytes| matches!(bytes, [] | [0] | [0, 0]));
        match self.0.iter_mut().find(|(known, _)| *known == id) {
            Some((_, old)) => {
                let is_worse = is_empty(&value) || matches!((&*old, &value), (Value::Unicode(_), Value::Ansi(_)));
                if !is_worse || is_empty(old) {
                    *old = value;
                }
            }
            None if tag::is_used(id) => self.0.push((id, value)),
            None => {}
        }
    }

    pub fn set_default(&mut self, id: u16, value: Value<'a>) {
        if self.get(id).is_none() {
            self.set(id, value);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, id: u16) -> Option<&Value<'a>> {
        self.0.iter().find(|(known, _)| *known == id).map(|(_, value)| value)
    }

    pub fn number(&self, id: u16) -> Option<u32> {
        if let Value::Number(number) = self.get(id)? { Some(*number) } else { None }
    }

    fn has_flag(&self, id: u16, mask: u32) -> bool {
        self.number(id).is_some_and(|flags| flags & mask != 0)
    }

    /// `None` if it is empty.
    fn text(&self, id: u16, ansi: Ansi) -> Option<String> {
        let mut text = match self.get(id)? {
            Value::Unicode(bytes) => charset::decode(Charset::UTF_16LE, &bytes[..bytes.len() & !1]),
            other => ansi::decode(other.bytes()?, ansi),
        };
        text.truncate(text.trim_end_matches('\0').len());
        Some(text).filter(|text| !text.is_empty())
    }

    /// Text that is safe in a header: it ends at a NUL, and has spaces for other control characters.
    fn line(&self, id: u16, ansi: Ansi) -> Option<String> {
        one_line(&self.text(id, ansi)?)
    }

    /// The size of the values that may go into headers.
    fn header_bytes(&self) -> usize {
        let is_content = |id| matches!(id, tag::BODY | tag::HTML | tag::RTF_COMPRESSED);
        let values = self.0.iter().filter(|(id, _)| !is_content(*id));
        let size = |value: &Value| match value {
            Value::Unicode(bytes) => bytes.len() / 2,
            other => other.bytes().map_or(0, <[u8]>::len),
        };
        values.map(|(_, value)| size(value)).sum()
    }
}

fn one_line(text: &str) -> Option<String> {
    let text = text.split('\0').next()?.replace(char::is_control, " ");
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

#[derive(Default)]
pub enum Content<'a> {
    #[default]
    Absent,
    /// It is there, but cannot be read whole.
    Broken,
    File(Cow<'a, [u8]>),
    /// An OLE object.
    Object(Cow<'a, [u8]>),
    /// An index in [`Items::list`], greater than that of the item that it is attached to.
    Message(usize),
}

#[derive(Default)]
pub struct Attachment<'a> {
    pub properties: Properties<'a>,
    pub content: Content<'a>,
}

#[derive(Default)]
pub struct Item<'a> {
    pub properties: Properties<'a>,
    pub recipients: Vec<Properties<'a>>,
    pub attachments: Vec<Attachment<'a>>,
}

impl<'a> Item<'a> {
    pub fn add_recipient(&mut self, recipient: Properties<'a>, budget: &Budget) -> Result<()> {
        const LEAST_HEADER_BYTES: usize = 8;
        pace::checkpoint();
        if !recipient.is_empty() {
            self.recipients.push(recipient);
        }
        budget.check_headers(self.recipients.len() * LEAST_HEADER_BYTES)
    }

    fn is_of_class(&self, prefix: &str) -> bool {
        let class = self.properties.line(tag::MESSAGE_CLASS, None).unwrap_or_default();
        class.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    }

    /// Refuses values too large for a header before any of them is decoded.
    fn check_headers(&self, budget: &Budget) -> Result<()> {
        let recipients: usize = self.recipients.iter().map(Properties::header_bytes).sum();
        budget.check_headers(self.properties.header_bytes() + recipients)?;
        self.attachments.iter().try_for_each(|attachment| budget.check_headers(attachment.properties.header_bytes()))
    }

    fn ansi(&self) -> Ansi {
        let number = |id| self.properties.number(id);
        (number(tag::MESSAGE_CODEPAGE).and_then(charset::by_code_page))
            .or_else(|| number(tag::LOCALE).and_then(ansi::of_locale))
            .or_else(|| number(tag::INTERNET_CODEPAGE).and_then(ansi::windows_counterpart))
    }
}

/// The first fault that was met, and how many there were.
#[derive(Default)]
pub struct Damage {
    first: Option<String>,
    count: usize,
}

impl Damage {
    pub fn note(&mut self, fault: impl Into<String>) {
        self.first.get_or_insert_with(|| fault.into());
        self.count += 1;
    }

    pub fn summary(&self) -> Option<String> {
        let first = self.first.as_ref()?;
        Some(if self.count == 1 { first.clone() } else { format!("{first} (and {} more)", self.count - 1) })
    }
}

/// A message and those embedded in it, in a flat list so that nothing needs to recurse.
pub struct Items<'a, Source> {
    list: Vec<Item<'a>>,
    pub damage: Damage,
    /// Where each item is stored, and its depth.
    sources: Vec<(Source, usize)>,
    attachments: usize,
}

impl<'a, Source: Copy> Items<'a, Source> {
    /// Calls `read` for `root`, and then for each source that was given to [`Self::embed`].
    pub fn read(
        root: Source,
        depth: usize,
        budget: &Budget,
        mut read: impl FnMut(Source, &mut Self) -> Result<Item<'a>>,
    ) -> Result<Self> {
        let mut items =
            Self { list: Vec::new(), damage: Damage::default(), sources: vec![(root, depth)], attachments: 0 };
        while let Some(&(source, depth)) = items.sources.get(items.list.len()) {
            budget.check_depth(depth)?;
            let item = read(source, &mut items)?;
            items.list.push(item);
        }
        Ok(items)
    }

    pub fn embed(&mut self, source: Source) -> Content<'a> {
        let (_, depth) = self.sources[self.list.len()];
        self.sources.push((source, depth.saturating_add(1)));
        Content::Message(self.sources.len() - 1)
    }

    /// Stops at the limit on parts but leaves the budget alone, as the parts are counted when the MIME is split.
    pub fn count_attachment(&mut self, budget: &Budget) -> Result<()> {
        pace::checkpoint();
        self.attachments += 1;
        budget.check_more_parts(self.attachments)
    }
}

#[cfg(test)]
mod tests;
