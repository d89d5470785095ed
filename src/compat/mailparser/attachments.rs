//! mailparser's attachment object. JavaScript adds `checksum`.

use super::header_map::HeaderMap;
use crate::{
    error::Result,
    mail::{Leaf, Mail},
    mime::{
        content::Content,
        headers::strip_angles,
        media_type::{self, OCTET_STREAM},
        part::{PartKind, PartTree},
    },
};

#[derive(Debug)]
pub struct ParsedAttachment {
    pub content: Content,
    pub content_type: String,
    /// As IMAP numbers parts, such as `1.2`. `None` for a file that is the whole message.
    pub part_id: Option<String>,
    pub disposition: Option<String>,
    /// Never a path.
    pub filename: Option<String>,
    pub original_filename: Option<String>,
    /// As written.
    pub content_id: Option<String>,
    pub cid: Option<String>,
    pub is_related: bool,
    pub headers: HeaderMap,
    pub is_incomplete: bool,
}

/// The declared type, or that of the name if the declared one is `application/octet-stream`.
pub fn content_type<'m>(mail: &'m Mail<'_>, leaf: &Leaf) -> &'m str {
    match mail.type_of(leaf) {
        "" => OCTET_STREAM,
        OCTET_STREAM => leaf.name.as_deref().and_then(media_type::from_name).unwrap_or(OCTET_STREAM),
        declared => declared,
    }
}

pub fn cid<'m>(mail: &'m Mail<'_>, leaf: &Leaf) -> Option<&'m str> {
    mail.part_of(leaf).content_id.as_deref().map(strip_angles)
}

pub fn attachments<'m>(mail: &'m Mail<'m>) -> Result<Vec<ParsedAttachment>> {
    let numbers = numbers_among_siblings(mail.tree());
    mail.files().map(|leaf| attachment(mail, leaf, part_id(mail.tree(), &numbers, leaf.part))).collect()
}

fn attachment(mail: &Mail<'_>, leaf: &Leaf, part_id: String) -> Result<ParsedAttachment> {
    let part = mail.part_of(leaf);
    Ok(ParsedAttachment {
        content: mail.workspace.content_of(part)?,
        content_type: content_type(mail, leaf).to_owned(),
        part_id: Some(part_id).filter(|id| !id.is_empty()),
        disposition: part.disposition.clone(),
        filename: leaf.safe_name(),
        original_filename: leaf.unsafe_name().map(str::to_owned),
        content_id: part.content_id.clone(),
        cid: cid(mail, leaf).map(str::to_owned),
        is_related: part.content_id.is_some() && mail.tree().is_inside(part, "multipart/related"),
        headers: HeaderMap::of(part, mail.budget())?,
        is_incomplete: part.is_incomplete,
    })
}

/// Each part's position among its siblings, from 1. The root of a message has 0, as it adds nothing to a part's id.
fn numbers_among_siblings(tree: &PartTree<'_>) -> Vec<usize> {
    let mut children = vec![0; tree.parts.len()];
    let number = |parent: Option<usize>| {
        let Some(parent) = parent.filter(|&parent| tree.parts[parent].kind != PartKind::OpenedMessage) else {
            return 0;
        };
        children[parent] += 1;
        children[parent]
    };
    tree.parts.iter().map(|part| part.parent).map(number).collect()
}

/// As IMAP numbers parts, such as `1.2`.
fn part_id(tree: &PartTree<'_>, numbers: &[usize], part: usize) -> String {
    let outwards = std::iter::successors(Some(part), |&part| tree.parts[part].parent);
    let mut steps: Vec<_> = outwards.map(|part| numbers[part]).filter(|&it| it > 0).map(|it| it.to_string()).collect();
    steps.reverse();
    steps.join(".")
}
