//! Plain text as HTML: paragraphs, line breaks and links, with all else escaped.

use std::{fmt::Write, sync::LazyLock};

use regex::bytes::Regex;

use crate::mime::trim;

/// What becomes of the web and mail addresses in a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Anchors,
    Plain,
}

pub fn text_to_html(text: &str, links: Links) -> String {
    let mut html = String::from("<p>");
    let mut separator = "";
    for line in trim(text).split('\n').map(|line| line.trim_end_matches([' ', '\t'])) {
        if line.is_empty() {
            separator = if html.len() > 3 { "</p><p>" } else { "" };
            continue;
        }
        html.push_str(separator);
        if links == Links::Anchors {
            push_with_links(line, &mut html)
        } else {
            push_escaped(line, &mut html)
        }
        separator = "<br/>";
    }
    html + "</p>"
}

fn push_with_links(line: &str, html: &mut String) {
    #[expect(clippy::unwrap_used, reason = "a fixed pattern, under test")]
    static LINK: LazyLock<Regex> = LazyLock::new(|| {
        let web = r#"\b((?:https?://|ftp://|www\.)[!#-'*-;=?-~]*[\w/=#])"#;
        let mail = r#"(?:^|[\s"(<>])((?:mailto:)?[\w.+=-]{1,64}@(?:[a-z0-9-]{1,63}\.){1,8}[a-z]{2,24})\b"#;
        Regex::new(&format!("(?i-u){web}|{mail}")).unwrap()
    });
    let mut copied = 0;
    for found in LINK.captures_iter(line.as_bytes()) {
        let Some(link) = found.get(1).or(found.get(2)) else { continue };
        let target = &line[link.range()];
        let scheme = match found.get(1) {
            _ if target.contains("://") || target.starts_with("mailto:") => "",
            Some(_) => "http://",
            None => "mailto:",
        };
        push_escaped(&line[copied..link.start()], html);
        let _ = write!(html, "<a href=\"{scheme}{target}\">");
        push_escaped(target, html);
        html.push_str("</a>");
        copied = link.end();
    }
    push_escaped(&line[copied..], html);
}

fn push_escaped(text: &str, html: &mut String) {
    for c in text.chars() {
        match c {
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '&' => html.push_str("&amp;"),
            '"' => html.push_str("&quot;"),
            '\'' => html.push_str("&apos;"),
            _ => push_char(c, html),
        }
    }
}

/// Appends printable ASCII as it is, and anything else or markup as a numeric reference.
pub fn push_char(c: char, html: &mut String) {
    if matches!(c, ' '..='~') && !"<>&\"'`".contains(c) {
        html.push(c);
    } else {
        let _ = write!(html, "&#x{:X};", u32::from(c));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_becomes_escaped_paragraphs_with_links() {
        assert_eq!(
            text_to_html(" <ä> www.x.org/a?b&c, \nto a@x.org\n \n\n[cid:a@x.org]\n", Links::Anchors),
            "<p>&lt;&#xE4;&gt; <a href=\"http://www.x.org/a?b&c\">www.x.org/a?b&amp;c</a>,<br/>\
             to <a href=\"mailto:a@x.org\">a@x.org</a></p><p>[cid:a@x.org]</p>"
        );
    }
}
