//! The `cid:` links of HTML, which mailparser finds anywhere in its text and matches to the letter.

use std::{
    collections::{HashMap, hash_map::Entry},
    ops::Range,
    sync::Arc,
};

use crate::{
    error::Result,
    html::splice::{Rope, splice},
    mime::is_space,
};

const LONGEST_ID: usize = 256;

pub struct ImageLink {
    range: Range<usize>,
    /// An index into the files.
    pub file: usize,
}

/// `files` has the type and the `cid` of each. A link leads to the first picture that has its id.
pub fn find<'f>(html: &str, files: impl Iterator<Item = (&'f str, Option<&'f str>)>) -> Vec<ImageLink> {
    let mut pictures = HashMap::new();
    for (index, (content_type, cid)) in files.enumerate() {
        if let Some(cid) = cid.filter(|_| is_picture(content_type)) {
            pictures.entry(cid).or_insert(index);
        }
    }
    if pictures.is_empty() {
        return Vec::new();
    }
    let (mut links, mut searched) = (Vec::new(), 0);
    for start in memchr::memmem::find_iter(html.as_bytes(), b"cid:") {
        if start < searched || html[..start].ends_with(|it: char| it.is_ascii_alphanumeric() || it == '_') {
            continue;
        }
        let rest = &html[start + 4..];
        let word =
            rest[..rest.floor_char_boundary(LONGEST_ID)].split(|it| it == '"' || it == '\'' || is_space(it)).next();
        let word = word.unwrap_or_default();
        // An id may also end without a quote, as in `url(cid:a)`, `src=cid:a>` and `&quot;cid:a&quot;`.
        let ids = [word, word.split([')', '>', '&']).next().unwrap_or_default()];
        let found = ids.into_iter().find_map(|id| Some((id, *pictures.get(id)?)));
        searched = start + 4 + found.map_or(ids[1].len(), |(id, _)| id.len());
        links.extend(found.map(|(_, file)| ImageLink { range: start..searched, file }));
    }
    links
}

fn is_picture(content_type: &str) -> bool {
    let is_word =
        |subtype: &str| !subtype.is_empty() && subtype.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_');
    content_type.strip_prefix("image/").is_some_and(|subtype| is_word(subtype) || subtype == "svg+xml")
}

/// `url_of` is asked once for each file. A link stays if its file has no URL, or if that would pass `room` in all.
pub fn replace(
    html: String,
    links: &[ImageLink],
    mut room: usize,
    mut url_of: impl FnMut(usize) -> Result<Option<String>>,
) -> Result<Rope> {
    let mut urls = HashMap::new();
    for link in links {
        if let Entry::Vacant(entry) = urls.entry(link.file) {
            entry.insert(url_of(link.file)?.map(Arc::new));
        }
    }
    let fitting = links.iter().filter_map(|link| {
        let url = urls[&link.file].as_ref()?;
        room = room.checked_sub(url.len())?;
        Some((&link.range, url))
    });
    let replacements: Vec<_> = fitting.collect();
    if replacements.is_empty() { Ok(html.into()) } else { splice(&html, &replacements) }
}
