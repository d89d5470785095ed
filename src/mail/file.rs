//! A file as callers get it. It borrows nothing from the input.

use std::sync::Arc;

use super::envelope::Summary;
use super::model::{ContainerKind, Leaf, Mail};
use crate::{
    error::Result,
    mime::{content::Content, names, trim},
    packed::{Bytes, Pack, Packer, unless_empty},
};

/// Every file gets a copy of its origin, so a longer chain loses its middle, and a longer name its end.
pub const LONGEST_ORIGIN: usize = 10;
const LONGEST_CONTAINER_NAME: usize = 255;

#[derive(Debug)]
pub struct File {
    /// Never a path.
    pub filename: String,
    /// As sent.
    pub sent_name: Option<String>,
    pub content_type: String,
    pub cid: Option<String>,
    pub disposition: Option<String>,
    pub is_incomplete: bool,
    /// What it came out of, outermost first.
    pub origin: Vec<Container>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Container {
    pub kind: ContainerKind,
    pub filename: Option<String>,
    /// The place, in its [`Mail`], of the message that came out of it.
    pub place: usize,
    /// Who sent that message. Only `sift` fills this in.
    pub message: Option<Arc<Summary>>,
}

impl File {
    /// The file of a leaf, and its content.
    pub fn of(mail: &Mail<'_>, leaf: &Leaf, filename: String, content_type: &str) -> Result<(Self, Content)> {
        let part = mail.part_of(leaf);
        let file = Self {
            filename,
            sent_name: leaf.name.clone(),
            content_type: content_type.to_owned(),
            cid: part.cid().map(str::to_owned),
            disposition: part.disposition.clone(),
            is_incomplete: part.is_incomplete,
            origin: origin_of(mail, leaf),
        };
        Ok((file, mail.workspace.content_of(part)?))
    }

    /// Writes the fields of an `ExtractedAttachment`. Those that email-attachment-extractor does not have are absent
    /// unless they say something.
    pub fn pack_fields(&self, content: Bytes, out: &mut Packer) {
        out.field("filename", &self.filename);
        out.field("contentType", &self.content_type);
        out.field("size", content.size());
        out.field("content", content);
        out.optional("cid", self.cid.as_ref());
        out.optional("contentDisposition", self.disposition.as_ref());
        let original = self.sent_name.as_ref().filter(|&name| *name != self.filename && !trim(name).is_empty());
        out.optional("originalFilename", original);
        out.flag("incomplete", self.is_incomplete);
        out.optional("origin", unless_empty(&self.origin));
    }
}

fn origin_of(mail: &Mail<'_>, leaf: &Leaf) -> Vec<Container> {
    let mut chain: Vec<_> =
        mail.outwards(leaf.message).filter_map(|place| Some((place, mail.messages[place].origin?))).collect();
    if chain.len() > LONGEST_ORIGIN {
        chain.drain(1..=chain.len() - LONGEST_ORIGIN);
    }
    let container = |(place, (kind, wrapper)): (usize, (ContainerKind, usize))| {
        let name = mail.leaves[wrapper].name.as_deref().filter(|_| kind != ContainerKind::Uuencode);
        let name = name.map(|name| &name[..name.floor_char_boundary(LONGEST_CONTAINER_NAME)]);
        Container { kind, filename: name.and_then(names::without_path), place, message: None }
    };
    chain.into_iter().rev().map(container).collect()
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
