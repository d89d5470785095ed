//! A message node (MS-PST 2.4.5), with its recipients, attachments and embedded messages, as MIME.

use super::{
    context::{PropertySet, Table},
    fault::{OrDamaged, damaged},
    file::PstFile,
    heap::BAD_HEAP,
    node::{NodeReader, PstNode, type_of},
};
use crate::{
    error::Result,
    formats::{
        cursor::ByteCursor,
        mapi::{
            self, AttachmentData, ItemTree, MapiAttachment, MapiItem,
            tag::{self, kind, method},
        },
        wrapper::{Opened, Unreadable},
    },
    limits::Budget,
};

/// The ids of two sub-nodes of a message.
pub const ATTACHMENT_TABLE: u32 = 0x671;
pub const RECIPIENT_TABLE: u32 = 0x692;
/// The type of an attachment's node.
pub const ATTACHMENT: u32 = 5;

/// Message classes that are not mail. Each includes its subclasses. `IPM.TaskRequest` is not one, and is mail.
const NOT_MAIL: [&str; 9] = [
    "ipm.abchperson.",
    "ipm.activity.",
    "ipm.appointment.",
    "ipm.configuration.",
    "ipm.contact.",
    "ipm.distlist.",
    "ipm.microsoft.",
    "ipm.stickynote.",
    "ipm.task.",
];

pub struct Converted {
    /// `None` for a contact, an appointment or the like that has no files.
    pub message: Option<Opened>,
    /// How much of the file was read for it.
    pub input_len: u64,
}

pub fn to_mime(file: &PstFile, node: PstNode, budget: &Budget) -> Result<Converted> {
    let reader = NodeReader::new(file, budget);
    let mut is_root_mail = false;
    let items = ItemTree::read(node, 0, budget, |node, items| {
        let item = match read_item(&reader, node, items) {
            item if items.is_at_root() => item?,
            item => reader.unless_damaged(item)?.unwrap_or_else(|| items.lose_embedded()),
        };
        is_root_mail |= items.is_at_root() && is_mail(&item);
        Ok(item)
    })?;
    let is_wanted = is_root_mail || items.has_files();
    let message = is_wanted.then(|| mapi::to_mime(items, budget)).transpose().map_err(|why| match why {
        Unreadable::Limit(error) => error,
        Unreadable::Damaged(why) => damaged(&why),
        Unreadable::Encrypted => damaged("an item is encrypted"),
    })?;
    Ok(Converted { message, input_len: reader.bytes_read() as u64 })
}

fn is_mail(item: &MapiItem<'_>) -> bool {
    let class = item.properties.line(tag::MESSAGE_CLASS, None).unwrap_or_default().to_ascii_lowercase() + ".";
    !NOT_MAIL.iter().any(|other| class.starts_with(other))
}

fn read_item(
    reader: &NodeReader<'_>,
    node: PstNode,
    items: &mut ItemTree<'static, PstNode>,
) -> Result<MapiItem<'static>> {
    let set = PropertySet::read(reader, node)?;
    let mut item = MapiItem { properties: set.properties()?, ..MapiItem::default() };
    let table = |id| set.heap.sub_nodes.get(&id).map(|&node| Table::read(reader, node)).transpose();
    if let Some(recipients) = table(RECIPIENT_TABLE)? {
        recipients.rows().try_for_each(|row| item.add_recipient(recipients.properties(row)?, reader.budget))?;
    }
    let attachment_ids: Vec<_> = match reader.unless_damaged(table(ATTACHMENT_TABLE))?.flatten() {
        Some(attachments) => attachments.rows().filter_map(|row| ByteCursor::new(row).u32()).collect(),
        None => set.heap.sub_nodes.keys().copied().filter(|&id| type_of(id) == ATTACHMENT).collect(),
    };
    for id in attachment_ids {
        items.count_attachment(reader.budget)?;
        let attachment = set.heap.sub_node(id).and_then(|node| read_attachment(reader, node, items));
        let nameless = || MapiAttachment { content: AttachmentData::Broken, ..MapiAttachment::default() };
        item.attachments.push(reader.unless_damaged(attachment)?.unwrap_or_else(nameless));
    }
    Ok(item)
}

fn read_attachment(
    reader: &NodeReader<'_>,
    node: PstNode,
    items: &mut ItemTree<'static, PstNode>,
) -> Result<MapiAttachment<'static>> {
    let set = PropertySet::read(reader, node)?;
    let properties = set.properties()?;
    let is_ole = properties.number(tag::ATTACH_METHOD) == Some(method::OLE);
    let content = reader.unless_damaged(read_content(reader, &set, is_ole, items))?.unwrap_or(AttachmentData::Broken);
    Ok(MapiAttachment { properties, content })
}

fn read_content(
    reader: &NodeReader<'_>,
    set: &PropertySet<'_>,
    is_ole: bool,
    items: &mut ItemTree<'static, PstNode>,
) -> Result<AttachmentData<'static>> {
    Ok(match set.find(tag::ATTACH_DATA) {
        Some(data) if data.kind == kind::BINARY => {
            let bytes = set.heap.value(data.slot)?.into();
            if is_ole { AttachmentData::Object(bytes) } else { AttachmentData::File(bytes) }
        }
        // The value of an object is the id of a sub-node of the attachment, and its size.
        Some(data) if data.kind == kind::OBJECT && data.slot != 0 => {
            let object = set.heap.sub_node(ByteCursor::new(&set.heap.value(data.slot)?).u32().or_damaged(BAD_HEAP)?)?;
            if is_ole { AttachmentData::Object(reader.data(object)?.into()) } else { items.embed(object) }
        }
        _ => AttachmentData::Absent,
    })
}
