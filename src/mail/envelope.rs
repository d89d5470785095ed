//! Who sent a message, to whom, when, and about what. Every API reads these here, so that they all agree.

use crate::mime::{
    address::{self, Address, Mailbox},
    comments::without_comments,
    date,
    headers::{self, Field, with_angles},
    part::MimePart,
};

/// The headers of a message. If one that should be unique repeats, the first non-empty value is used.
pub struct Envelope<'a> {
    pub fields: Vec<Field<'a>>,
}

impl<'a> Envelope<'a> {
    pub fn of(root: &MimePart<'a>) -> Self {
        let mut fields = Vec::with_capacity(32);
        fields.extend(root.fields());
        Self { fields }
    }

    /// The headers of that name that are not empty.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(move |field| field.is(name) && !field.is_empty())
    }

    pub fn first(&self, name: &str) -> Option<&Field<'a>> {
        self.all(name).next()
    }

    pub fn subject(&self) -> Option<String> {
        self.first("subject").map(Field::readable)
    }

    /// Seconds since 1970. `None` also if the header cannot be read.
    pub fn date(&self) -> Option<i64> {
        date::parse(&self.first("date")?.readable())
    }

    /// When the last server took it, whose header is the topmost. In seconds since 1970.
    pub fn received_time(&self) -> Option<i64> {
        let of_hop = |field: &Field<'_>| date::parse(without_comments(&field.text()).rsplit_once(';')?.1);
        self.all("received").find_map(of_hop).or_else(|| date::parse(&self.first("delivery-date")?.text()))
    }

    /// The first mailbox of `From`. Outlook writes a person who has no Internet address as an empty group, whose name
    /// is then the sender's.
    pub fn from(&self) -> Option<Mailbox> {
        let group = || match address::parse(&self.first("from")?.unfolded()).into_iter().next()? {
            Address::Group { name, .. } => Some(Mailbox { name: Some(name), address: None }),
            Address::Mailbox(_) => None,
        };
        self.people("from").next().or_else(group)
    }

    /// The mailboxes in all headers of that name, with groups flattened.
    pub fn people(&self, name: &str) -> impl Iterator<Item = Mailbox> {
        self.all(name).flat_map(|field| address::people(&field.unfolded()))
    }

    /// The message ids in all headers of that name, with their angle brackets.
    pub fn ids(&self, name: &str) -> impl Iterator<Item = String> {
        self.all(name).flat_map(|field| address::message_ids(&field.readable()))
    }

    /// With its angle brackets.
    pub fn message_id(&self) -> Option<String> {
        let value = self.first("message-id")?.readable();
        // Only brackets show that a space is a fold, and not the end of the id.
        let first = value.contains('<').then(|| address::message_ids(&value).into_iter().next()).flatten();
        Some(first.unwrap_or_else(|| with_angles(without_comments(&value).trim())))
    }

    pub fn summary(&self) -> Summary {
        let subject = self.subject().filter(|subject| !subject.is_empty());
        Summary { from: self.from(), subject, date: self.date(), message_id: self.message_id() }
    }
}

/// A copy of a part's headers, for a result. One allocation holds them all, and each is decoded when it is asked for.
#[derive(Debug)]
pub struct HeaderBlock(Vec<u8>, Option<&'static encoding_rs::Encoding>);

impl HeaderBlock {
    pub fn of(part: &MimePart<'_>) -> Self {
        Self(part.header_block.to_vec(), part.body_charset)
    }

    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        headers::fields(&self.0).map(|field| Field { body_charset: self.1, ..field })
    }

    /// Each field as it is written, name included.
    pub fn written_fields(&self) -> impl Iterator<Item = &[u8]> {
        headers::written_fields(&self.0)
    }
}

/// Enough of an envelope to tell a person which message is meant.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Summary {
    pub from: Option<Mailbox>,
    pub subject: Option<String>,
    /// Seconds since 1970.
    pub date: Option<i64>,
    pub message_id: Option<String>,
}

impl Summary {
    /// Truncates each field to the longest legal line, since each of many files may get a copy.
    pub fn shortened(mut self) -> Self {
        const LONGEST: usize = 998;
        let from = self.from.iter_mut().flat_map(|from| [&mut from.name, &mut from.address]);
        for text in from.chain([&mut self.subject, &mut self.message_id]).flatten() {
            text.truncate(text.floor_char_boundary(LONGEST));
        }
        self
    }
}
