//! Where and how the HTML of a message uses its other parts.

mod prose;
mod reader;
mod usage;

use std::collections::HashMap;

pub use usage::{Signature, Use};

/// The uses of each part, over all the HTML parts of a message.
#[derive(Debug)]
pub struct Page {
    /// Only the URLs that lead to a part have an entry, so that memory does not grow with the HTML.
    uses: HashMap<String, Vec<Use>>,
    /// Apple Mail cuts one letter into several HTML parts, so only the first can have a letterhead.
    has_text: bool,
}

impl Page {
    /// `urls` are the keys of those that lead to a part.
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
