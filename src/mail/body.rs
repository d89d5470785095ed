//! Tells the parts that are a message's body from those that are its files.

use super::model::Role;
use crate::{
    error::Result,
    formats::file_type::{self, GLANCE_BYTES, SNIFF_BYTES},
    limits::Budget,
    mime::{
        head, lines,
        part::{MimePart, PartTree},
        transfer::Encoding,
    },
};

/// Plain text and HTML are the body unless they are marked as an attachment. The fields are where the APIs differ.
#[derive(Debug, Clone, Copy)]
pub struct BodyRule {
    /// Text is a file after all if it has a name, is part of an attached web page, or has the bytes of another format.
    pub finds_files_in_disguise: bool,
    /// A message/delivery-status part is text.
    pub delivery_status_is_text: bool,
    /// Only `attachment` marks an attachment, and not any disposition but `inline`. An empty type is plain text.
    pub only_attachment_is_attached: bool,
}

impl BodyRule {
    pub const PLAIN: Self =
        Self { finds_files_in_disguise: false, delivery_status_is_text: false, only_attachment_is_attached: false };

    /// `name` is the part's file name.
    pub(super) fn role_of(
        self,
        tree: &PartTree<'_>,
        part: &MimePart<'_>,
        name: Option<&str>,
        budget: &Budget,
    ) -> Result<Role> {
        let role = match part.media_type.as_str() {
            "text/plain" => Role::Text,
            "text/html" => Role::Html,
            "text" if self.finds_files_in_disguise => Role::Text,
            "message/delivery-status" if self.delivery_status_is_text => Role::Text,
            "" if self.only_attachment_is_attached && name.is_none() => Role::Text,
            _ => return Ok(Role::File),
        };
        let is_attached = match self.only_attachment_is_attached {
            true => part.has_disposition("attachment"),
            false => !part.is_inline_or_unmarked(),
        };
        let is_named = name.is_some_and(|name| !name.trim().is_empty());
        let is_file = is_attached
            || (self.finds_files_in_disguise
                && ((is_named && !is_body_alternative(tree, part))
                    || is_in_attached_page(tree, part)
                    || has_binary_content(part, budget)?));
        Ok(if is_file { Role::File } else { role })
    }
}

/// Whether the part is a version of the body in a multipart/alternative. Some mailers give those a file name.
fn is_body_alternative(tree: &PartTree<'_>, part: &MimePart<'_>) -> bool {
    let is_first = part.parent.is_some_and(|parent| std::ptr::eq(&tree.parts[parent + 1], part));
    part.disposition.is_none()
        && tree.is_child_of(part, "multipart/alternative")
        && (is_first || part.media_type == "text/html")
}

/// An attached multipart/related is a saved web page.
fn is_in_attached_page(tree: &PartTree<'_>, part: &MimePart<'_>) -> bool {
    tree.ancestors(part).any(|outer| {
        outer.parent.is_some() && outer.media_type == "multipart/related" && outer.has_disposition("attachment")
    })
}

/// A part is text by its label or by default, but its bytes may say otherwise.
fn has_binary_content(part: &MimePart<'_>, budget: &Budget) -> Result<bool> {
    /// Within this many bytes, every binary format has PDF's `%` or a byte that quoted-printable escapes.
    const FIRST_BYTES: usize = 16;
    if part.encoding == Encoding::QuotedPrintable && memchr::memchr2(b'=', b'%', head(part.body, FIRST_BYTES)).is_none()
    {
        return Ok(false);
    }
    let start = part.content_start(GLANCE_BYTES, budget)?;
    if !file_type::is_binary(&start) {
        return Ok(false);
    }
    if !file_type::is_text(&start) {
        return Ok(true);
    }
    // A person may quote a signature that is printable. A PDF can be all text too, but it goes on to its objects.
    let start = part.content_start(SNIFF_BYTES, budget)?;
    let has_objects = [&b"endobj"[..], b" 0 obj"].iter().any(|mark| memchr::memmem::find(&start, mark).is_some());
    let is_bare_header = part.content_type.is_none() && lines(&start).next().is_some_and(|line| !line.contains(&b' '));
    Ok(file_type::is_pdf(&start) && (has_objects || is_bare_header))
}
