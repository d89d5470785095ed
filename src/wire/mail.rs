//! What the results of several APIs share.

use super::packed::{Bytes, Date, Pack, Packer, unless_empty};
use crate::{
    mail::{Container, File, Summary},
    mime::address::Mailbox,
};

/// Writes the fields of an `ExtractedAttachment`. Those that email-attachment-extractor does not have are absent unless
/// they say something.
pub fn pack_file_fields(file: &File, content: Bytes, out: &mut Packer) {
    out.field("filename", &file.filename);
    out.field("contentType", &file.content_type);
    out.field("size", content.size());
    out.field("content", content);
    out.optional("cid", file.cid.as_ref());
    out.optional("contentDisposition", file.disposition.as_ref());
    out.optional("originalFilename", file.original_filename());
    out.flag("incomplete", file.is_incomplete);
    out.flag("quoted", file.is_quoted);
    out.optional("origin", unless_empty(&file.origin));
}

impl Pack for &Container {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("kind", self.kind.as_str());
            out.optional("filename", self.filename.as_ref());
            out.optional("message", self.message.as_deref());
        });
    }
}

impl Pack for &Summary {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.optional("from", self.from.as_ref());
            out.optional("subject", self.subject.as_ref());
            out.optional("date", self.date.map(Date::At));
            out.optional("messageId", self.message_id.as_ref());
        });
    }
}

/// `address` is always a string, so that a caller can use it without a check.
impl Pack for &Mailbox {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.optional("name", self.name.as_ref());
            out.field("address", self.address.as_deref().unwrap_or_default());
        });
    }
}
