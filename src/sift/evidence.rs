//! Gathers the facts about each file. All that has to decode something is here, so that the rules only compare.

use std::collections::HashMap;

use super::{
    page::{Page, Use},
    picture::Picture,
};
use crate::{
    error::Result,
    html::{
        references::{cid_key, url_key},
        text::to_text,
    },
    limits::{Budget, Work},
    mail::{Leaf, Mail, Message, Role},
    mime::{part::MimePart, words},
};

/// Exchange gives the same names to real text files that had none, so a stub of its own is also short.
const LONGEST_STUB_TEXT: usize = 1000;
const LONGEST_STUB_SOURCE: usize = 32 << 10;

pub struct Evidence<'m> {
    pub message: &'m Message<'m>,
    pub leaf: &'m Leaf,
    pub part: &'m MimePart<'m>,
    pub content_type: &'m str,
    /// The name as sent, trimmed and in lower case. Empty if there is none.
    pub plain_name: String,
    /// Its Content-Location.
    pub location: Option<String>,
    /// The places where the HTML of its message refers to it.
    pub uses: Vec<Use>,
    /// Present if it is an image.
    pub picture: Option<Picture>,
    /// Another part with other content has the better claim to its Content-ID.
    pub has_borrowed_cid: bool,
    /// A scrap of the body that Exchange made into a file such as `ATT00001.htm`.
    pub is_exchange_stub: bool,
    pub is_apple_double: bool,
    pub is_invitation: bool,
}

/// The evidence for each file of `mail`, in order.
pub fn gather<'m>(mail: &'m Mail<'m>) -> Result<Vec<Evidence<'m>>> {
    let mut files = mail.files().map(|leaf| Evidence::of(mail, leaf)).collect::<Result<Vec<_>>>()?;
    let mut by_message: Vec<(Vec<&mut Evidence<'m>>, Vec<&MimePart<'m>>)> = Vec::new();
    by_message.resize_with(mail.messages.len(), Default::default);
    for leaf in mail.leaves.iter().filter(|leaf| leaf.role == Role::Html) {
        by_message[leaf.message].1.push(mail.part_of(leaf));
    }
    files.iter_mut().for_each(|file| by_message[file.leaf.message].0.push(file));
    for (mut files, bodies) in by_message {
        mark_borrowed_cids(&mut files, mail.budget())?;
        find_uses(&mut files, bodies, mail.budget())?;
    }
    Ok(files)
}

impl<'m> Evidence<'m> {
    fn of(mail: &'m Mail<'m>, leaf: &'m Leaf) -> Result<Self> {
        let (message, part, budget) = (mail.message_of(leaf), mail.part_of(leaf), mail.budget());
        let content_type = mail.type_of(leaf);
        let plain_name = leaf.name.as_deref().map(str::trim).unwrap_or_default().to_lowercase();
        let is_image = content_type.starts_with("image/") && !part.body.is_empty() && !message.is_bare_file;
        let start = if is_image { Default::default() } else { part.content_start(16, budget)? };
        Ok(Self {
            location: part.header("content-location").map(|url| words::decode(&url)),
            uses: Vec::new(),
            picture: is_image.then(|| Picture::read(part, budget)).transpose()?,
            has_borrowed_cid: false,
            is_exchange_stub: is_exchange_stub(part, &plain_name, budget)?,
            is_apple_double: start.starts_with(b"\0\x05\x16\x07"),
            is_invitation: start.starts_with(b"BEGIN:VCALENDAR"),
            message,
            leaf,
            part,
            content_type,
            plain_name,
        })
    }

    pub fn is_marked_attachment(&self) -> bool {
        self.part.has_disposition("attachment")
    }

    pub fn is_child_of(&self, media_type: &str) -> bool {
        self.message.tree.is_child_of(self.part, media_type)
    }

    /// Whether it has a Content-ID or a Content-Location, by which a body could refer to it.
    pub fn has_address(&self) -> bool {
        (self.part.cid().is_some() || self.location.is_some()) && !self.has_borrowed_cid
    }

    /// The keys of the URLs that lead to it. A picture with no address can still be shown by its name, but a file does
    /// not become decoration by sharing a name or a Content-ID with something that the body shows.
    pub fn url_keys(&self) -> Vec<String> {
        let location = self.location.as_deref();
        if self.has_address() {
            return self.part.cid().into_iter().chain(location).map(cid_key).chain(location.map(url_key)).collect();
        }
        let goes_by_name = self.picture.is_some() && !self.is_marked_attachment() && !self.has_borrowed_cid;
        self.leaf.name.as_deref().filter(|_| goes_by_name).map(cid_key).into_iter().collect()
    }
}

/// Of several parts with one Content-ID, the body shows the first, and one that is not attached before one that is.
fn mark_borrowed_cids(files: &mut [&mut Evidence<'_>], budget: &Budget) -> Result<()> {
    let mut owners = HashMap::new();
    for is_attachment in [false, true] {
        for file in files.iter_mut().filter(|file| file.is_marked_attachment() == is_attachment) {
            let (Some(cid), body) = (file.part.cid(), file.part.body) else { continue };
            let owner: &[u8] = owners.entry(cid).or_insert(body);
            if !std::ptr::eq(owner, body) {
                budget.spend(Work::Scan, body.len())?;
                file.has_borrowed_cid = owner != body;
            }
        }
    }
    Ok(())
}

/// `pages` are the HTML bodies of the message that `files` are in.
fn find_uses<'m>(files: &mut [&mut Evidence<'m>], mut pages: Vec<&'m MimePart<'m>>, budget: &Budget) -> Result<()> {
    // A saved web page, and the part of a body that Exchange moved into a file, show pictures too.
    let shows_pictures = |file: &&&mut Evidence<'_>| {
        file.part.media_type == "text/html" && (file.is_exchange_stub || file.is_child_of("multipart/related"))
    };
    pages.extend(files.iter().filter(shows_pictures).map(|file| file.part));
    pages.sort_by_key(|part| part.header_block.as_ptr());
    let keys: Vec<_> = files.iter().filter(|_| !pages.is_empty()).map(|file| file.url_keys()).collect();
    if keys.iter().all(Vec::is_empty) {
        return Ok(());
    }
    let mut page = Page::new(keys.iter().flatten().cloned());
    for part in pages {
        page.read(&part.text(budget)?);
    }
    files.iter_mut().zip(keys).for_each(|(file, keys)| file.uses = page.uses_of(&keys).to_vec());
    Ok(())
}

fn is_exchange_stub(part: &MimePart<'_>, plain_name: &str, budget: &Budget) -> Result<bool> {
    let (number, extension) = plain_name.strip_prefix("att").and_then(|rest| rest.split_once('.')).unwrap_or_default();
    if number.len() < 5 || !number.bytes().all(|byte| byte.is_ascii_digit()) || part.body.len() > LONGEST_STUB_SOURCE {
        return Ok(false);
    }
    Ok(match extension.trim_start_matches('.') {
        "txt" => part.text(budget)?.trim().len() <= LONGEST_STUB_TEXT,
        "htm" | "html" => {
            let html = part.text(budget)?;
            !html.contains("data:image/") && to_text(&html).trim().len() <= LONGEST_STUB_TEXT
        }
        _ => false,
    })
}
