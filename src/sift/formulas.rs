//! Finds the pictures that Word and Outlook put in place of formulas. They are as small as icons, but are part of the text.

use std::{collections::HashSet, sync::LazyLock};

use memchr::memmem::Finder;

use crate::{
    html::{
        references::has_scheme,
        resolve::url_key,
        text::unescape,
        tokens::{Tag, Token, tokens},
    },
    mime::{offset_in, starts_with_ignore_case},
    segments::data_key,
};

static PREFILTER: LazyLock<Finder<'static>> = LazyLock::new(|| Finder::new("Equation"));

/// The keys of the URLs that show a formula. `part` is the index of the HTML among the parts of its message.
pub fn keys_in(html: &str, part: usize) -> Vec<String> {
    if PREFILTER.find(html.as_bytes()).is_none() {
        return Vec::new();
    }
    let key_of = |url: &str| {
        if has_scheme(url, "data:") { data_key(part, offset_in(html, url)) } else { url_key(&unescape(url)) }
    };
    fallbacks(html).filter_map(picture_in).chain(pictures_of_objects(html)).map(str::trim_ascii).map(key_of).collect()
}

/// What each `[if !msEquation]` holds, for readers that know no Office Math. Other conditionals nest inside it.
fn fallbacks(html: &str) -> impl Iterator<Item = &str> {
    let (mut start, mut depth) = (0, 0);
    memchr::memchr_iter(b'[', html.as_bytes()).filter_map(move |at| {
        let is = |mark: &[u8]| starts_with_ignore_case(&html.as_bytes()[at..], mark);
        if depth == 0 && is(b"[if !msEquation]") {
            (start, depth) = (at, 1);
        } else if depth > 0 && is(b"[if ") {
            depth += 1;
        } else if depth > 0 && is(b"[endif]") {
            depth -= 1;
            return (depth == 0).then(|| &html[start..at]);
        }
        None
    })
}

/// Word may write two renderings, one as VML. The `<img>` is the one that every reader shows.
fn picture_in(fallback: &str) -> Option<&str> {
    let source_of = |name| tags_named(fallback, name).find_map(|tag| tag.attribute("src"));
    source_of("img").or_else(|| source_of("v:imagedata"))
}

/// Equation Editor and MathType make OLE objects, each of which names the shape that shows it.
fn pictures_of_objects(html: &str) -> impl Iterator<Item = &str> {
    let is_equation = |tag: &Tag<'_>| tag.attribute("progid").is_some_and(|id| id.starts_with("Equation."));
    let objects = tags_named(html, "o:oleobject").filter(is_equation);
    let shapes: HashSet<_> = objects.filter_map(|tag| tag.attribute("shapeid")).collect();
    let shows_one = move |tag: &Tag<'_>| tag.attribute("v:shapes").is_some_and(|shape| shapes.contains(shape));
    tags_named(html, "img").filter(shows_one).filter_map(|tag| tag.attribute("src"))
}

fn tags_named<'h>(html: &'h str, name: &'static str) -> impl Iterator<Item = Tag<'h>> {
    tokens(html).filter_map(move |token| match token {
        Token::Tag(tag) if tag.name() == name.as_bytes() => Some(tag),
        _ => None,
    })
}
