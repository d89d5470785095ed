//! Outlook's model of a message (MAPI), which TNEF, `.msg` and `.pst` all store, and its conversion to MIME.
//!
//! A reader fills an [`ItemTree`] with [`MapiItem`]s, each of which is a set of [`Properties`] with recipients and
//! attachments. [`to_mime`] makes one standard message of it.

mod ansi;
mod attachment;
mod body;
mod headers;
mod item;
mod message;
mod ole;
mod properties;
mod report;
pub mod tag;

pub use self::{
    item::{AttachmentData, Damage, ItemTree, MapiAttachment, MapiItem},
    message::to_mime,
    properties::{Properties, PropertyValue},
};

#[cfg(test)]
mod tests;
pub use report::{CLASS_HEADER, REPORTED_HEADER};
