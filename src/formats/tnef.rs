//! Reads TNEF (MS-OXTNEF), the format of `winmail.dat`: a list of attributes, some of which hold MAPI properties.
//!
//! The reader is ours because it has to keep the files that come before a fault, count against our limits as it goes,
//! and fill the same model as the reader of `.msg`.

use super::{
    cursor::ByteCursor,
    mapi::{
        self, AttachmentData, ItemTree, MapiAttachment, MapiItem, Properties, PropertyValue,
        tag::{self, kind, method},
    },
    wrapper::{Opened, Unreadable},
};
use crate::{error::Result, limits::Budget, mime::date};

const SIGNATURE: [u8; 4] = [0x78, 0x9f, 0x3e, 0x22];
/// The signature and a key.
const HEADER_SIZE: usize = 6;
/// An object's bytes start with the GUID of its interface.
const IID_SIZE: usize = 16;

const MESSAGE_LEVEL: u8 = 1;
const ATTACHMENT_LEVEL: u8 = 2;

mod attribute {
    pub const FROM: u16 = 0x8000;
    pub const SUBJECT: u16 = 0x8004;
    pub const DATE_SENT: u16 = 0x8005;
    pub const DATE_RECEIVED: u16 = 0x8006;
    pub const MESSAGE_CLASS: u16 = 0x8008;
    pub const BODY: u16 = 0x800c;
    pub const ATTACH_DATA: u16 = 0x800f;
    pub const ATTACH_TITLE: u16 = 0x8010;
    pub const ATTACH_RENDERING: u16 = 0x9002;
    pub const MESSAGE_PROPERTIES: u16 = 0x9003;
    pub const RECIPIENTS: u16 = 0x9004;
    pub const ATTACH_PROPERTIES: u16 = 0x9005;
    pub const CODEPAGE: u16 = 0x9007;
}

pub fn is_tnef(bytes: &[u8]) -> bool {
    bytes.starts_with(&SIGNATURE)
}

/// `depth` is how deeply the resulting message is nested in the input, for the limit on depth.
pub fn to_mime(bytes: &[u8], budget: &Budget, depth: usize) -> Result<Opened, Unreadable> {
    if !is_tnef(bytes) {
        return Err(Unreadable::damaged("it does not start as TNEF does"));
    }
    if Attribute::read(&mut ByteCursor::at(bytes, HEADER_SIZE)).is_none() {
        return Err(Unreadable::damaged("the TNEF data has nothing that can be read"));
    }
    let items = ItemTree::read(bytes, depth, budget, |bytes, items| {
        ItemReader { items, budget, item: MapiItem::default(), attachment: None }.read(bytes)
    })?;
    mapi::to_mime(items, budget)
}

struct Attribute<'a> {
    id: u16,
    data: &'a [u8],
    checksum: Option<u16>,
}

impl<'a> Attribute<'a> {
    fn read(cursor: &mut ByteCursor<'a>) -> Option<Self> {
        cursor.u8().filter(|&level| level == MESSAGE_LEVEL || level == ATTACHMENT_LEVEL)?;
        let (id, _type) = (cursor.u16()?, cursor.u16()?);
        Some(Self { id, data: cursor.counted()?, checksum: cursor.u16() })
    }

    fn fails_checksum(&self) -> bool {
        self.checksum != Some(self.data.iter().fold(0, |sum: u16, &byte| sum.wrapping_add(byte.into())))
    }
}

/// An attachment whose attributes are still arriving, in any order.
#[derive(Default)]
struct PendingAttachment<'a> {
    properties: Properties<'a>,
    /// From the `ATTACH_DATA` attribute, which is older than properties.
    data: Option<&'a [u8]>,
    /// From the `ATTACH_DATA` property, with its type.
    data_property: Option<(u16, &'a [u8])>,
}

struct ItemReader<'a, 'r> {
    items: &'r mut ItemTree<'a, &'a [u8]>,
    budget: &'r Budget,
    item: MapiItem<'a>,
    attachment: Option<PendingAttachment<'a>>,
}

impl<'a> ItemReader<'a, '_> {
    fn read(mut self, bytes: &'a [u8]) -> Result<MapiItem<'a>> {
        let mut cursor = ByteCursor::at(bytes, HEADER_SIZE);
        let mut is_whole = true;
        while !cursor.rest.is_empty() {
            let rest = cursor.rest;
            let Some(attribute) = Attribute::read(&mut cursor) else {
                is_whole = is_padding(rest);
                break;
            };
            self.read_attribute(&attribute)?;
        }
        if !is_whole {
            self.items.damage.note("the TNEF data is cut short or corrupt");
        }
        self.finish_attachment();
        Ok(self.item)
    }

    fn read_attribute(&mut self, attribute: &Attribute<'a>) -> Result<()> {
        let data = attribute.data;
        let text = PropertyValue::Ansi(data.into());
        let properties = &mut self.item.properties;
        let mut cursor = ByteCursor::new(data);
        let mut is_sound = true;
        match attribute.id {
            attribute::SUBJECT => properties.set_default(tag::SUBJECT, text),
            attribute::MESSAGE_CLASS => properties.set_default(tag::MESSAGE_CLASS, text),
            attribute::BODY => properties.set_default(tag::BODY, text),
            attribute::FROM => drop(read_sender(cursor, properties)),
            attribute::DATE_SENT => drop(read_date(cursor, tag::SUBMIT_TIME, properties)),
            attribute::DATE_RECEIVED => drop(read_date(cursor, tag::DELIVERY_TIME, properties)),
            attribute::CODEPAGE => {
                properties.set(tag::MESSAGE_CODEPAGE, PropertyValue::Number(cursor.u32().unwrap_or(0)))
            }
            attribute::MESSAGE_PROPERTIES => is_sound = read_properties(&mut cursor, properties, &mut None).is_some(),
            attribute::RECIPIENTS => {
                for _ in 0..cursor.u32().unwrap_or(0) {
                    let mut recipient = Properties::default();
                    if read_properties(&mut cursor, &mut recipient, &mut None).is_none() {
                        is_sound = false;
                        break;
                    }
                    self.item.add_recipient(recipient, self.budget)?;
                }
            }
            attribute::ATTACH_RENDERING => drop(self.current_attachment(|_| true)?),
            attribute::ATTACH_TITLE => {
                self.current_attachment(|_| false)?.properties.set_default(tag::ATTACH_FILENAME, text)
            }
            attribute::ATTACH_DATA => {
                self.current_attachment(|pending| pending.data.is_some())?.data = Some(data);
                if attribute.fails_checksum() {
                    self.items.damage.note("an attachment does not match its checksum");
                }
            }
            attribute::ATTACH_PROPERTIES => {
                let pending = self.current_attachment(|pending| pending.data_property.is_some())?;
                is_sound = read_properties(&mut cursor, &mut pending.properties, &mut pending.data_property).is_some();
            }
            _ => {}
        }
        if !is_sound {
            self.items.damage.note("a list of properties in the TNEF data is corrupt");
        }
        Ok(())
    }

    /// The current attachment, or a new one if there is none or it `is_done`. So no file overwrites another, even
    /// where the attribute that should start each is missing.
    fn current_attachment(
        &mut self,
        is_done: impl Fn(&PendingAttachment) -> bool,
    ) -> Result<&mut PendingAttachment<'a>> {
        if self.attachment.as_ref().is_none_or(is_done) {
            self.finish_attachment();
            self.items.count_attachment(self.budget)?;
        }
        Ok(self.attachment.get_or_insert_default())
    }

    fn finish_attachment(&mut self) {
        let Some(PendingAttachment { properties, data, data_property }) = self.attachment.take() else { return };
        let (is_object, data) = match data_property {
            Some((kind::OBJECT, object)) if object.len() > IID_SIZE => (true, Some(&object[IID_SIZE..])),
            Some((kind::BINARY, bytes)) if !bytes.is_empty() || data.is_none() => (false, Some(bytes)),
            _ => (false, data),
        };
        let method = properties.number(tag::ATTACH_METHOD);
        let content = match data {
            None => AttachmentData::Absent,
            Some(bytes) if is_tnef(bytes) && (is_object || method == Some(method::EMBEDDED_MESSAGE)) => {
                self.items.embed(bytes)
            }
            Some(bytes) if method == Some(method::OLE) => AttachmentData::Object(bytes.into()),
            Some(bytes) => AttachmentData::File(bytes.into()),
        };
        self.item.attachments.push(MapiAttachment { properties, content });
    }
}

/// Whether the bytes after the last attribute are padding, not a truncated one. Gateways add line ends and zeros.
fn is_padding(rest: &[u8]) -> bool {
    const EMPTY_ATTRIBUTE_SIZE: usize = 11;
    rest.len() < EMPTY_ATTRIBUTE_SIZE && !matches!(rest, [MESSAGE_LEVEL | ATTACHMENT_LEVEL, ..])
        || rest.iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace())
}

fn read_sender<'a>(mut cursor: ByteCursor<'a>, properties: &mut Properties<'a>) -> Option<()> {
    cursor.take(4)?;
    let (name_length, address_length) = (cursor.u16()?, cursor.u16()?);
    let (name, address) = (cursor.take(name_length.into())?, cursor.take(address_length.into())?);
    let address = address.splitn(2, |&byte| byte == b':').last()?;
    properties.set_default(tag::SENDER_NAME, PropertyValue::Ansi(name.into()));
    properties.set_default(tag::SENDER_ADDRESS, PropertyValue::Ansi(address.into()));
    Some(())
}

/// A date in an attribute has no zone, so the property that Outlook writes beside it, which is in UTC, overrules it.
fn read_date(mut cursor: ByteCursor, id: u16, properties: &mut Properties) -> Option<()> {
    let mut three = || Some([cursor.u16()?, cursor.u16()?, cursor.u16()?].map(u32::from));
    properties.set_default(id, PropertyValue::Time(date::from_civil(three()?, three()?)?));
    Some(())
}

/// `None` if the list is corrupt. What came before the fault is kept.
fn read_properties<'a>(
    cursor: &mut ByteCursor<'a>,
    properties: &mut Properties<'a>,
    attach_data: &mut Option<(u16, &'a [u8])>,
) -> Option<()> {
    const FIRST_NAMED_ID: u16 = 0x8000;
    for _ in 0..cursor.u32()? {
        let (kind, id) = (cursor.u16()?, cursor.u16()?);
        if id >= FIRST_NAMED_ID {
            let _set = cursor.take(16)?;
            let _name = if cursor.u32()? == 0 { cursor.take(4)? } else { padded(cursor)? };
        }
        // The numbers are types that are only skipped (MS-OXCDATA, 2.11.1).
        let size = match kind & !kind::MULTIPLE {
            kind::ANSI | kind::UNICODE | kind::BINARY | kind::OBJECT => None,
            0x01..=0x04 | 0x0a | 0x0b => Some(4),
            0x05..=0x07 | 0x14 | kind::TIME => Some(8),
            0x48 => Some(16),
            _ => return None,
        };
        let count = if size.is_none() || kind & kind::MULTIPLE != 0 { cursor.u32()? } else { 1 };
        for _ in 0..count {
            let bytes = if let Some(size) = size { cursor.take(size)? } else { padded(cursor)? };
            if id == tag::ATTACH_DATA {
                *attach_data = Some((kind, bytes));
            } else if let Some(value) = PropertyValue::parse(kind, bytes.into()) {
                properties.set(id, value);
            }
        }
    }
    Some(())
}

/// Bytes that follow their length, and are padded to a multiple of four.
fn padded<'a>(cursor: &mut ByteCursor<'a>) -> Option<&'a [u8]> {
    let bytes = cursor.counted()?;
    // Some writers do not pad the last value.
    cursor.take((bytes.len().wrapping_neg() % 4).min(cursor.rest.len()));
    Some(bytes)
}

#[cfg(test)]
mod tests;
