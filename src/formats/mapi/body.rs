//! The bodies of an item, and what its HTML shows.

use std::collections::HashSet;

use super::{Ansi, Properties, Value, tag};
use crate::{error::Result, formats::rtf, limits::Budget, mime::charset, pace::Odometer};

pub struct Body {
    pub text: Option<String>,
    pub html: Option<String>,
    /// Pictures that are stored in the RTF itself.
    pub pictures: Vec<rtf::Picture>,
}

impl Body {
    pub fn read(properties: &Properties, ansi: Ansi, budget: &Budget) -> Result<Self> {
        let html_charset = match properties.get(tag::HTML) {
            Some(Value::Binary(_)) => properties.number(tag::INTERNET_CODEPAGE).and_then(charset::by_code_page),
            _ => ansi,
        };
        let html = properties.text(tag::HTML, html_charset);
        let mut body = Self { text: properties.text(tag::BODY, ansi), html, pictures: Vec::new() };
        if body.html.is_none()
            && let Some(compressed) = properties.get(tag::RTF_COMPRESSED).and_then(Value::bytes)
        {
            let document = rtf::read(&rtf::decompress(compressed, budget)?);
            let content = Some(document.content).filter(|content| !content.trim().is_empty());
            if document.is_html {
                body.html = content;
            } else {
                body.text = body.text.or(content);
            }
            budget.check_more_parts(document.pictures.len())?;
            body.pictures = document.pictures;
        }
        Ok(body)
    }
}

/// The URLs that HTML loads through `src`, `background` or `url()`. A link shows nothing.
pub struct Shown(HashSet<Vec<u8>>);

impl Shown {
    pub fn in_html(html: &[u8]) -> Self {
        let mut urls = HashSet::new();
        let mut odometer = Odometer::default();
        let mut position = 0;
        while let Some(offset) = memchr::memchr2(b'=', b'(', &html[position..]) {
            let before = html[position..position + offset].trim_ascii_end();
            let follows = |word: &[u8]| before[before.len().saturating_sub(word.len())..].eq_ignore_ascii_case(word);
            position += offset + 1;
            odometer.reach(position);
            if follows(b"src") || follows(b"background") || follows(b"url") {
                let rest = html[position..].trim_ascii_start();
                let rest = rest.strip_prefix(b"&quot;").unwrap_or(rest);
                let (rest, length) = match rest {
                    [quote @ (b'"' | b'\''), rest @ ..] => (rest, memchr::memchr2(*quote, b'>', rest)),
                    _ => (rest, rest.iter().position(|byte| byte.is_ascii_whitespace() || b">)\"'".contains(byte))),
                };
                let url = &rest[..length.unwrap_or(rest.len())];
                position = html.len() - rest.len() + url.len();
                // Longer ones are `data:` URLs.
                if url.len() <= 4096 {
                    urls.insert(normalize(url.strip_suffix(b"&quot;").unwrap_or(url)));
                }
            }
        }
        Self(urls)
    }

    pub fn has(&self, url: &str) -> bool {
        self.0.contains(&normalize(url.as_bytes()))
    }
}

fn normalize(url: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(url.len());
    let mut rest = url.trim_ascii();
    while let Some((&first, tail)) = rest.split_first() {
        let (byte, length) = match (first, tail.first_chunk().and_then(|&digits| rtf::hex_byte(digits))) {
            (b'%', Some(byte)) => (byte, 3),
            (b'&', _) if tail.starts_with(b"amp;") => (b'&', 5),
            _ => (first, 1),
        };
        plain.push(byte.to_ascii_lowercase());
        rest = &rest[length..];
    }
    plain
}
