//! Selects the files of a draft that are written, labels them, and says which go beside the HTML.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
};

use super::{
    draft::DraftFile,
    links::{self, FileLinks},
    nested,
};
use crate::{
    compose::attachment::{FileData, OutgoingFile, bare_id, guess_type},
    html::resolve::cid_key,
    mime::{names, params::Params},
};

#[derive(Clone, Default)]
pub struct Files<'a> {
    /// In the multipart/related, with the HTML.
    pub related: Vec<OutgoingFile<'a>>,
    pub attached: Vec<OutgoingFile<'a>>,
}

pub fn select<'a>(mut files: Vec<DraftFile<'a>>, dropped: &[DraftFile<'a>], html: &str) -> Files<'a> {
    restore_invitations(&mut files, dropped);
    let (is_nested, dropped_start) = (nested::find(&files), files.len());
    files.extend_from_slice(dropped);
    let links = links::find(html, &files, dropped_start);
    let id_key = |id: &str| cid_key(&bare_id(id));
    let linked = files.iter().zip(&links).filter(|(_, links)| links.is_linked());
    let linked_ids: HashSet<_> = linked.filter_map(|(file, links)| Some(id_key(&links.cid(file)?))).collect();

    let mut selected = Files::default();
    for (index, (file, links)) in files.iter().zip(&links).enumerate() {
        let is_dropped = index >= dropped_start;
        if links.is_linked() {
            let inline = file.inline || is_dropped || file.is_shown == Some(true);
            selected.related.push(OutgoingFile { inline, ..labelled(file, index, links) });
        } else if !is_dropped && !is_nested[index] && !links.is_embedded {
            let mut outgoing = labelled(file, index, links);
            // A client could show it in the place of the file that the link means.
            outgoing.cid.take_if(|cid| linked_ids.contains(&id_key(cid)));
            // A client may hide a related part that nothing shows, so other inline files stay outside.
            let is_picture = !html.is_empty() && file.inline && outgoing.content_type.starts_with("image/");
            (if is_picture { &mut selected.related } else { &mut selected.attached }).push(outgoing);
        }
    }
    selected
}

/// An invitation often comes twice, and `sift` keeps the copy that has a name. The other may be the one with the `method`.
fn restore_invitations<'a>(files: &mut [DraftFile<'a>], dropped: &[DraftFile<'a>]) {
    let invitations = dropped.iter().filter(|file| file.method.is_some());
    let by_content: HashMap<_, _> = invitations.map(|file| (file.data.bytes(), file)).collect();
    for file in files.iter_mut().filter(|file| file.method.is_none()) {
        if let Some(twin) = by_content.get(file.data.bytes()) {
            (file.types, file.method, file.charset) = (twin.types.clone(), twin.method, file.charset.or(twin.charset));
        }
    }
}

pub fn labelled<'a>(file: &DraftFile<'a>, index: usize, links: &FileLinks) -> OutgoingFile<'a> {
    let name = file.name.map_or_else(|| default_name(file, index).into(), Cow::Borrowed);
    let given = file.content_type();
    let is_guessed = given.is_none();
    let mut content_type = given.unwrap_or_else(|| guess_type(&name, file.data));
    // A string is written as UTF-8, whatever charset its file once had.
    let charset = file.charset.filter(|_| matches!(file.data, FileData::Bytes(_)));
    for (parameter, value) in [("charset", charset), ("method", file.method)] {
        if let Some(value) = value.filter(|_| is_guessed || content_type.get(parameter).is_none()) {
            content_type.remove(parameter);
            content_type.add(parameter, value);
        }
    }
    OutgoingFile {
        // Nothing else in the new message would show that the file was cut short.
        name: if file.is_incomplete { names::incomplete(&name).into() } else { name },
        data: file.data,
        content_type,
        allows_8bit: file.allows_8bit,
        inline: file.inline,
        cid: links.cid(file),
        location: links.location(file),
    }
}

fn default_name(file: &DraftFile, index: usize) -> String {
    let in_type = file.types.iter().find_map(|text| Params::parse(text.as_bytes(), true).text("name"));
    // A message that cannot be written in seven bits loses its type, and is then known only by its extension.
    let is_message = file.content_type().is_some_and(|given| given.is("message/rfc822"));
    let numbered = || format!("attachment_{}{}", index + 1, if is_message { ".eml" } else { "" });
    in_type.filter(|name| !name.is_empty()).unwrap_or_else(numbered)
}
