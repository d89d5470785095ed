//! Writes the HTML, counts it against the budget, and passes all of it through `ammonia`.
//!
//! `ammonia` builds a tree that can be a hundred times the size of its input, so it is given one chunk at a time. The URL of
//! one of the message's own files may be megabytes long, so a slot stands in for it until the end.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    sync::LazyLock,
};

use ammonia::{Builder, UrlRelative};

use super::elements::{ELEMENTS, Element, PLAIN_ATTRIBUTES};
use crate::{
    error::{Error, Result},
    limits::Budget,
};

pub const LINK_SCHEMES: [&str; 9] = ["http", "https", "mailto", "tel", "sms", "sip", "callto", "ftp", "webcal"];

/// Stands on both sides of a slot's number. A sender cannot forge it: [`escaped`] drops it, and CSS escapes it.
const SLOT_DELIMITER: char = '\u{1}';

/// Ends a search of the serializer's. See [`with_search_stops`]. No slot is followed by `&lt;`.
const SEARCH_STOP: &str = "\u{1}&lt;";

/// Tests use a small one, so that chunks end everywhere.
const CHUNK_BYTES: usize = if cfg!(test) { 64 } else { 64 << 10 };

static AMMONIA: LazyLock<Builder<'static>> = LazyLock::new(|| {
    fn only_slots(url: &str) -> Option<Cow<'_, str>> {
        url.starts_with(SLOT_DELIMITER).then_some(url.into())
    }
    let mut builder = Builder::empty();
    builder
        .tags(ELEMENTS.iter().flat_map(|(_, names)| names.iter().copied()).collect())
        .generic_attributes(PLAIN_ATTRIBUTES.into_iter().chain(["style"]).collect())
        .tag_attributes(HashMap::from([
            ("a", HashSet::from(["href", "rel", "target"])),
            ("img", HashSet::from(["src", "data-remote-src", "referrerpolicy"])),
            ("li", HashSet::from(["value"])),
        ]))
        .link_rel(None)
        .url_schemes(LINK_SCHEMES.into())
        .url_relative(UrlRelative::Custom(Box::new(only_slots)));
    builder
});

/// Stands for the URL at `index` of those that [`Cleaned::fill_slots`] gets.
pub fn slot(index: usize) -> String {
    format!("{SLOT_DELIMITER}{index}{SLOT_DELIMITER}")
}

/// Appends an attribute whose value is the sender's text.
pub fn push_attribute(attributes: &mut String, name: &str, value: &str) {
    attributes.extend([" ", name, "=\""].into_iter().chain(escaped(value, true)).chain(["\""]));
}

/// Appends an attribute whose value is of our making, and so may hold slots.
pub fn push_attribute_with_slots(attributes: &mut String, name: &str, value: &str) {
    attributes.extend([" ", name, "=\""]);
    for (index, piece) in value.split(SLOT_DELIMITER).enumerate() {
        attributes.extend((index > 0).then_some(SLOT_DELIMITER));
        attributes.extend(escaped(piece, true));
    }
    attributes.push('"');
}

/// In pieces, spelled as `ammonia` spells it, so that the count of bytes holds.
fn escaped(text: &str, is_attribute: bool) -> impl Iterator<Item = &str> {
    let replacement = move |character| match character {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '\u{a0}' => Some("&nbsp;"),
        '"' if is_attribute => Some("&quot;"),
        '\0' | SLOT_DELIMITER => Some(""),
        _ => None,
    };
    text.split_inclusive(move |character| replacement(character).is_some()).flat_map(move |piece| {
        let mut characters = piece.chars();
        characters.next_back().and_then(replacement).map_or([piece, ""], |last| [characters.as_str(), last])
    })
}

pub struct SafeWriter<'b> {
    budget: &'b Budget,
    cleaned: String,
    /// What `ammonia` has not seen yet.
    chunk: String,
    /// Bare start tags for the elements that are open where the chunk starts.
    context: String,
    /// How many bytes of the chunk precede the content of the latest `<pre>`.
    pre_content_start: Option<usize>,
}

impl<'b> SafeWriter<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        let (cleaned, chunk, context) = Default::default();
        Self { budget, cleaned, chunk, context, pre_content_start: None }
    }

    pub fn start_tag(&mut self, element: &Element<'_>, ancestors: &[Element<'_>]) -> Result<()> {
        if self.chunk.len() >= CHUNK_BYTES {
            self.clean_chunk(ancestors)?;
        }
        self.write(["<", element.name, &element.attributes, ">"])?;
        self.pre_content_start = (element.name == "pre").then_some(self.chunk.len());
        Ok(())
    }

    pub fn end_tag(&mut self, name: &str) -> Result<()> {
        self.write(["</", name, ">"])
    }

    pub fn text(&mut self, mut text: &str) -> Result<()> {
        // Each parser drops a line end that follows `<pre>`, and the result is parsed twice.
        if self.pre_content_start == Some(self.chunk.len()) {
            text = strip_line_end(text).unwrap_or(text);
            if let Some(rest) = strip_line_end(text) {
                self.write(["<br>"])?;
                text = rest;
            }
        }
        self.write(escaped(text, false))
    }

    pub fn finish(mut self) -> Result<Cleaned<'b>> {
        self.clean_chunk(&[])?;
        Ok(Cleaned { html: self.cleaned, budget: self.budget })
    }

    fn write<'p>(&mut self, pieces: impl IntoIterator<Item = &'p str>) -> Result<()> {
        for piece in pieces {
            self.budget.add_rendered(piece.len())?;
            self.chunk.push_str(piece);
        }
        Ok(())
    }

    /// Cleans the chunk inside its context. `still_open` are the elements that are open at its end.
    fn clean_chunk(&mut self, still_open: &[Element<'_>]) -> Result<()> {
        let end_tags: String = still_open.iter().rev().flat_map(|open| ["</", open.name, ">"]).collect();
        self.chunk.insert_str(0, &self.context);
        let whole = AMMONIA.clean(&with_search_stops(&self.chunk)).to_string().replace(SEARCH_STOP, "");
        let inner = whole.strip_prefix(&self.context).and_then(|rest| rest.strip_suffix(&end_tags));
        self.cleaned.push_str(inner.ok_or_else(|| Error::Internal("the safe HTML is not well nested".into()))?);
        self.context = still_open.iter().flat_map(|open| ["<", open.name, ">"]).collect();
        self.chunk.clear();
        Ok(())
    }
}

/// At each `&` and each character from U+0080 to U+00BF, html5ever's serializer searches the rest of the text or attribute
/// value for a `<`, which is quadratic. This gives it one to find after every so many.
fn with_search_stops(html: &str) -> String {
    const SEARCHES_PER_STOP: usize = 64;
    let (mut stopped, mut copied, mut searches) = (String::with_capacity(html.len()), 0, 0);
    for offset in memchr::memchr3_iter(b'<', b'&', 0xC2, html.as_bytes()) {
        searches = if html.as_bytes()[offset] == b'<' { 0 } else { searches + 1 };
        if searches == SEARCHES_PER_STOP {
            stopped.extend([&html[copied..offset], SEARCH_STOP]);
            (copied, searches) = (offset, 0);
        }
    }
    stopped + &html[copied..]
}

fn strip_line_end(text: &str) -> Option<&str> {
    text.strip_prefix("\r\n").or(text.strip_prefix(['\r', '\n']))
}

/// HTML that `ammonia` has passed, and that still has its slots.
pub struct Cleaned<'b> {
    html: String,
    budget: &'b Budget,
}

impl Cleaned<'_> {
    /// Each of `urls` is escaped for an attribute and for CSS.
    pub fn fill_slots(self, urls: &[String]) -> Result<String> {
        let url =
            |number: &str| number.parse().ok().and_then(|index: usize| urls.get(index)).map_or("", String::as_str);
        let pieces = self.html.split(SLOT_DELIMITER).enumerate();
        let pieces = pieces.map(|(index, piece)| if index % 2 == 0 { piece } else { url(piece) });
        let length = pieces.clone().map(str::len).fold(0, usize::saturating_add);
        self.budget.add_rendered(length.saturating_sub(self.html.len()))?;
        let mut html = String::with_capacity(length);
        html.extend(pieces);
        Ok(html)
    }
}
