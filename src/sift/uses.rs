//! Finds the places where the body of one message refers to each of its files.

use std::collections::HashMap;

use super::{
    evidence::Evidence,
    page::{self, Context, Targets, Use},
};
use crate::{
    error::Result,
    html::references::{cid_key, url_key},
    limits::Work,
    mail::{Leaf, Mail, Role},
    mime::{part::MimePart, words},
};

/// `bodies` are those of the message that `files` are in.
pub fn find(mail: &Mail<'_>, files: &mut [&mut Evidence<'_>], bodies: &[&Leaf]) -> Result<()> {
    // A saved web page, and the part of a body that Exchange moved into a file, show pictures too.
    let shows_pictures = |file: &&&mut Evidence<'_>| {
        file.content_type == "text/html" && (file.is_exchange_stub || file.is_child_of("multipart/related"))
    };
    let mut pages: Vec<_> = bodies.iter().copied().filter(|leaf| leaf.role == Role::Html).collect();
    pages.extend(files.iter().filter(shows_pictures).map(|file| file.leaf));
    pages.sort_by_key(|leaf| leaf.part);

    if let Some(first) = pages.first() {
        let (mut targets, of_files) = targets_of(files, &base_of(mail, first)?);
        if !targets.is_empty() {
            read_pages(mail, &pages, &sender_of(files), &mut targets)?;
            files.iter_mut().zip(of_files).for_each(|(file, own)| file.uses = first_used(&targets, &own));
        }
    }
    // A mailing list that takes out the HTML leaves its pictures, and the text says where they stood.
    let is_left_over = |file: &Evidence<'_>| file.picture.is_some() && file.part.cid().is_some();
    if files.iter().all(|file| file.uses.is_empty()) && files.iter().any(|file| is_left_over(file)) {
        find_mentions(mail, files, bodies)?;
    }
    Ok(())
}

fn read_pages(mail: &Mail<'_>, pages: &[&Leaf], sender: &str, targets: &mut Targets) -> Result<()> {
    let mut follows_text = false;
    for leaf in pages {
        let context = Context { part: leaf.part, base: &base_of(mail, leaf)?, sender, follows_text };
        follows_text |= page::read_html(&mail.part_of(leaf).text(mail.budget())?, context, targets);
    }
    Ok(())
}

fn find_mentions(mail: &Mail<'_>, files: &mut [&mut Evidence<'_>], bodies: &[&Leaf]) -> Result<()> {
    let Some(leaf) = bodies.iter().find(|leaf| leaf.role == Role::Text) else { return Ok(()) };
    let (mut targets, of_files) = targets_of(files, "");
    let is_inline = |file: &Evidence<'_>| file.picture.is_some() && file.has_address() && !file.is_marked_attachment();
    let inline = files.iter().zip(&of_files).filter(|(file, _)| is_inline(file));
    let inline: Vec<_> = inline.filter_map(|(_, own)| own.first().copied()).collect();
    let text = mail.part_of(leaf).text(mail.budget())?;
    if text.contains('[') {
        let context = Context { part: leaf.part, base: "", sender: &sender_of(files), follows_text: false };
        page::read_text(&text, context, &mut targets, &inline);
        files.iter_mut().zip(of_files).for_each(|(file, own)| file.mentions = first_used(&targets, &own));
    }
    Ok(())
}

/// All targets, and those of each file, the surest first.
fn targets_of(files: &[&mut Evidence<'_>], base: &str) -> (Targets, Vec<Vec<usize>>) {
    let mut targets = Targets::default();
    let mut own_targets = |file: &Evidence<'_>| {
        let whole_location = file.location.as_deref().and_then(|url| page::resolve(base, &url_key(url)));
        let data_url = file.leaf.data_url.map(|(part, offset)| page::data_key(part, offset));
        file.url_keys().into_iter().chain(whole_location).chain(data_url).map(|key| targets.insert(key)).collect()
    };
    let mut of_files: Vec<Vec<_>> = files.iter().map(|file| own_targets(file)).collect();

    // A loose reference counts only if it can mean one file alone.
    let mut claims = HashMap::new();
    for (place, file) in files.iter().enumerate() {
        for key in loose_keys(file) {
            let claim = claims.entry(key).or_insert(Some(place));
            *claim = claim.filter(|&first| first == place);
        }
    }
    let mut claims: Vec<_> = claims.into_iter().filter_map(|(key, place)| Some((key, place?))).collect();
    claims.sort_unstable();
    for (key, place) in claims {
        if targets.by_key(&key).is_none() {
            of_files[place].push(targets.insert(key));
        }
    }
    (targets, of_files)
}

/// What senders write in place of `cid:` and the Content-ID: the bare id, or the name with or without the scheme.
fn loose_keys(file: &Evidence<'_>) -> impl Iterator<Item = String> {
    let is_for_body = !file.is_marked_attachment() || (file.has_address() && file.is_child_of("multipart/related"));
    let may_be_shown = file.picture.is_some() && is_for_body && !file.has_borrowed_cid;
    let (name, cid) = (file.leaf.name.as_deref().filter(|_| may_be_shown), file.part.cid().filter(|_| may_be_shown));
    cid.into_iter().chain(name).map(url_key).chain(name.map(cid_key))
}

fn first_used(targets: &Targets, own: &[usize]) -> Vec<Use> {
    own.iter().map(|&target| targets.uses_of(target)).find(|uses| !uses.is_empty()).unwrap_or_default().to_vec()
}

/// The key of the URL that the relative ones of a page start from (RFC 2557, 5).
fn base_of(mail: &Mail<'_>, page: &Leaf) -> Result<String> {
    let (tree, part) = (&mail.message_of(page).tree, mail.part_of(page));
    let related = tree.parent(part).filter(|parent| parent.media_type == "multipart/related");
    // Many pages may have one parent, whose headers are then read for each.
    mail.budget().spend(Work::Decode, related.map_or(0, |parent| parent.header_block.len()))?;
    let base = |part: &MimePart<'_>| {
        part.fields().find(|it| it.is("content-base") || it.is("content-location")).map(|it| it.text())
    };
    Ok(base(part).or_else(|| base(related?)).map(|url| url_key(&words::decode(&url))).unwrap_or_default())
}

fn sender_of(files: &[&mut Evidence<'_>]) -> String {
    let from = files.first().and_then(|file| file.message.tree.root().fields().find(|field| field.is("from")));
    from.map(|field| field.readable().to_lowercase()).unwrap_or_default()
}
