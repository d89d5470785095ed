//! Finds the files that a draft's HTML refers to, and the Content-ID or Content-Location that each needs for it.

use std::{borrow::Cow, collections::HashSet};

use super::draft::DraftFile;
use crate::{
    compose::attachment::bare_id,
    html::{
        references::{self, has_scheme},
        resolve::{FileAddress, Resolver, cid_key, content_key, url_key},
        text::unescape,
    },
    mail::ContainerKind,
    mime::params::percent_decode,
};

/// How the HTML uses one file.
#[derive(Default)]
pub struct FileLinks<'h> {
    /// The references that lead to it, as written.
    urls: Vec<&'h str>,
    /// Its bytes are in the HTML, as a `data:` URL.
    pub is_embedded: bool,
}

impl FileLinks<'_> {
    pub fn is_linked(&self) -> bool {
        !self.urls.is_empty()
    }

    /// The file's Content-ID, unless the HTML has a `cid:` link that only a lenient reader would match to it.
    pub fn cid<'a>(&self, file: &DraftFile<'a>) -> Option<Cow<'a, str>> {
        let stray = self.stray_url(true, file.cid.map(|cid| cid_key(&bare_id(cid))));
        let id = stray.map(|url| percent_decode(&unescape(&url["cid:".len()..]), b'%'));
        id.map(|id| String::from_utf8_lossy(&id).into_owned().into()).or(file.cid.map(Cow::from))
    }

    /// Likewise its Content-Location. The new message has no base against which a relative one could be resolved.
    pub fn location<'a>(&self, file: &DraftFile<'a>) -> Option<Cow<'a, str>> {
        let stray = self.stray_url(false, file.location.map(url_key));
        stray.map(|url| unescape(url).to_string().into()).or(file.location.map(Cow::from))
    }

    /// The first URL of that kind, if none of them has the key that the file answers to.
    fn stray_url(&self, is_cid: bool, own_key: Option<String>) -> Option<&str> {
        let mut urls = self.urls.iter().copied().filter(|url| has_scheme(url, "cid:") == is_cid);
        let is_found = urls.clone().any(|url| Some(url_key(url)) == own_key);
        urls.next().filter(|_| !is_found)
    }
}

/// One entry for each of `files`, of which those from `dropped_start` on were dropped by `sift`.
pub fn find<'h>(html: &'h str, files: &[DraftFile], dropped_start: usize) -> Vec<FileLinks<'h>> {
    let mut links: Vec<_> = files.iter().map(|_| FileLinks::default()).collect();
    if html.is_empty() || files.is_empty() {
        return links;
    }
    // An attached message can use the same Content-IDs for pictures of its own.
    let is_own = |file: &DraftFile| {
        let is_wrapper = |kind: &&str| ContainerKind::OF_SAME_MESSAGE.iter().any(|own| own.as_str() == *kind);
        !file.is_in_attached_message && file.origin.iter().all(is_wrapper)
    };
    // Of two files that answer to one URL, the earlier in this order gets it.
    let mut order: Vec<_> = (0..files.len()).filter(|&index| index < dropped_start || is_own(&files[index])).collect();
    order.sort_by_key(|&index| (files[index].is_shown == Some(false), !is_own(&files[index])));

    let ids: Vec<_> = files.iter().map(|file| file.cid.map(bare_id)).collect();
    let may_be_embedded = |file: &DraftFile| file.is_shown == Some(true) && file.cid.or(file.location).is_none();
    let checksums: Vec<_> = files.iter().map(|it| may_be_embedded(it).then(|| content_key(it.data.bytes()))).collect();
    let target = |&index: &usize| FileAddress {
        cid: ids[index].as_deref(),
        location: files[index].location,
        aliases: files[index].aliases,
        content_key: checksums[index].as_deref(),
    };
    let mut embedded = HashSet::new();
    let resolver = Resolver::of_files(&order.iter().map(target).collect::<Vec<_>>());
    for url in references::all(html).map(|found| found.url) {
        let Some(index) = resolver.resolve(&unescape(url), "").map(|target| order[target]) else { continue };
        if has_scheme(url, "data:") {
            embedded.insert(&checksums[index]);
        } else {
            links[index].urls.push(url);
        }
    }
    links.iter_mut().zip(&checksums).for_each(|(links, checksum)| links.is_embedded = embedded.contains(checksum));
    links
}
