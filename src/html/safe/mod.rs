//! A stranger's HTML, made safe to put in a page: nothing in it runs, submits, loads or reaches outside its own box.
//!
//! ```text
//! tokens -> attributes (css, style_sheet, urls) -> tree -> output (ammonia)
//! ```
//!
//! `ammonia` has the last word on elements, attributes and URL schemes. The steps before it are ours because it does not
//! serve alone: its parser is quadratic in the depth of nesting and in the attributes of a tag, it copies misnested
//! formatting elements without bound, its style filter keeps `url()`, and it cannot drop an element for its style.

mod attributes;
mod css;
mod elements;
mod output;
mod style_sheet;
#[cfg(test)]
mod tests;
mod tree;
mod urls;

pub use self::urls::{OwnUrl, RemoteImages};
use self::{
    attributes::AttributeFilter,
    elements::Element,
    output::SafeWriter,
    style_sheet::StyleSheet,
    tree::Tree,
    urls::{UrlPolicy, link_attributes},
};
use super::{
    from_text::links,
    references::has_scheme,
    text::unescape,
    tokens::{Tag, Token, browser_tokens},
};
use crate::{error::Result, limits::Budget};

/// Returns one `<div>`. `own_url` says what the URLs of the message's own files become.
pub fn sanitize(html: &str, own_url: OwnUrl<'_>, remote_images: RemoteImages, budget: &Budget) -> Result<String> {
    let mut filter = AttributeFilter::new(StyleSheet::of(html), UrlPolicy::new(own_url, remote_images));
    let mut tree = Tree::new(SafeWriter::new(budget))?;
    let mut is_raw_text = false;
    for token in browser_tokens(html) {
        match &token {
            Token::Text(_) if is_raw_text => {}
            Token::Text(text) => tree.text(&unescape(text))?,
            Token::Tag(tag) if tag.is_end => tree.end_tag(tag.name())?,
            Token::Tag(tag) => start_tag(tag, &mut filter, &mut tree)?,
        }
        is_raw_text = matches!(token, Token::Tag(tag) if tag.opens_raw_text());
    }
    tree.finish()?.fill_slots(filter.own_urls())
}

fn start_tag<'a>(tag: &Tag<'a>, filter: &mut AttributeFilter<'_, '_>, tree: &mut Tree<'a, '_>) -> Result<()> {
    if let Some(label) = elements::control_label(tag) {
        return tree.text(&unescape(label));
    }
    let Some(mut element) = Element::of(tag) else { return Ok(()) };
    if tree.make_room(&mut element)? {
        filter.apply(tag, &mut element, tree.open_elements())?;
        tree.open(element)?;
    }
    Ok(())
}

/// Plain text in the same `<div>`, with its line breaks and indentation, and its web and mail addresses as links.
pub fn from_plain_text(text: &str, budget: &Budget) -> Result<String> {
    let mut tree = Tree::new(SafeWriter::new(budget))?;
    tree.open(Element::implied("div").with_attributes(r#" dir="auto" style="white-space:pre-wrap""#))?;
    for line in text.split_inclusive('\n') {
        let mut found = Vec::new();
        links::find(line.trim_ascii_end(), |link| found.push(link));
        let mut copied = 0;
        for link in found {
            // `setup.py` and `@name` are links to mailparser, but seldom to their writer.
            let is_meant = matches!(link.prefix, "" | "mailto:") || has_scheme(link.target, "www.");
            if let Some(attributes) = link_attributes(&[link.prefix, link.target].concat()).filter(|_| is_meant) {
                tree.text(&line[copied..link.range.start])?;
                tree.open(Element::implied("a").with_attributes(&attributes))?;
                copied = link.range.end;
                tree.text(&line[link.range])?;
                tree.end_tag(b"a")?;
            }
        }
        tree.text(&line[copied..])?;
    }
    tree.finish()?.fill_slots(&[])
}
