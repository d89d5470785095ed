//! `cid:` references in HTML, as email-attachment-extractor finds and matches them.
//!
//! It does not read the HTML as HTML: `cid:` counts anywhere, in a comment or inside a word too.

use crate::mime::{headers::strip_angles, is_space};

/// Every reference, anywhere in the text, with repeats.
pub fn references(html: &str) -> impl Iterator<Item = String> {
    let mut from = 0;
    memchr::memchr_iter(b':', html.as_bytes()).filter_map(move |colon| {
        html.as_bytes().get(from..colon)?.last_chunk::<3>().filter(|scheme| scheme.eq_ignore_ascii_case(b"cid"))?;
        let rest = &html[colon + 1..];
        let length = rest.find(|c| is_space(c) || matches!(c, '"' | '\'' | '>' | ')')).unwrap_or(rest.len());
        from = colon + 1 + length;
        Some(rest[..length].replace('<', "")).filter(|reference| !reference.is_empty())
    })
}

/// A reference matches a Content-ID if their keys are equal: the text before the first `@`.
pub fn reference_key(reference: &str) -> &str {
    reference.split('@').next().unwrap_or(reference)
}

pub fn id_key(cid: &str) -> &str {
    reference_key(strip_angles(cid))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_references_anywhere() {
        let html = "<img src=\"CID:a@x\"> url(cid:b) acid:c:cid:d\u{a0}cid:<> cid: cid:<e";
        assert_eq!(references(html).collect::<Vec<_>>(), ["a@x", "b", "c:cid:d", "e"]);
    }
}
