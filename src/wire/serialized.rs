//! The parts of `BodyCT` and `BranchableCT` as one string, which crosses far more quickly than an object for each.
//!
//! The string is a run of items. Each is a tag, the length of its text in UTF-16 code units, a colon, and that text.
//! A part's headers come before its content, and its branches before both.

use std::fmt::Write;

use crate::{
    compose::{
        header::{self, Header},
        tree::{ComposePart, PartContent},
    },
    error::{Error, Result},
    mime::utf16_len,
};

/// `lib/compose/serialized.js` has the same table, with what each item holds.
mod tag {
    pub const MEDIA_TYPE: u8 = b't';
    pub const BOUNDARY: u8 = b'b';
    pub const PARAMETER: u8 = b'p';
    pub const HEADER: u8 = b'h';
    pub const VALUE: u8 = b'v';
    pub const TEXT: u8 = b's';
    pub const COMPILED: u8 = b'c';
    pub const FILE: u8 = b'f';
    pub const MULTIPART: u8 = b'm';
    pub const PICKED_MULTIPART: u8 = b'M';
}

/// `files` are the contents of the parts that are bytes, in order.
pub fn read_parts<'a>(serialized: &'a str, files: &[&'a [u8]]) -> Result<Vec<ComposePart<'a>>> {
    let (mut items, mut files, mut parts) = (Items(serialized), files.iter(), Vec::with_capacity(8));
    while !items.0.is_empty() {
        let (headers, boundary) = items.headers()?;
        let content = match items.next().ok_or_else(malformed)? {
            (tag::TEXT, text) => PartContent::Text(text.into()),
            (tag::COMPILED, text) => PartContent::Compiled(text),
            (tag::FILE, _) => PartContent::Base64(files.next().ok_or_else(malformed)?),
            (tag @ (tag::MULTIPART | tag::PICKED_MULTIPART), indexes) => {
                let index_of = |digits: &str| digits.parse().ok().filter(|&index| index < parts.len());
                let branches = indexes.split_terminator(',').map(index_of).collect::<Option<_>>();
                PartContent::Multipart {
                    boundary: boundary.unwrap_or_default().to_owned(),
                    picked: tag == tag::PICKED_MULTIPART,
                    branches: branches.ok_or_else(malformed)?,
                }
            }
            _ => return Err(malformed()),
        };
        parts.push(ComposePart { headers, content });
    }
    Ok(parts)
}

/// For a string that has headers alone.
pub fn read_headers(serialized: &str) -> Result<Vec<Header>> {
    Ok(Items(serialized).headers()?.0)
}

pub fn write_headers(headers: &[Header]) -> String {
    let mut serialized = String::with_capacity(256);
    for (tag, text) in headers.iter().flat_map(|header| [(tag::HEADER, &header.name), (tag::VALUE, &header.value)]) {
        _ = write!(serialized, "{}{}:{text}", char::from(tag), utf16_len(text));
    }
    serialized
}

fn malformed() -> Error {
    Error::Internal("a message's serialized parts are malformed".to_owned())
}

/// What is still to be read.
struct Items<'a>(&'a str);

impl<'a> Items<'a> {
    fn next(&mut self) -> Option<(u8, &'a str)> {
        let (tag, colon) = (*self.0.as_bytes().first()?, self.0.bytes().position(|byte| byte == b':')?);
        let (units, rest) = (self.0.get(1..colon)?.parse().ok()?, &self.0[colon + 1..]);
        let (text, rest) = rest.split_at_checked(utf8_length(rest, units))?;
        self.0 = rest;
        Some((tag, text))
    }

    fn next_if(&mut self, tag: u8) -> Option<&'a str> {
        (self.0.as_bytes().first() == Some(&tag)).then(|| self.next())?.map(|(_, text)| text)
    }

    /// The headers of one part, and its boundary.
    fn headers(&mut self) -> Result<(Vec<Header>, Option<&'a str>)> {
        let (mut headers, media_type, boundary) =
            (Vec::new(), self.next_if(tag::MEDIA_TYPE), self.next_if(tag::BOUNDARY));
        let parameter = self.next_if(tag::PARAMETER).zip(self.next_if(tag::VALUE));
        if let Some(media_type) = media_type {
            headers.push(Header::new("Content-Type", header::content_type(media_type, boundary, parameter)?));
        }
        while let Some(name) = self.next_if(tag::HEADER) {
            headers.push(Header::new(name, self.next_if(tag::VALUE).ok_or_else(malformed)?));
        }
        Ok((headers, boundary))
    }
}

/// How many bytes the first `units` UTF-16 code units of `text` take.
fn utf8_length(text: &str, mut units: usize) -> usize {
    if text.as_bytes().get(..units).is_some_and(<[u8]>::is_ascii) {
        return units;
    }
    for (offset, character) in text.char_indices() {
        let Some(rest) = units.checked_sub(character.len_utf16()) else { return offset };
        units = rest;
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_count_utf16_code_units() {
        let headers = [Header::new("X-Mood", "ü😀:1"), Header::new("X-Empty", "")];
        assert_eq!(write_headers(&headers), "h6:X-Moodv5:ü😀:1h7:X-Emptyv0:");
        assert_eq!(read_headers(&write_headers(&headers)).unwrap(), headers);
    }

    #[test]
    fn a_branch_must_come_before_its_multipart() {
        assert!(read_parts("t3:a/bs1:xt3:m/nb1:bm1:0", &[]).is_ok());
        assert!(read_parts("t3:m/nb1:bm1:0", &[]).is_err());
    }
}
