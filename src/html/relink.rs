//! Points the references of HTML to the parts of its message at other URLs.

use std::{collections::HashMap, fmt::Write, ops::Range, sync::Arc};

use encodify::base64;
use md5::{Digest, Md5};

use super::references::{self, cid_key, has_scheme, split_data_url, url_key};
use super::text::unescape;
use crate::{
    error::{Error, Limit, Result},
    limits::MAX_STRING_LENGTH,
    mime::{base64::decode, media_type::OCTET_STREAM, offset_in, params::percent_decode},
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

/// A reference that leads to a part.
pub struct Link {
    /// Of the URL, in the HTML.
    pub range: Range<usize>,
    is_in_attribute: bool,
    /// A place among the targets.
    pub target: usize,
}

/// Where two targets answer to one URL, an address goes before a name, and then the earlier target before the later.
pub fn find_links(html: &str, targets: &[Target<'_>]) -> Vec<Link> {
    let mut by_key = HashMap::new();
    for (place, Target { cid, location, name, .. }) in
        targets.iter().enumerate().rev().filter(|(_, it)| it.name.is_some())
    {
        let names = name.iter().chain(cid).copied().chain(location.map(last_segment));
        by_key.extend(names.flat_map(|name| [cid_key(name), url_key(name)]).map(|key| (key, place)));
    }
    for (place, Target { cid, location, .. }) in targets.iter().enumerate().rev() {
        let keys = cid.iter().chain(location).map(|id| cid_key(id)).chain(location.map(url_key));
        by_key.extend(keys.map(|key| (key, place)));
    }
    let by_checksum: HashMap<_, _> =
        targets.iter().enumerate().rev().filter_map(|(place, it)| Some((it.checksum?, place))).collect();
    let by_content = |url: &str| {
        let (_, symbols) = split_data_url(url).filter(|_| !by_checksum.is_empty())?;
        by_checksum.get(checksum(&decode(&percent_decode(&unescape(symbols), b'%'))).as_str())
    };
    let link = |found: references::Reference<'_>| {
        let start = offset_in(html, found.url);
        let url = Some(found.url).filter(|url| !url.is_empty())?;
        let is_local = (!url.contains(':') && !url.starts_with("//")) || has_scheme(url, "file:");
        let by_name = || by_key.get(&url_key(Some(last_segment(url)).filter(|name| is_local && !name.is_empty())?));
        let target =
            *if has_scheme(url, "data:") { by_content(url) } else { by_key.get(&url_key(url)).or_else(by_name) }?;
        Some(Link { range: start..start + found.url.len(), is_in_attribute: !found.is_in_style_sheet, target })
    };
    references::all(html).filter_map(link).collect()
}

/// MD5, in hex.
pub fn checksum(bytes: &[u8]) -> String {
    format!("{:x}", Md5::digest(bytes))
}

fn last_segment(url: &str) -> &str {
    url.rsplit(['/', '\\']).next().unwrap_or(url)
}

/// `urls` has one for each target. A link whose target has none stays as it is.
pub fn relink(html: &str, links: &[Link], urls: &[Option<String>]) -> Result<Joined> {
    let forms = |url: &String| {
        let in_css = inert(url);
        // An attribute would decode `&quot;` into the quote that ends a `url()`.
        [in_css.contains('&').then(|| in_css.replace('&', "&amp;")), Some(in_css)].map(|form| form.map(Arc::new))
    };
    let urls: Vec<_> = urls.iter().map(|url| url.as_ref().map(forms).unwrap_or_default()).collect();
    let replacements = links.iter().filter_map(|link| {
        let [in_attribute, anywhere] = urls.get(link.target)?;
        Some((&link.range, in_attribute.as_ref().filter(|_| link.is_in_attribute).or(anywhere.as_ref())?))
    });
    splice(html, &replacements.collect::<Vec<_>>())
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
