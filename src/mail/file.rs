//! A file as callers get it. It borrows nothing from the input.

use std::sync::Arc;

use super::{
    envelope::Summary,
    model::{ContainerKind, Leaf, Mail, Origin},
};
use crate::{
    error::Result,
    mime::{content::Content, names, trim},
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
    /// Only the quoted history shows it. `sift` and smart mode fill this in.
    pub is_quoted: bool,
    /// What it came out of, outermost first.
    pub origin: Vec<Container>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Container {
    pub kind: ContainerKind,
    pub filename: Option<String>,
    /// The index in [`Mail::messages`] of the message that came out of it.
    pub message_index: usize,
    /// Who sent that message. `sift` and the `extract` command fill this in.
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
            is_quoted: false,
            origin: origin_of(mail, leaf),
        };
        Ok((file, mail.workspace.content_of(part)?))
    }

    /// The name as sent, where that is not blank and differs from `filename`.
    pub fn original_filename(&self) -> Option<&str> {
        self.sent_name.as_deref().filter(|&name| name != self.filename && !trim(name).is_empty())
    }
}

fn origin_of(mail: &Mail<'_>, leaf: &Leaf) -> Vec<Container> {
    let mut chain: Vec<_> =
        mail.outwards(leaf.message).filter_map(|index| Some((index, mail.messages[index].origin?))).collect();
    if chain.len() > LONGEST_ORIGIN {
        chain.drain(1..=chain.len() - LONGEST_ORIGIN);
    }
    let container = |(message_index, Origin { kind, leaf })| {
        let name = mail.leaves[leaf].name.as_deref().filter(|_| kind != ContainerKind::Uuencode);
        let name = name.map(|name| &name[..name.floor_char_boundary(LONGEST_CONTAINER_NAME)]);
        Container { kind, filename: name.and_then(names::without_path), message_index, message: None }
    };
    chain.into_iter().rev().map(container).collect()
}
