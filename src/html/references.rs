//! The places where HTML names a URL, in attributes and in CSS, and when two URLs mean the same part of a message.

use super::tokens::{Tag, Token, tokens};
use crate::mime::{all_bytes, params::percent_decode, starts_with_ignore_case};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference<'a> {
    /// As written, without quotes. It is a slice of the HTML.
    pub url: &'a str,
    pub role: Role,
}

/// What the page does with the URL.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Picture,
    Background,
    /// The target of a `<link>`, such as a style sheet.
    Resource,
    /// The target of an `<a>`.
    Link,
}

/// Every reference of a page, in order.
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
    let source_role = if tag.name() == b"v:fill" { Role::Background } else { Role::Picture };
    let target_role = if tag.name() == b"link" { Role::Resource } else { Role::Link };
    tag.attributes().flat_map(move |(name, value)| {
        let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
        let role = match () {
            () if is("src") || is("poster") || is("data") => Some(source_role),
            () if is("href") || is("xlink:href") => Some(target_role),
            () if is("background") => Some(Role::Background),
            () => None,
        };
        // Each candidate of a `srcset` is a URL and then its size.
        let candidates = is("srcset").then(|| value.split(", ").filter_map(|one| one.split_ascii_whitespace().next()));
        let candidates = candidates.into_iter().flatten().map(|url| Reference { url, role: Role::Picture });
        let whole = role.map(|role| Reference { url: value.trim_ascii(), role });
        whole.into_iter().chain(candidates).chain(in_css(if is("style") { value } else { "" }))
    })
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
        Some(Reference { url, role: Role::Background })
    })
}

/// The type of a `data:` URL, in lower case, and its base64.
pub fn split_data_url(url: &str) -> Option<(String, &str)> {
    /// Of what stands between `data:` and the comma.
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

/// Equal for the spellings of one URL: escaped or not, in any letter case, and folded or not.
pub fn url_key(url: &str) -> String {
    if all_bytes(url.as_bytes(), |byte| !matches!(byte, 0..=b' ' | b'&' | b'%' | b'<' | b'>')) {
        return url.to_ascii_lowercase();
    }
    let mut bytes = percent_decode(&url.replace("&amp;", "&").replace("&#64;", "@"), b'%');
    bytes.retain(|byte| !byte.is_ascii_whitespace() && !b"<>".contains(byte));
    String::from_utf8_lossy(&bytes).to_ascii_lowercase()
}

/// The [`url_key`] of a link to the part that has this Content-ID.
pub fn cid_key(id: &str) -> String {
    url_key(&["cid:", id].concat())
}

#[cfg(test)]
mod tests {
    use super::{Role::*, *};

    #[test]
    fn finds_urls_in_attributes_and_css_but_not_in_text() {
        let html = "<style>p{background:URL( 'a' )}</style>url(no) <link href=b><td background=c \
            style='x:url(&quot;d&quot;)'><a href=\" e \"><img alt=no SRC=f srcset='g 1x, h 2x'>";
        let found: Vec<_> = all(html).map(|found| (found.url, found.role)).collect();
        let roles = [Background, Resource, Background, Background, Link, Picture, Picture, Picture];
        assert_eq!(found, ["a", "b", "c", "d", "e", "f", "g", "h"].into_iter().zip(roles).collect::<Vec<_>>());
    }

    #[test]
    fn finds_urls_in_a_style_sheet_that_is_wrapped_in_a_comment() {
        let html = "<style><!-- a{b:url(a)} --></STYLE><!-- <img src=no> --><style><body><img src=b><style><img src=c>";
        assert_eq!(all(html).map(|found| found.url).collect::<Vec<_>>(), ["a", "b", "c"]);
    }

    #[test]
    fn the_spellings_of_one_url_have_one_key() {
        assert_eq!(url_key("CID:A%40x&amp;y"), cid_key("<a@x&y>"));
    }
}
