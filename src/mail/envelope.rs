//! Who sent a message, when, and about what.

use crate::mime::{
    address::{self, Mailbox},
    charset, date,
    headers::{Field, unfold},
    part::Part,
    trim, words,
};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Envelope {
    pub from: Option<Mailbox>,
    pub subject: Option<String>,
    /// Seconds since 1970.
    pub date: Option<i64>,
    /// With its angle brackets.
    pub message_id: Option<String>,
}

impl Envelope {
    pub fn of(root: &Part<'_>) -> Self {
        let mut envelope = Self::default();
        for field in root.fields() {
            if field.is("from") && envelope.from.is_none() {
                envelope.from = address::mailboxes(&decoded_8bit(&field)).into_iter().next();
            } else if field.is("subject") && envelope.subject.is_none() {
                envelope.subject = Some(readable(&field)).filter(|subject| !subject.is_empty());
            } else if field.is("date") && envelope.date.is_none() {
                envelope.date = date::parse(&field.text());
            } else if field.is("message-id") && envelope.message_id.is_none() {
                envelope.message_id = Some(field.text()).filter(|id| !id.is_empty()).map(|id| with_angles(&id));
            }
        }
        envelope
    }
}

/// A header unfolded, with raw 8-bit text decoded.
pub fn decoded_8bit(field: &Field<'_>) -> String {
    words::relabel_raw(charset::utf8_or_guess(unfold(field.value)))
}

/// A header as a person should see it, with encoded words decoded too.
pub fn readable(field: &Field<'_>) -> String {
    words::decode(trim(&decoded_8bit(field)))
}

pub fn with_angles(id: &str) -> String {
    format!("{}{id}{}", if id.starts_with('<') { "" } else { "<" }, if id.ends_with('>') { "" } else { ">" })
}
