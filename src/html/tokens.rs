//! The tags and text of mail HTML, found with `memchr` and no tree.
//!
//! It is ours because a conforming tokenizer would take Outlook's conditional comments, which hold its pictures, for comments.

use memchr::{memchr, memchr2, memchr3};

use crate::mime::starts_with_ignore_case;

pub enum Token<'a> {
    Text(&'a str),
    Tag(Tag<'a>),
}

#[derive(Clone, Copy)]
pub struct Tag<'a> {
    /// In lower case, cut to a length that holds every name we look for.
    name: [u8; 12],
    name_length: usize,
    pub is_end: bool,
    pub attributes: &'a str,
}

/// As Outlook reads: what a conditional comment holds is HTML like any other.
pub fn tokens(html: &str) -> Tokens<'_> {
    Tokens { html, at: 0, opens_conditionals: true, raw_text_end: 0, seeks_raw_text: true }
}

/// As other programs read: a conditional comment is a comment.
pub fn browser_tokens(html: &str) -> Tokens<'_> {
    Tokens { opens_conditionals: false, ..tokens(html) }
}

pub struct Tokens<'a> {
    html: &'a str,
    at: usize,
    opens_conditionals: bool,
    raw_text_end: usize,
    /// Once a search for the end tag of raw text has failed, it is not repeated, so that the time stays linear.
    seeks_raw_text: bool,
}

impl Tokens<'_> {
    /// How much of the document has been read.
    pub fn offset(&self) -> usize {
        self.at.min(self.html.len())
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            let rest = self.html.get(self.at..).filter(|rest| !rest.is_empty())?;
            let bytes = rest.as_bytes();
            match bytes {
                _ if self.at < self.raw_text_end => {
                    let start = std::mem::replace(&mut self.at, self.raw_text_end);
                    return Some(Token::Text(&self.html[start..self.at]));
                }
                [b'<', b'/', first, ..] | [b'<', first, ..] if first.is_ascii_alphabetic() => {
                    let (tag, end) = Tag::read(rest);
                    self.at += end + 1;
                    if self.seeks_raw_text && tag.opens_raw_text() {
                        let length = raw_text_length(bytes.get(end + 1..).unwrap_or_default(), tag.name());
                        (self.seeks_raw_text, self.raw_text_end) = (length.is_some(), self.at + length.unwrap_or(0));
                    }
                    return Some(Token::Tag(tag));
                }
                [b'<', b'!', b'-', b'-', after @ ..]
                    if !(self.opens_conditionals && starts_with_ignore_case(after, b"[if")) =>
                {
                    self.at += comment_length(bytes);
                }
                [b'<', b'!' | b'?', ..] => self.at += memchr(b'>', bytes).map_or(bytes.len(), |end| end + 1),
                _ => {
                    let end = memchr(b'<', &bytes[1..]).map_or(bytes.len(), |end| end + 1);
                    self.at += end;
                    return Some(Token::Text(&rest[..end]));
                }
            }
        }
    }
}

/// A comment ends at `-->`, whose dashes may be those that opened it, or at `--!>`.
fn comment_length(bytes: &[u8]) -> usize {
    let ends = |&at: &usize| bytes[..at].ends_with(b"--") || bytes["<!--".len()..at].ends_with(b"--!");
    memchr::memchr_iter(b'>', bytes).find(ends).map_or(bytes.len(), |at| at + 1)
}

/// Up to the end tag of the element `name`, or up to `<body` for one that a sender left open in the head.
fn raw_text_length(bytes: &[u8], name: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'<', bytes).find(|&at| match &bytes[at + 1..] {
        [b'/', after @ ..] => starts_with_ignore_case(after, name),
        after => starts_with_ignore_case(after, b"body"),
    })
}

/// The first `>` outside a quoted value.
fn tag_end(bytes: &[u8]) -> usize {
    let follows_equals = |at: usize| bytes[..at].trim_ascii_end().ends_with(b"=");
    // Fast path for a tag with no single quotes: the first `>` ends it, unless the last `"` before that opens a value.
    if let Some(end) = memchr2(b'>', b'\'', bytes).filter(|&end| bytes[end] == b'>')
        && !bytes[..end].iter().rposition(|&byte| byte == b'"').is_some_and(follows_equals)
    {
        return end;
    }
    let mut at = 0;
    while let Some(found) = memchr3(b'>', b'"', b'\'', &bytes[at..]).map(|found| at + found) {
        if bytes[found] == b'>' {
            return found;
        }
        at = found + 1;
        if follows_equals(found) {
            at += memchr(bytes[found], &bytes[at..]).map_or(bytes.len() - at, |close| close + 1);
        }
    }
    bytes.len()
}

impl<'a> Tag<'a> {
    /// The tag that `html` starts with, and the offset of its `>`.
    #[inline]
    fn read(html: &'a str) -> (Self, usize) {
        let bytes = html.as_bytes();
        let is_end = bytes[1] == b'/';
        let (start, mut name, mut name_length) = (1 + usize::from(is_end), [0; 12], 0);
        let (mut name_end, mut may_open_value) = (start, false);
        while let Some(&byte) =
            bytes.get(name_end).filter(|&&it| !matches!(it, b'>' | b'/') && !it.is_ascii_whitespace())
        {
            if let Some(slot) = name.get_mut(name_length) {
                (*slot, name_length) = (byte.to_ascii_lowercase(), name_length + 1);
            }
            (name_end, may_open_value) = (name_end + 1, may_open_value | (byte == b'='));
        }
        let end = if bytes.get(name_end) == Some(&b'>') && !may_open_value { name_end } else { tag_end(bytes) };
        (Self { name, name_length, is_end, attributes: &html[name_end..end] }, end)
    }

    pub fn name(&self) -> &[u8] {
        &self.name[..self.name_length]
    }

    /// Whether it starts an element whose content is one piece of text, in which `<` starts no tag or comment.
    pub fn opens_raw_text(&self) -> bool {
        matches!(self.name(), b"style" | b"script" | b"title") && !self.is_end && !self.attributes.ends_with('/')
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
                    let (quote, inside) = (text.as_bytes()[0], &text[1..]);
                    memchr(quote, inside.as_bytes()).map_or((inside, ""), |end| (&inside[..end], &inside[end + 1..]))
                }
                Some(text) => text.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((text, "")),
            };
            Some((name, value))
        })
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.attributes().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    /// The values of several attributes, in one pass.
    pub fn values_of<const N: usize>(&self, names: [&str; N]) -> [Option<&'a str>; N] {
        let mut values = [None; N];
        for (key, value) in self.attributes() {
            if let Some(index) = names.iter().position(|name| key.eq_ignore_ascii_case(name)) {
                values[index].get_or_insert(value);
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_ends_at_the_first_bracket_outside_a_value() {
        for attributes in
            ["", "/", " a=\">\"", " a = \">\" b", " a=\"x=\"", " a=\"it's >\"", " a='\"x\" >'", " \"a", " a=b\"c"]
        {
            let html = format!("<p{attributes}>\">");
            assert!(matches!(tokens(&html).next(), Some(Token::Tag(tag)) if tag.attributes == attributes), "{html}");
        }
    }

    #[test]
    fn a_value_counts_although_no_space_parts_it_from_the_name() {
        for html in ["<ahref=\"a/b==\">text", "<a=\"x>y\">text"] {
            assert!(matches!(tokens(html).nth(1), Some(Token::Text("text"))), "{html}");
        }
    }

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
