//! Where and how the HTML of a message uses its other parts.

mod prose;
mod reader;

use std::collections::HashMap;

use crate::mime::params::percent_decode;

/// One place where the HTML refers to something.
#[derive(Debug, Clone, Default)]
pub struct Use {
    pub role: Role,
    /// In CSS pixels.
    pub width: Option<f32>,
    pub height: Option<f32>,
    pub alt: String,
    /// Inside a link to anything but a picture.
    pub in_link: bool,
    pub in_table: bool,
    pub in_quote: bool,
    pub signature: Option<Signature>,
    /// The line before it ends in a colon.
    pub is_introduced: bool,
    /// No text comes before it, and some comes after.
    pub is_letterhead: bool,
    /// The sign-off of its message is still to come.
    pub precedes_sign_off: bool,
    /// It is one of three or more pictures with no text between them.
    pub in_row: bool,
    /// How many lines come before it.
    line: usize,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Picture,
    Background,
    /// The target of a `<link>`.
    Resource,
    /// The target of an `<a>`.
    Download,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signature {
    /// The client marked the block.
    Marked,
    SignOff,
    ContactDetails,
}

/// The uses of each part, over all the HTML parts of a message.
#[derive(Debug)]
pub struct Page {
    /// Only the URLs that lead to a part have an entry, so that memory does not grow with the HTML.
    uses: HashMap<String, Vec<Use>>,
    /// Apple Mail cuts one letter into several HTML parts, so only the first can have a letterhead.
    has_text: bool,
}

/// The URLs that lead to a part: by Content-ID or Content-Location, or if it has neither, by `cid:` and its name.
pub fn urls_of(cid: Option<&str>, location: Option<&str>, name: Option<&str>) -> Vec<String> {
    let name = name.filter(|_| cid.is_none() && location.is_none());
    let by_cid = [cid, location, name].into_iter().flatten().map(|id| key(&format!("cid:{id}")));
    by_cid.chain(location.map(key)).collect()
}

impl Page {
    pub fn new(urls: impl IntoIterator<Item = String>) -> Self {
        Self { uses: urls.into_iter().map(|url| (url, Vec::new())).collect(), has_text: false }
    }

    pub fn read(&mut self, html: &str) {
        self.has_text |= reader::read(html, &mut self.uses, self.has_text);
    }

    pub fn uses_of(&self, urls: &[String]) -> &[Use] {
        urls.iter().filter_map(|url| self.uses.get(url)).find(|uses| !uses.is_empty()).map_or(&[], Vec::as_slice)
    }
}

/// Equal for the spellings of one URL: escaped or not, in any case, and folded or not.
fn key(url: &str) -> String {
    let mut bytes = percent_decode(&url.replace("&amp;", "&").replace("&#64;", "@"), b'%');
    bytes.retain(|byte| !byte.is_ascii_whitespace() && !b"<>".contains(byte));
    String::from_utf8_lossy(&bytes).to_ascii_lowercase()
}
