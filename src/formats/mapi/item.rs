//! An Outlook item, its attachments and the items embedded in it, as a reader of one of the formats finds them.

use std::borrow::Cow;

use super::{
    ansi::{self, Ansi},
    properties::Properties,
    tag,
};
use crate::{error::Result, limits::Budget, mime::charset};

#[derive(Default)]
pub enum AttachmentData<'a> {
    #[default]
    Absent,
    /// It is there, but cannot be read whole.
    Broken,
    File(Cow<'a, [u8]>),
    /// An OLE object.
    Object(Cow<'a, [u8]>),
    /// An index in [`ItemTree::list`], greater than that of the item that it is attached to.
    Message(usize),
}

#[derive(Default)]
pub struct MapiAttachment<'a> {
    pub properties: Properties<'a>,
    pub content: AttachmentData<'a>,
}

/// A message, or an appointment, contact or note, which are stored alike.
#[derive(Default)]
pub struct MapiItem<'a> {
    pub properties: Properties<'a>,
    pub recipients: Vec<Properties<'a>>,
    pub attachments: Vec<MapiAttachment<'a>>,
}

impl<'a> MapiItem<'a> {
    pub fn add_recipient(&mut self, recipient: Properties<'a>, budget: &Budget) -> Result<()> {
        /// The least that a recipient adds to a header. With it, the limit on header bytes bounds their number.
        const LEAST_HEADER_BYTES: usize = 8;
        if !recipient.is_empty() {
            self.recipients.push(recipient);
        }
        budget.check_headers(self.recipients.len() * LEAST_HEADER_BYTES)
    }

    pub(super) fn is_of_class(&self, prefix: &str) -> bool {
        let class = self.properties.line(tag::MESSAGE_CLASS, None).unwrap_or_default();
        class.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    }

    /// Whether it is a changed date of a recurring meeting, with no files of its own. That is stored as an attachment,
    /// whose properties are `attached_as`, but it is no file.
    pub(super) fn is_bare_exception(&self, attached_as: &Properties) -> bool {
        /// In `ATTACH_CALENDAR_FLAGS`.
        const RECURRENCE_EXCEPTION: u32 = 2;
        let is_exception = attached_as.has_flag(tag::ATTACH_CALENDAR_FLAGS, RECURRENCE_EXCEPTION)
            || self.is_of_class("IPM.OLE.CLASS.{00061055-");
        is_exception && self.attachments.is_empty()
    }

    /// Refuses values too large for a header before any of them is decoded.
    pub(super) fn check_headers(&self, budget: &Budget) -> Result<()> {
        let recipients: usize = self.recipients.iter().map(Properties::header_bytes).sum();
        budget.check_headers(self.properties.header_bytes() + recipients)?;
        self.attachments.iter().try_for_each(|attachment| budget.check_headers(attachment.properties.header_bytes()))
    }

    pub(super) fn ansi(&self) -> Ansi {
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

/// A message and those embedded in it, in a flat list so that nothing needs to recurse. `Source` is how a reader
/// finds an item in its file.
pub struct ItemTree<'a, Source> {
    /// The outermost item is first.
    pub(super) list: Vec<MapiItem<'a>>,
    pub damage: Damage,
    /// Where each item is stored, and its depth.
    sources: Vec<(Source, usize)>,
    attachment_count: usize,
}

impl<'a, Source: Copy> ItemTree<'a, Source> {
    /// Calls `read` for `root`, and then for each source that was given to [`Self::embed`].
    pub fn read(
        root: Source,
        depth: usize,
        budget: &Budget,
        mut read: impl FnMut(Source, &mut Self) -> Result<MapiItem<'a>>,
    ) -> Result<Self> {
        let mut items =
            Self { list: Vec::new(), damage: Damage::default(), sources: vec![(root, depth)], attachment_count: 0 };
        while let Some(&(source, depth)) = items.sources.get(items.list.len()) {
            budget.check_depth(depth)?;
            let item = read(source, &mut items)?;
            items.list.push(item);
        }
        Ok(items)
    }

    /// Queues an item that is embedded in the one being read.
    pub fn embed(&mut self, source: Source) -> AttachmentData<'a> {
        let (_, depth) = self.sources[self.list.len()];
        self.sources.push((source, depth.saturating_add(1)));
        AttachmentData::Message(self.sources.len() - 1)
    }

    /// Whether the item being read is the outermost.
    #[cfg(feature = "paths")]
    pub fn is_at_root(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether the outermost item has a file, even one that cannot be read.
    #[cfg(feature = "paths")]
    pub fn has_files(&self) -> bool {
        self.list.iter().take(1).flat_map(|root| &root.attachments).any(|attachment| match attachment.content {
            AttachmentData::Message(index) => !self.list[index].is_bare_exception(&attachment.properties),
            _ => true,
        })
    }

    /// Marks the attachment that embeds the item being read as broken. Returns an empty item to keep its index taken.
    #[cfg(feature = "paths")]
    pub fn lose_embedded(&mut self) -> MapiItem<'a> {
        let lost = self.list.len();
        let mut contents = self.list.iter_mut().flat_map(|item| &mut item.attachments).map(|it| &mut it.content);
        if let Some(content) = contents.find(|it| matches!(it, AttachmentData::Message(index) if *index == lost)) {
            *content = AttachmentData::Broken;
        }
        MapiItem::default()
    }

    /// Stops at the limit on parts but leaves the budget alone, as the parts are counted when the MIME is split.
    pub fn count_attachment(&mut self, budget: &Budget) -> Result<()> {
        self.attachment_count += 1;
        budget.check_more_parts(self.attachment_count)
    }
}
