//! The tags and text of mail HTML, found with `memchr` and no tree.
//!
//! A conforming tokenizer would take Outlook's conditional comments, which hold its pictures, for comments.

use memchr::{memchr, memchr3, memmem};

use crate::{mime::starts_with_ignore_case, pace::Odometer};

pub enum Token<'a> {
    Text(&'a str),
    Tag(Tag<'a>),
}

pub struct Tag<'a> {
    /// In lower case, cut to a length that holds every name we look for.
    name: [u8; 12],
    name_length: usize,
    pub is_end: bool,
    pub attributes: &'a str,
}

pub fn tokens(html: &str) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    let mut odometer = Odometer::default();
    std::iter::from_fn(move || {
        loop {
            odometer.reach(at);
            let rest = html.get(at..).filter(|rest| !rest.is_empty())?;
            let bytes = rest.as_bytes();
            match bytes {
                [b'<', b'/', first, ..] | [b'<', first, ..] if first.is_ascii_alphabetic() => {
                    let end = tag_end(bytes);
                    at += end + 1;
                    return Some(Token::Tag(Tag::new(&rest[1..end])));
                }
                [b'<', b'!', b'-', b'-', after @ ..] if !starts_with_ignore_case(after, b"[if") => {
                    at += memmem::find(&bytes[2..], b"-->").map_or(bytes.len(), |end| end + 5);
                }
                [b'<', b'!' | b'?', ..] => at += memchr(b'>', bytes).map_or(bytes.len(), |end| end + 1),
                _ => {
                    let end = memchr(b'<', &bytes[1..]).map_or(bytes.len(), |end| end + 1);
                    at += end;
                    return Some(Token::Text(&rest[..end]));
                }
            }
        }
    })
}

/// The first `>` outside a quoted value.
fn tag_end(bytes: &[u8]) -> usize {
    let mut at = 0;
    while let Some(found) = memchr3(b'>', b'"', b'\'', &bytes[at..]).map(|found| at + found) {
        if bytes[found] == b'>' {
            return found;
        }
        at = found + 1;
        if bytes[..found].trim_ascii_end().ends_with(b"=") {
            at += memchr(bytes[found], &bytes[at..]).map_or(bytes.len() - at, |close| close + 1);
        }
    }
    bytes.len()
}

impl<'a> Tag<'a> {
    fn new(inner: &'a str) -> Self {
        let text = inner.strip_prefix('/').unwrap_or(inner);
        let end = text.bytes().position(|byte| byte.is_ascii_whitespace() || byte == b'/').unwrap_or(text.len());
        let mut name = [0; 12];
        name.iter_mut().zip(&text.as_bytes()[..end]).for_each(|(slot, byte)| *slot = byte.to_ascii_lowercase());
        Self { name, name_length: end.min(name.len()), is_end: text.len() < inner.len(), attributes: &text[end..] }
    }

    pub fn name(&self) -> &[u8] {
        &self.name[..self.name_length]
    }

    /// Names and values, as written.
    pub fn attributes(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let mut rest = self.attributes;
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == '/');
            let name_end = rest.bytes().position(|byte| byte.is_ascii_whitespace() || byte == b'=');
            let (name, after) = Some(rest).filter(|rest| !rest.is_empty())?.split_at(name_end.unwrap_or(rest.len()));
            let value;
            (value, rest) = match after.trim_ascii_start().strip_prefix('=').map(str::trim_ascii_start) {
                None => ("", after),
                Some(text) if text.starts_with(['"', '\'']) => {
                    text[1..].split_once(&text[..1]).unwrap_or((&text[1..], ""))
                }
                Some(text) => text.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((text, "")),
            };
            Some((name, value))
        })
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.attributes().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_loose_html_and_conditional_comments() {
        let html = "a < b<!-- <i> --><!--[if vml]><IMG alt='1>0' it's SRC = cid:x><![endif]--></P><b c=\"open";
        let read = tokens(html).map(|token| match token {
            Token::Text(text) => text.to_owned(),
            Token::Tag(tag) => {
                format!("{}:{}:{:?}", String::from_utf8_lossy(tag.name()), tag.is_end, tag.attribute("src"))
            }
        });
        assert_eq!(read.collect::<Vec<_>>(), ["a ", "< b", "img:false:Some(\"cid:x\")", "p:true:None", "b:false:None"]);
    }
}
