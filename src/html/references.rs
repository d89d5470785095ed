//! The one finder of the URLs that HTML names, in attributes and in CSS.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::{
    lookahead::Lookahead,
    tokens::{Tag, Token, tokens},
};
use crate::mime::starts_with_ignore_case;

/// Every reference that [`in_tag`] finds has one of these, except a link to a web page or a relative URL.
#[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
static PART_REFERENCE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?i-u)(src|srcset|poster|background)\s*=|<link|<object|cid:|data:|url\(").unwrap());

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference<'a> {
    /// As written, without quotes. It is a slice of the HTML.
    pub url: &'a str,
    pub purpose: Purpose,
}

/// What the document does with the URL.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Picture,
    Background,
    /// The target of a `<link>`, such as a style sheet.
    Resource,
    /// The target of an `<a>`.
    Link,
}

/// Every reference of a document, in order.
pub fn all(html: &str) -> impl Iterator<Item = Reference<'_>> {
    let mut in_style = false;
    tokens(html).flat_map(move |token| {
        let (tag, css) = match token {
            Token::Text(text) => (None, if in_style { text } else { "" }),
            Token::Tag(tag) => {
                in_style = tag.name() == b"style" && !tag.is_end;
                (Some(in_tag(&tag)), "")
            }
        };
        tag.into_iter().flatten().chain(in_css(css))
    })
}

pub fn in_tag<'a>(tag: &Tag<'a>) -> impl Iterator<Item = Reference<'a>> + use<'a> {
    let source_purpose = if tag.name() == b"v:fill" { Purpose::Background } else { Purpose::Picture };
    let target_purpose = if tag.name() == b"link" { Purpose::Resource } else { Purpose::Link };
    tag.attributes().flat_map(move |(name, value)| {
        let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
        let purpose = match () {
            () if is("src") || is("poster") || is("data") => Some(source_purpose),
            () if is("href") || is("xlink:href") => Some(target_purpose),
            () if is("background") => Some(Purpose::Background),
            () => None,
        };
        let candidates = is("srcset").then(|| srcset_urls(value));
        let candidates = candidates.into_iter().flatten().map(|url| Reference { url, purpose: Purpose::Picture });
        let whole = purpose.map(|purpose| Reference { url: value.trim_ascii(), purpose });
        whole.into_iter().chain(candidates).chain(in_css(if is("style") { value } else { "" }))
    })
}

/// Each candidate is a URL, which may have commas in it, and then its descriptors up to a comma.
fn srcset_urls(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == ',');
        let (url, after) = rest.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((rest, ""));
        rest = if url.ends_with(',') { after } else { after.split_once(',').unwrap_or_default().1 };
        Some(url.trim_end_matches(',')).filter(|url| !url.is_empty())
    })
}

/// Skips the tags that cannot refer to a part of the message, which is far quicker than to parse their attributes.
pub struct Prefilter<'h>(Lookahead<'h>);

impl<'h> Prefilter<'h> {
    pub fn new(html: &'h str) -> Self {
        Self(Lookahead::new(&PART_REFERENCE, html))
    }

    pub fn may_be_in(&mut self, tag: &Tag<'h>) -> bool {
        matches!(tag.name(), b"link" | b"object") || self.0.is_in(tag.attributes)
    }

    /// Whether there may be one in `slice` or anywhere after it.
    pub fn may_follow(&mut self, slice: &'h str) -> bool {
        self.0.is_in_or_after(slice)
    }
}

/// The `url(…)` values of a style sheet or of a `style` attribute, where the quotes may be character references.
pub fn in_css(css: &str) -> impl Iterator<Item = Reference<'_>> {
    let mut rest = css;
    std::iter::from_fn(move || {
        let follows_url = |&at: &usize| at >= 3 && rest.as_bytes()[at - 3..at].eq_ignore_ascii_case(b"url");
        let inside = &rest[memchr::memchr_iter(b'(', rest.as_bytes()).find(follows_url)? + 1..];
        let mut url;
        (url, rest) = inside.split_once(')').unwrap_or((inside, ""));
        url = url.trim_ascii();
        for quote in ["\"", "'", "&quot;", "&#39;", "&apos;"] {
            url = url.trim_start_matches(quote).trim_end_matches(quote);
        }
        Some(Reference { url, purpose: Purpose::Background })
    })
}

/// The type of a `data:` URL, in lower case, and its base64.
pub fn split_data_url(url: &str) -> Option<(String, &str)> {
    /// The label is the text between `data:` and the comma.
    const LONGEST_LABEL: usize = 256;
    let rest = has_scheme(url, "data:").then(|| &url["data:".len()..])?;
    let comma = rest.bytes().take(LONGEST_LABEL).position(|byte| byte == b',')?;
    let (label, symbols) = (rest[..comma].to_ascii_lowercase(), &rest[comma + 1..]);
    let media_type = label.split(';').next()?.trim();
    (label.trim_end().ends_with("base64") && !symbols.is_empty()).then(|| (media_type.to_owned(), symbols))
}

pub fn has_scheme(url: &str, scheme_and_colon: &str) -> bool {
    starts_with_ignore_case(url.as_bytes(), scheme_and_colon.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::{Purpose::*, *};

    #[test]
    fn finds_urls_in_attributes_and_css_but_not_in_text() {
        let html = "<style>p{background:URL( 'a' )}</style>url(no) <link href=b><td background=c \
            style='x:url(&quot;d&quot;)'><a href=\" e \"><img alt=no SRC=f srcset='g 1x, h 2x'>";
        let found: Vec<_> = all(html).map(|found| (found.url, found.purpose)).collect();
        let purposes = [Background, Resource, Background, Background, Link, Picture, Picture, Picture];
        assert_eq!(found, ["a", "b", "c", "d", "e", "f", "g", "h"].into_iter().zip(purposes).collect::<Vec<_>>());
    }

    #[test]
    fn finds_urls_in_a_style_sheet_that_is_wrapped_in_a_comment() {
        let html = "<style><!-- a{b:url(a)} --></STYLE><!-- <img src=no> --><style><body><img src=b><style><img src=c>";
        assert_eq!(all(html).map(|found| found.url).collect::<Vec<_>>(), ["a", "b", "c"]);
    }

    #[test]
    fn a_srcset_is_split_as_in_a_browser() {
        let urls: Vec<_> = srcset_urls("a 1x,b 2x , c, data:,d,e 3x,").collect();
        assert_eq!(urls, ["a", "b", "c", "data:,d,e"]);
    }

    #[test]
    fn the_prefilter_passes_whatever_can_show_a_part() {
        let html = "<img SRC =a><source srcset=a><video poster=a><td Background=a><p style='b:URL(a)'><link href=a>\
            <object data=a><image xlink:href=cid:a><a href=CID:a><a href=a><p class=a>";
        let mut prefilter = Prefilter::new(html);
        let passes: Vec<_> =
            tokens(html).map(|it| matches!(it, Token::Tag(tag) if prefilter.may_be_in(&tag))).collect();
        assert_eq!(passes, [[true; 9].as_slice(), &[false; 2]].concat());
    }
}
