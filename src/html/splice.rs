//! Replaces URLs in HTML, and makes the URLs that go in their place.

use std::{fmt::Write, ops::Range, sync::Arc};

use encodify::base64;

use crate::{
    error::{Error, Limit, Result},
    limits::MAX_STRING_LENGTH,
    mime::media_type::OCTET_STREAM,
};

/// One string in pieces, so that a long URL is stored once however often it occurs.
#[derive(Debug)]
pub struct Rope(pub Vec<Arc<String>>);

impl From<String> for Rope {
    fn from(text: String) -> Self {
        Self(vec![text.into()])
    }
}

/// The ranges are in order, and do not overlap. A long URL becomes a text of its own, and so is not copied.
pub fn splice(html: &str, replacements: &[(&Range<usize>, &Arc<String>)]) -> Result<Rope> {
    const LONGEST_COPIED: usize = 4 << 10;
    /// JavaScript's collector is slow with many strings of middling length.
    const MOST_TEXTS: usize = 64;
    let length = replacements.iter().fold(html.len(), |length, (_, url)| length.saturating_add(url.len()));
    if length > MAX_STRING_LENGTH {
        return Err(Error::Limit(Limit::StringLength, MAX_STRING_LENGTH));
    }
    let (mut texts, mut text, mut copied) = (Vec::new(), String::new(), 0);
    for (range, url) in replacements {
        text.push_str(&html[copied..range.start]);
        if url.len() > LONGEST_COPIED && texts.len() < MOST_TEXTS {
            texts.extend([std::mem::take(&mut text).into(), Arc::clone(url)]);
        } else {
            text.push_str(url);
        }
        copied = range.end;
    }
    texts.push(Arc::new(text + &html[copied..]));
    Ok(Rope(texts))
}

/// A malformed type could put its own text in the URL, so it is left out.
pub fn data_url(media_type: &str, bytes: &[u8]) -> String {
    let is_sound =
        media_type.contains('/') && media_type.bytes().all(|it| it.is_ascii_alphanumeric() || b"/+-._".contains(&it));
    let mut url = format!("data:{};base64,", if is_sound { media_type } else { OCTET_STREAM });
    base64::STANDARD.encode_append(bytes, &mut url);
    url
}

/// `url`, with whatever could end an attribute, a tag, a string or a `url()` percent-encoded.
pub fn inert(url: &str) -> String {
    let is_unsafe =
        |c: char| c.is_ascii_control() || matches!(c, ' ' | '"' | '\'' | '<' | '>' | '(' | ')' | '\\' | '`');
    let (mut escaped, mut copied) = (String::with_capacity(url.len()), 0);
    for (at, character) in url.match_indices(is_unsafe) {
        let _ = write!(escaped, "{}%{:02X}", &url[copied..at], character.as_bytes()[0]);
        copied = at + 1;
    }
    escaped + &url[copied..]
}
