//! Arranges an item, and those embedded in it, as one MIME message.

use super::{
    ansi::Ansi,
    attachment::{AttachmentConverter, FilePart, PartRole},
    body::MapiBody,
    headers,
    item::{AttachmentData, ItemTree, MapiItem},
    report, tag,
};
use crate::{
    compose::{
        header::Header,
        part::{ComposePart, PartContent},
        stable::StableTree,
    },
    error::Result,
    formats::wrapper::{Opened, Unreadable},
    limits::Budget,
};

pub fn to_mime<Source>(items: ItemTree<Source>, budget: &Budget) -> Result<Opened, Unreadable> {
    let ItemTree { list: items, mut damage, .. } = items;
    items.iter().try_for_each(|item| item.check_headers(budget))?;
    let charsets = inherited_charsets(&items);
    let mut tree = StableTree::default();
    let mut roots = vec![0; items.len()];
    // Backwards, so that each embedded message is in the tree before the one that holds it.
    for (index, (item, &ansi)) in items.iter().zip(&charsets).enumerate().rev() {
        let body = MapiBody::read(&item.properties, ansi, budget)?;
        let shown = if item.attachments.is_empty() { Default::default() } else { body.shown_urls() };
        let is_smime = item.is_of_class("IPM.Note.SMIME") && item.attachments.len() == 1;
        let converter = AttachmentConverter { items: &items, roots: &roots, ansi, shown, is_smime };
        let mut files: Vec<_> = item.attachments.iter().filter_map(|it| converter.convert(it, &mut damage)).collect();
        roots[index] = if is_smime && matches!(files[..], [FilePart { role: PartRole::Secured, .. }]) {
            add_file(&mut tree, files.remove(0))
        } else {
            add_content(&mut tree, body, files)
        };
        let mut headers = headers::for_item(item, ansi);
        report::add_headers(item, ansi, &mut headers);
        tree.make_message(roots[index], headers);
    }
    let correlation_key = items[0].properties.line(tag::TNEF_CORRELATION_KEY, charsets[0]);
    Ok(Opened { mime: tree.write(roots[0], budget)?, damage: damage.summary(), correlation_key })
}

/// An embedded item that names no charset has that of the item around it.
fn inherited_charsets(items: &[MapiItem]) -> Vec<Ansi> {
    let mut charsets: Vec<Ansi> = items.iter().map(MapiItem::ansi).collect();
    for (index, item) in items.iter().enumerate() {
        for attachment in &item.attachments {
            if let AttachmentData::Message(child) = attachment.content {
                charsets[child] = charsets[child].or(charsets[index]);
            }
        }
    }
    charsets
}

/// Adds `mixed(related(alternative(text, html), pictures), files)`, less each level that is not needed.
fn add_content<'a>(tree: &mut StableTree<'a>, body: MapiBody, mut files: Vec<FilePart<'a>>) -> usize {
    let MapiBody { text, html, pictures } = body;
    files.extend(pictures.into_iter().map(FilePart::rtf_picture));
    let has_html = html.is_some();
    let (related, attached): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|file| has_html && file.role == PartRole::BodyPicture);

    let text = text.or_else(|| (!has_html).then(String::new));
    let body_type = if text.is_some() { "multipart/alternative" } else { "text/html" };
    let bodies = [("plain", text), ("html", html)].into_iter();
    let bodies = bodies.filter_map(|(subtype, text)| Some(tree.add(body_part(subtype, text?)))).collect();
    let mut root = tree.add_multipart("alternative", bodies);
    for (subtype, files) in [(format!("related; type=\"{body_type}\"").as_str(), related), ("mixed", attached)] {
        let branches = [root].into_iter().chain(files.into_iter().map(|file| add_file(tree, file))).collect();
        root = tree.add_multipart(subtype, branches);
    }
    root
}

fn body_part(subtype: &str, text: String) -> ComposePart<'static> {
    let headers = vec![Header::new("Content-Type", format!("text/{subtype}; charset=utf-8"))];
    ComposePart { headers, content: PartContent::Base64Lines(text.into_bytes().into()) }
}

fn add_file<'a>(tree: &mut StableTree<'a>, FilePart { part, role }: FilePart<'a>) -> usize {
    match (role, &part.content) {
        (PartRole::Secured, PartContent::Verbatim(_)) => tree.add_copied(part),
        _ => tree.add(part),
    }
}
