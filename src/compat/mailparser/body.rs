//! The `html` and `text` of a message as mailparser joins them. Classic mode looks for `cid:` references in the first.

use std::{fmt::Write, sync::LazyLock};

use mail_parser::decoders::html::html_to_text;
use regex::bytes::Regex;

use super::summary;
use crate::{
    mime::{
        part::{Kind, Message, Part},
        trim,
    },
    pace,
};

pub fn is_body(part: &Part<'_>) -> bool {
    part.kind == Kind::Leaf
        && matches!(part.media_type.as_str(), "text/plain" | "text/html" | "message/delivery-status")
        && part.is_inline_or_unmarked()
}

fn is_html(part: &Part<'_>) -> bool {
    part.media_type == "text/html"
}

fn is_opened_root(message: &Message<'_>, part: &Part<'_>) -> bool {
    message.parent(part).is_some_and(|parent| parent.kind == Kind::OpenedMessage)
}

fn is_alternative(message: &Message<'_>, part: &Part<'_>) -> bool {
    message.is_inside(part, "multipart/alternative")
}

pub fn html(message: &Message<'_>) -> Option<String> {
    message.leaves().find(|part| is_body(part) && is_html(part))?;
    let mut pieces = Vec::new();
    for part in &message.parts {
        if is_opened_root(message, part) {
            pieces.push(summary::html(part));
        }
        if is_body(part) && (is_html(part) || !is_alternative(message, part)) {
            let text = Some(decode(part)).filter(|text| !text.is_empty());
            pieces.extend(text.map(|text| if is_html(part) { text } else { text_to_html(&text) }));
        }
    }
    join(pieces, "<br/>\n")
}

pub fn text(message: &Message<'_>) -> Option<String> {
    let has_plain = message.leaves().any(|part| is_body(part) && !is_html(part));
    let mut pieces = Vec::new();
    for part in &message.parts {
        if has_plain && is_opened_root(message, part) {
            pieces.push(summary::text(part));
        }
        if is_body(part) && (!is_html(part) || part.parent.is_none() || (has_plain && !is_alternative(message, part))) {
            let text = Some(decode(part)).filter(|text| !text.is_empty());
            pieces.extend(text.map(|text| if is_html(part) { trim(&html_to_text(&text)).to_owned() } else { text }));
        }
    }
    join(pieces, "\n")
}

fn join(pieces: Vec<String>, separator: &str) -> Option<String> {
    pieces.into_iter().reduce(|joined, piece| joined + separator + &piece)
}

fn decode(part: &Part<'_>) -> String {
    let has_param =
        |name, wanted: &str| part.type_param(name).is_some_and(|value| trim(&value).eq_ignore_ascii_case(wanted));
    let content = part.content();
    let text = if part.media_type == "text/plain" && has_param("format", "flowed") {
        part.decode_charset(&unwrap_flowed(&content, has_param("delsp", "yes")))
    } else {
        part.decode_charset(&content)
    };
    drop(content);
    let mut with_lf = String::with_capacity(text.len());
    let (mut copied, mut odometer) = (0, pace::Odometer::default());
    for cr in memchr::memmem::find_iter(text.as_bytes(), b"\r\n") {
        with_lf.push_str(&text[copied..cr]);
        copied = cr + 1;
        odometer.reach(cr);
    }
    if copied == 0 { text } else { with_lf + &text[copied..] }
}

/// RFC 3676: a line that ends in a space goes on in the next one of the same quote depth.
fn unwrap_flowed(content: &[u8], deletes_space: bool) -> Vec<u8> {
    let mut text = Vec::with_capacity(content.len());
    let mut flowing_depth = None;
    let mut odometer = pace::Odometer::default();
    for (number, line) in content.strip_suffix(b"\n").unwrap_or(content).split(|&byte| byte == b'\n').enumerate() {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let depth = line.iter().take_while(|&&byte| byte == b'>').count();
        let words = line[depth..].strip_prefix(b" ").unwrap_or(&line[depth..]);
        if flowing_depth == Some(depth) && words != b"-- " {
            text.truncate(text.len() - usize::from(deletes_space));
            text.extend_from_slice(words);
        } else {
            text.extend((number > 0).then_some(b'\n'));
            text.extend_from_slice(if depth == 0 { words } else { line });
        }
        flowing_depth = (words.ends_with(b" ") && words != b"-- ").then_some(depth);
        odometer.reach(text.len());
    }
    text
}

fn text_to_html(text: &str) -> String {
    let mut html = String::from("<p>");
    let mut separator = "";
    let mut odometer = pace::Odometer::default();
    for line in trim(text).split('\n').map(|line| line.trim_end_matches([' ', '\t'])) {
        if line.is_empty() {
            separator = if html.len() > 3 { "</p><p>" } else { "" };
            continue;
        }
        html.push_str(separator);
        push_with_links(line, &mut html);
        separator = "<br/>";
        odometer.reach(html.len());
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
pub(super) fn push_char(c: char, html: &mut String) {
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
            text_to_html(" <ä> www.x.org/a?b&c, \nto a@x.org\n \n\n[cid:a@x.org]\n"),
            "<p>&lt;&#xE4;&gt; <a href=\"http://www.x.org/a?b&c\">www.x.org/a?b&amp;c</a>,<br/>\
             to <a href=\"mailto:a@x.org\">a@x.org</a></p><p>[cid:a@x.org]</p>"
        );
    }

    #[test]
    fn flowed_lines_are_joined_within_a_quote_depth() {
        assert_eq!(
            unwrap_flowed(b"a \r\nb \r\n> q \r\n> r\r\n From\r\n-- \r\nsig", false),
            b"a b \n> q r\nFrom\n-- \nsig"
        );
        assert_eq!(unwrap_flowed(b"a \nb", true), b"ab");
    }
}
