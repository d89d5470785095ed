//! Points the references of HTML to the parts of its message at other URLs.

use std::{collections::HashMap, fmt::Write, ops::Range, sync::Arc};

use encodify::base64;
use md5::{Digest, Md5};

use super::references::{cid_key, has_scheme, split_data_url, url_key};
use crate::{
    error::{Error, Limit, Result},
    limits::MAX_STRING_LENGTH,
    mime::{base64::decode, media_type::OCTET_STREAM, params::percent_decode},
    packed::Joined,
};

/// What a reference can know a part by.
#[derive(Default)]
pub struct Target<'a> {
    pub cid: Option<&'a str>,
    pub location: Option<&'a str>,
    /// Only for a part that the HTML is known to show, which may then be named loosely.
    pub name: Option<&'a str>,
    /// From [`checksum`], for a part that a `data:` URL may hold.
    pub checksum: Option<&'a str>,
}

/// Finds the part that a URL names.
pub struct Resolver<'a> {
    by_key: HashMap<String, usize>,
    by_checksum: HashMap<&'a str, usize>,
}

impl<'a> Resolver<'a> {
    /// Where two targets answer to one URL, an address goes before a name, and then the earlier target before the later.
    pub fn new(targets: &[Target<'a>]) -> Self {
        let last_first = || targets.iter().enumerate().rev();
        let mut by_key = HashMap::new();
        for (index, Target { cid, location, name, .. }) in last_first().filter(|(_, it)| it.name.is_some()) {
            let names = name.iter().chain(cid).copied().chain(location.map(last_segment));
            by_key.extend(names.flat_map(|name| [cid_key(name), url_key(name)]).map(|key| (key, index)));
        }
        for (index, Target { cid, location, .. }) in last_first() {
            let keys = cid.iter().chain(location).map(|id| cid_key(id)).chain(location.map(url_key));
            by_key.extend(keys.map(|key| (key, index)));
        }
        Self { by_key, by_checksum: last_first().filter_map(|(index, it)| Some((it.checksum?, index))).collect() }
    }

    /// The index of a target. `url` has its character references decoded.
    pub fn resolve(&self, url: &str) -> Option<usize> {
        if has_scheme(url, "data:") {
            let (_, symbols) = split_data_url(url).filter(|_| !self.by_checksum.is_empty())?;
            return self.by_checksum.get(checksum(&decode(&percent_decode(symbols, b'%'))).as_str()).copied();
        }
        let by_key = |key: &str| self.by_key.get(&url_key(Some(key).filter(|key| !key.is_empty())?)).copied();
        let is_local = (!url.contains(':') && !url.starts_with("//")) || has_scheme(url, "file:");
        by_key(url).or_else(|| by_key(last_segment(url)).filter(|_| is_local))
    }
}

/// MD5, in hex.
pub fn checksum(bytes: &[u8]) -> String {
    format!("{:x}", Md5::digest(bytes))
}

fn last_segment(url: &str) -> &str {
    url.rsplit(['/', '\\']).next().unwrap_or(url)
}

/// The ranges are in order, and do not overlap. A long URL becomes a text of its own, and so is not copied.
pub fn splice(html: &str, replacements: &[(&Range<usize>, &Arc<String>)]) -> Result<Joined> {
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
    Ok(Joined(texts))
}

/// A malformed type could put its own text in the URL, so it is left out.
pub fn data_url(media_type: &str, bytes: &[u8]) -> String {
    let is_sound =
        media_type.contains('/') && media_type.bytes().all(|it| it.is_ascii_alphanumeric() || b"/+-._".contains(&it));
    let mut url = format!("data:{};base64,", if is_sound { media_type } else { OCTET_STREAM });
    base64::STANDARD.encode_append(bytes, &mut url);
    url
}

/// The same URL, with whatever could end an attribute, a tag, a string or a `url()` percent-encoded.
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
