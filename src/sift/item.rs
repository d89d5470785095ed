//! A file on its way to a verdict, whether it is a MIME part or came out of a wrapper.

use std::{borrow::Cow, cell::OnceCell};

use super::identify::{self, SNIFF_BYTES};
use crate::mime::{
    names,
    part::{Message, Part},
    transfer::{Encoding, into_vec},
};

pub struct Item<'a> {
    pub sent_name: Option<String>,
    pub content_type: String,
    pub cid: Option<&'a str>,
    pub disposition: Option<&'a str>,
    pub incomplete: bool,
    pub depth: usize,
    /// A stem for its name, if it has to be given one.
    pub name_hint: Option<String>,
    body: &'a [u8],
    encoding: Encoding,
    content: OnceCell<Cow<'a, [u8]>>,
}

impl<'a> Item<'a> {
    pub fn from_part(message: &Message<'_>, part: &'a Part<'_>, sent_name: Option<String>) -> Self {
        let mut item = Self {
            cid: part.cid(),
            disposition: part.disposition.as_deref(),
            incomplete: part.is_incomplete(message),
            body: part.body,
            encoding: part.encoding,
            ..Self::new(sent_name, part.media_type.clone(), part.depth)
        };
        if identify::says_nothing(&item.content_type) || identify::is_untyped_file(part) {
            item.content_type =
                identify::content_type(item.sent_name.as_deref(), &part.encoding.decode_start(part.body, SNIFF_BYTES))
                    .to_owned();
        }
        item
    }

    pub fn from_bytes(sent_name: Option<String>, content: Vec<u8>, depth: usize) -> Self {
        let content_type = identify::content_type(sent_name.as_deref(), &content[..content.len().min(SNIFF_BYTES)]);
        Self { content: Cow::from(content).into(), ..Self::new(sent_name, content_type.to_owned(), depth) }
    }

    fn new(sent_name: Option<String>, content_type: String, depth: usize) -> Self {
        let (cid, disposition, incomplete, name_hint, body, encoding, content) = Default::default();
        Self { sent_name, content_type, cid, disposition, incomplete, depth, name_hint, body, encoding, content }
    }

    pub fn safe_name(&self) -> Option<String> {
        self.sent_name.as_deref().and_then(names::without_path)
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        let last = self.sent_name.as_deref().and_then(|name| name.trim_end().rsplit_once('.'));
        last.is_some_and(|(_, last)| last.eq_ignore_ascii_case(extension))
    }

    /// Decoded on first use.
    pub fn content(&self) -> &[u8] {
        self.content.get_or_init(|| self.encoding.decode(self.body))
    }

    pub fn size(&self) -> usize {
        self.content.get().map_or_else(|| self.encoding.decoded_len(self.body), |content| content.len())
    }

    pub fn take_content(&mut self) -> Vec<u8> {
        into_vec(self.content.take().unwrap_or_else(|| self.encoding.decode(self.body)))
    }
}
