//! Reads Outlook's `.msg` files (MS-OXMSG).
//!
//! Each is a compound file with a storage for the item, for each recipient and for each attachment. In a storage, one
//! stream has all the properties of a fixed size, and every other property has a stream of its own.

use super::{
    compound::{self, CompoundFile, ROOT},
    cursor::ByteCursor,
    mapi::{
        self, AttachmentData, Damage, ItemTree, MapiAttachment, MapiItem, Properties, PropertyValue,
        tag::{self, kind, method},
    },
    wrapper::{Opened, Unreadable},
};
use crate::{error::Result, limits::Budget};

const FIXED_VALUES: &str = "__properties_version1.0";
const VALUE_PREFIX: &str = "__substg1.0_";
const RECIPIENT_PREFIX: &str = "__recip_version1.0_#";
const ATTACHMENT_PREFIX: &str = "__attach_version1.0_#";
const DATA_STREAM: &str = "__substg1.0_37010102";
const DATA_STORAGE: &str = "__substg1.0_3701000D";

/// The size of the header of [`FIXED_VALUES`]: in the outermost item, in an embedded one, and in any other storage.
const ROOT_HEADER_SIZE: usize = 32;
const EMBEDDED_HEADER_SIZE: usize = 24;
const OTHER_HEADER_SIZE: usize = 8;
/// Where an item's header has the number of its attachments.
const ATTACHMENT_COUNT_OFFSET: usize = 20;

/// By the first bytes only, which old Word and Excel files have too.
pub fn is_compound_file(bytes: &[u8]) -> bool {
    bytes.starts_with(&compound::MAGIC)
}

/// `None` for a sound compound file that is no Outlook item. `depth` is how deeply the resulting message is nested in
/// the input, for the limit on depth.
pub fn to_mime(bytes: &[u8], budget: &Budget, depth: usize) -> Result<Option<Opened>, Unreadable> {
    const BROKEN: &str = "its table of contents is cut short or corrupt";
    let file = CompoundFile::open(bytes).ok_or_else(|| Unreadable::damaged(BROKEN))?;
    if !is_item(&file, ROOT) {
        return if file.has_broken_directory { Err(Unreadable::damaged(BROKEN)) } else { Ok(None) };
    }
    let mut items = ItemTree::read(ROOT, depth, budget, |storage, items| read_item(&file, storage, items, budget))?;
    if file.has_broken_directory {
        items.damage.note(BROKEN);
    }
    mapi::to_mime(items, budget).map(Some)
}

fn is_item(file: &CompoundFile, storage: usize) -> bool {
    file.child(storage, FIXED_VALUES).is_some() || !numbered_children(file, storage, VALUE_PREFIX).is_empty()
}

/// The number and id of each child that is named by `prefix` and a hexadecimal number, in the order of the numbers.
fn numbered_children(file: &CompoundFile, storage: usize, prefix: &str) -> Vec<(u32, usize)> {
    let number = |name: &str| {
        let (start, digits) = name.split_at_checked(prefix.len())?;
        start.eq_ignore_ascii_case(prefix).then(|| u32::from_str_radix(digits, 16).ok())?
    };
    let mut found: Vec<_> = file.children(storage).filter_map(|(id, entry)| Some((number(&entry.name)?, id))).collect();
    found.sort_unstable();
    found
}

fn read_item(
    file: &CompoundFile,
    storage: usize,
    items: &mut ItemTree<'static, usize>,
    budget: &Budget,
) -> Result<MapiItem<'static>> {
    let header_size = if storage == ROOT { ROOT_HEADER_SIZE } else { EMBEDDED_HEADER_SIZE };
    let (properties, header) = read_properties(file, storage, header_size, &mut items.damage);
    let mut item = MapiItem { properties, ..MapiItem::default() };
    for (_, recipient) in numbered_children(file, storage, RECIPIENT_PREFIX) {
        item.add_recipient(read_properties(file, recipient, OTHER_HEADER_SIZE, &mut items.damage).0, budget)?;
    }
    for (_, attachment) in numbered_children(file, storage, ATTACHMENT_PREFIX) {
        items.count_attachment(budget)?;
        item.attachments.push(read_attachment(file, attachment, items));
    }
    let declared = ByteCursor::at(&header, ATTACHMENT_COUNT_OFFSET).u32();
    if declared.is_some_and(|declared| declared as usize > item.attachments.len()) {
        items.damage.note("the Outlook item has fewer attachments than it declares");
    }
    Ok(item)
}

fn read_attachment(
    file: &CompoundFile,
    storage: usize,
    items: &mut ItemTree<'static, usize>,
) -> MapiAttachment<'static> {
    let (properties, _) = read_properties(file, storage, OTHER_HEADER_SIZE, &mut items.damage);
    let is_ole = properties.number(tag::ATTACH_METHOD) == Some(method::OLE);
    let wrap =
        |bytes: Vec<u8>| if is_ole { AttachmentData::Object(bytes.into()) } else { AttachmentData::File(bytes.into()) };
    let content = match (file.child(storage, DATA_STORAGE), file.child(storage, DATA_STREAM)) {
        (Some(stream), _) if file.entries[stream].is_stream() => file.take_stream(stream).map(wrap),
        (Some(inner), _) if !is_ole && is_item(file, inner) => Some(items.embed(inner)),
        (Some(inner), stream) if stream.is_none() || !file.entries[inner].children.is_empty() => {
            file.take_storage(inner).map(|bytes| AttachmentData::Object(bytes.into()))
        }
        (_, Some(stream)) => file.take_stream(stream).map(wrap),
        _ => Some(AttachmentData::Absent),
    };
    MapiAttachment { properties, content: content.unwrap_or(AttachmentData::Broken) }
}

/// Also returns the header of the stream of fixed-size values.
fn read_properties(
    file: &CompoundFile,
    storage: usize,
    header_size: usize,
    damage: &mut Damage,
) -> (Properties<'static>, Vec<u8>) {
    let mut properties = Properties::default();
    let mut read = |stream| {
        file.take_stream(stream).unwrap_or_else(|| {
            damage.note("a property of the Outlook item is cut short or corrupt");
            Vec::new()
        })
    };
    // A property's number is its id in the high half, and its type in the low half.
    let mut set = |property: u32, bytes: Vec<u8>| {
        if let Some(value) = PropertyValue::parse(property as u16, bytes.into()) {
            properties.set((property >> 16) as u16, value);
        }
    };
    let is_used = |property: u32| tag::is_used((property >> 16) as u16) && (property >> 16) as u16 != tag::ATTACH_DATA;
    let has_stream = |property: u32| matches!(property as u16, kind::ANSI | kind::UNICODE | kind::BINARY);

    let mut fixed = file.child(storage, FIXED_VALUES).map(&mut read).unwrap_or_default();
    for row in fixed.get(header_size..).unwrap_or_default().chunks_exact(16) {
        if let Some(property) =
            ByteCursor::new(row).u32().filter(|&property| is_used(property) && !has_stream(property))
        {
            set(property, row[8..].to_vec());
        }
    }
    for (property, stream) in numbered_children(file, storage, VALUE_PREFIX) {
        if is_used(property) && has_stream(property) {
            set(property, read(stream));
        }
    }
    fixed.truncate(header_size);
    (properties, fixed)
}

#[cfg(test)]
mod tests;
