//! The charset that an HTML document declares for itself.

use std::ops::Range;

use super::tokens::{Tag, Token, browser_tokens};
use crate::mime::charset::{self, Charset};

/// The legacy charset that the start of a document declares. A document whose `<meta>` can be read as ASCII is not in
/// UTF-16.
pub fn legacy_charset(start: &[u8]) -> Option<Charset> {
    let html = String::from_utf8_lossy(start);
    let declared = labels(&html).find_map(|label| charset::lookup(&html[label]));
    declared.filter(|charset| matches!(charset, Charset::Legacy(_) | Charset::Dos(_)))
}

/// `html` for a file in UTF-8: each `<meta>` that declares a charset now declares that one. Where none does, a browser
/// would guess, so a document that is not ASCII gains one.
pub fn declare_utf8(html: &str) -> String {
    let (mut declared, mut copied) = (String::with_capacity(html.len()), 0);
    for label in labels(html) {
        declared.extend([&html[copied..label.start], "utf-8"]);
        copied = label.end;
    }
    if copied == 0 && !html.is_ascii() {
        // Anything before the doctype would put the document in quirks mode.
        let is_doctype = |start: &str| start.eq_ignore_ascii_case("<!doctype");
        copied =
            if html.trim_start().get(..9).is_some_and(is_doctype) { html.find('>').map_or(0, |at| at + 1) } else { 0 };
        declared.extend([&html[..copied], "<meta charset=\"utf-8\">"]);
    }
    declared + &html[copied..]
}

/// The range of the label in each `<meta>` that declares a charset.
fn labels(html: &str) -> impl Iterator<Item = Range<usize>> {
    browser_tokens(html).filter_map(move |token| {
        let Token::Tag(tag) = token else { return None };
        let label = label_of(&tag).filter(|label| !label.is_empty())?;
        let start = label.as_ptr().addr() - html.as_ptr().addr();
        Some(start..start + label.len())
    })
}

fn label_of<'a>(tag: &Tag<'a>) -> Option<&'a str> {
    if tag.name() != b"meta" || tag.is_end {
        return None;
    }
    let label = match tag.values_of(["charset", "http-equiv", "content"]) {
        [Some(label), ..] => label,
        [None, Some(header), Some(content)] if header.trim().eq_ignore_ascii_case("content-type") => {
            let after_name = &content[content.to_ascii_lowercase().find("charset")? + "charset".len()..];
            after_name.trim_start().strip_prefix('=')?
        }
        _ => return None,
    };
    label.trim_start_matches([' ', '"', '\'']).split([' ', '"', '\'', ';', '/']).next()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_declaration_becomes_utf8() {
        for (html, expected) in [
            ("<META Charset=windows-1252/>ä", "<META Charset=utf-8/>ä"),
            (
                "<meta content='text/html; CHARSET=\"gb2312\"' http-equiv=Content-Type><meta charset=\"koi8-r\">",
                "<meta content='text/html; CHARSET=\"utf-8\"' http-equiv=Content-Type><meta charset=\"utf-8\">",
            ),
            ("<!DOCTYPE html><p>ä", "<!DOCTYPE html><meta charset=\"utf-8\"><p>ä"),
            ("<meta name=a content='charset=b'>charset=c", "<meta name=a content='charset=b'>charset=c"),
        ] {
            assert_eq!(declare_utf8(html), expected);
        }
    }
}
