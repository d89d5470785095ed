//! Finds the places where the body of one message refers to each of its files.

use std::collections::{HashMap, HashSet};

use super::{evidence::Evidence, formulas, shared_html::SharedHtml};
use crate::{
    error::Result,
    html::resolve::{address_keys, join_url, url_key},
    limits::Work,
    mail::{ContainerKind, DataUrlPosition, Envelope, Leaf, Mail, Role},
    mime::{part::MimePart, words},
    segments::{self, BodyContext, Conversation, HtmlReader, Targets, Use},
};

/// `bodies` are those of the message that `files` are in.
pub fn find(
    mail: &Mail<'_>,
    files: &mut [&mut Evidence<'_>],
    bodies: &[&Leaf],
    shared_html: &SharedHtml<'_>,
) -> Result<()> {
    // A saved web page, and the part of a body that Exchange moved into a file, show pictures too.
    let shows_pictures = |file: &&&mut Evidence<'_>| {
        file.content_type == "text/html" && (file.leaf.is_exchange_stub || file.is_child_of("multipart/related"))
    };
    let mut html_parts: Vec<_> = bodies.iter().copied().filter(|leaf| leaf.role == Role::Html).collect();
    html_parts.extend(files.iter().filter(shows_pictures).map(|file| file.leaf));
    html_parts.sort_by_key(|leaf| leaf.part);

    if let Some(first) = html_parts.first() {
        let has_location = files.iter().any(|file| file.location.is_some());
        let base = if has_location { base_of(mail, first)? } else { String::new() };
        let (mut targets, of_files) = targets_of(files, &base);
        if !targets.is_empty() {
            read_html_parts(mail, &html_parts, shared_html, files, &mut targets)?;
            files.iter_mut().zip(&of_files).for_each(|(file, own)| file.uses = first_used(&targets, own));
            add_aliases(files, &of_files, targets);
        }
    }
    // A mailing list that takes out the HTML leaves its pictures, and the text says where they stood.
    let is_left_over = |file: &Evidence<'_>| file.picture.is_some() && file.part.cid().is_some();
    if files.iter().all(|file| file.uses.is_empty()) && files.iter().any(|file| is_left_over(file)) {
        find_mentions(mail, files, bodies)?;
    }
    Ok(())
}

fn read_html_parts(
    mail: &Mail<'_>,
    html_parts: &[&Leaf],
    shared_html: &SharedHtml<'_>,
    files: &mut [&mut Evidence<'_>],
    targets: &mut Targets<'_>,
) -> Result<()> {
    let (conversation, budget, mut follows_text) = (conversation_of(mail, html_parts[0])?, mail.budget(), false);
    let has_location = files.iter().any(|file| file.location.is_some());
    // A `data:` URL is known by its offset in the part as it was sent, and the body has other line ends.
    let has_data_url = files.iter().any(|file| file.leaf.data_url.is_some());
    let (mut formulas, mut own_reader) = (HashSet::new(), None);
    for leaf in html_parts {
        let base = if has_location { base_of(mail, leaf)? } else { String::new() };
        let context = BodyContext { part: leaf.part, base: &base, conversation: &conversation, follows_text, budget };
        let mut read = |reader: &mut HtmlReader<'_>| {
            formulas.extend(formulas::keys_in(reader.html(), leaf.part));
            segments::read_html(reader, context, targets)
        };
        follows_text |= if let Some(html) = shared_html.html_of(leaf).filter(|_| !has_data_url) {
            budget.spend(Work::Parse, html.len())?;
            read(own_reader.insert(HtmlReader::new(html)))?
        } else {
            let html = mail.part_of(leaf).text(budget)?;
            read(&mut HtmlReader::new(&html))?
        };
    }
    if let Some(reader) = own_reader {
        shared_html.keep(reader, conversation);
    }
    for file in files.iter_mut().filter(|_| !formulas.is_empty()) {
        file.is_formula = file.url_keys().into_iter().chain(data_key_of(file)).any(|key| formulas.contains(&key));
    }
    Ok(())
}

/// Gives each resolved URL to the first file that has its target, unless the file's own address says as much.
fn add_aliases(files: &mut [&mut Evidence<'_>], of_files: &[Vec<usize>], targets: Targets<'_>) {
    let owners =
        of_files.iter().enumerate().rev().flat_map(|(index, own)| own.iter().map(move |&target| (target, index)));
    let owners: HashMap<_, _> = owners.collect();
    for (key, url, target) in targets.into_resolved() {
        let Some(file) = owners.get(&target).map(|&index| &mut files[index]) else { continue };
        if !address_keys(file.part.cid(), file.location.as_deref()).any(|own| own == key) {
            file.aliases.push(url);
        }
    }
    files.iter_mut().for_each(|file| file.aliases.sort_unstable());
}

fn find_mentions(mail: &Mail<'_>, files: &mut [&mut Evidence<'_>], bodies: &[&Leaf]) -> Result<()> {
    let Some(leaf) = bodies.iter().find(|leaf| leaf.role == Role::Text) else { return Ok(()) };
    let (mut targets, of_files) = targets_of(files, "");
    let is_inline = |file: &Evidence<'_>| file.picture.is_some() && file.has_address() && !file.is_marked_attachment();
    let inline = files.iter().zip(&of_files).filter(|(file, _)| is_inline(file));
    let inline: Vec<_> = inline.map(|(_, own)| own.as_slice()).collect();
    let text = mail.part_of(leaf).text(mail.budget())?;
    if text.contains('[') {
        let context = BodyContext {
            part: leaf.part,
            base: "",
            conversation: &conversation_of(mail, leaf)?,
            follows_text: false,
            budget: mail.budget(),
        };
        segments::read_text(&text, context, &mut targets, &inline)?;
        files.iter_mut().zip(of_files).for_each(|(file, own)| file.mentions = first_used(&targets, &own));
    }
    Ok(())
}

/// All targets, and those of each file, the surest first.
fn targets_of<'m>(files: &[&mut Evidence<'m>], base: &str) -> (Targets<'m>, Vec<Vec<usize>>) {
    let mut targets = Targets::default();
    let mut own_targets = |file: &Evidence<'m>| {
        let whole_location = file.location.as_deref().and_then(|url| join_url(base, &url_key(url)));
        let keys = file.url_keys().into_iter().chain(whole_location).chain(data_key_of(file));
        let mut own = Vec::with_capacity(4);
        own.extend(keys.map(|key| targets.insert(key)));
        own.extend(targets.insert_loose(loose_names(file)));
        own
    };
    let of_files = files.iter().map(|file| own_targets(file)).collect();
    (targets, of_files)
}

fn data_key_of(file: &Evidence<'_>) -> Option<String> {
    file.leaf.data_url.map(|DataUrlPosition { html_part, offset }| segments::data_key(html_part, offset))
}

/// A picture that is attached does not become decoration by sharing a name with something that the body shows.
fn loose_names<'m>(file: &Evidence<'m>) -> impl Iterator<Item = &'m str> + use<'m> {
    let is_for_body = !file.is_marked_attachment() || (file.has_address() && file.is_child_of("multipart/related"));
    let may_be_shown = file.picture.is_some() && is_for_body && !file.has_borrowed_cid;
    file.part.cid().into_iter().chain(file.leaf.name.as_deref()).filter(move |_| may_be_shown)
}

fn first_used(targets: &Targets<'_>, own: &[usize]) -> Vec<Use> {
    own.iter().map(|&target| targets.uses_of(target)).find(|uses| !uses.is_empty()).unwrap_or_default().to_vec()
}

/// The key of the URL that the relative ones of an HTML part start from (RFC 2557, 5).
fn base_of(mail: &Mail<'_>, leaf: &Leaf) -> Result<String> {
    let (tree, part) = (&mail.message_of(leaf).tree, mail.part_of(leaf));
    let related = tree.parent(part).filter(|parent| parent.media_type == "multipart/related");
    // Many HTML parts may have one parent, whose headers are then read for each.
    mail.budget().spend(Work::Decode, related.map_or(0, |parent| parent.header_block.len()))?;
    let base = |part: &MimePart<'_>| {
        part.fields().find(|it| it.is("content-base") || it.is("content-location")).map(|it| it.text())
    };
    Ok(base(part).or_else(|| base(related?)).map(|url| url_key(&words::decode(&url))).unwrap_or_default())
}

/// The body inside a winmail.dat or a signature has its headers on the message around it.
fn conversation_of(mail: &Mail<'_>, body: &Leaf) -> Result<Conversation> {
    let is_wrapped =
        |index: usize| mail.messages[index].origin.is_some_and(|it| ContainerKind::OF_SAME_MESSAGE.contains(&it.kind));
    let root = mail.messages[mail.outwards(body.message).find(|&index| !is_wrapped(index)).unwrap_or(0)].tree.root();
    mail.budget().spend(Work::Parse, root.header_block.len())?;
    Ok(Conversation::of(&Envelope::of(root)))
}
