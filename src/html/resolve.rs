//! The one resolver of references: which part of a message a URL names.
//!
//! `sift` knows a document's base URL and which parts may go by a loose name, and resolves with those. It records each
//! URL that it resolved as an alias of the file, so `linkImages` and `build` find the same file with neither.

use std::{cell::OnceCell, collections::HashMap};

use md5::{Digest, Md5};

use super::references::{has_scheme, split_data_url};
use crate::mime::{all_bytes, base64, params::percent_decode};

/// Each relative URL is joined to the base, so a longer one is ignored, which keeps the time linear.
const LONGEST_BASE: usize = 512;

/// Maps URLs to targets, which are indexes into a list of the caller's.
#[derive(Debug, Default)]
pub struct Resolver<'a> {
    by_key: HashMap<String, usize>,
    /// Keys with their letter case, which tell apart two files whose addresses differ in nothing else.
    by_cased_key: HashMap<String, usize>,
    /// Whether any key is an HTTP URL. If none is, remote pictures need no lookup.
    has_web_key: bool,
    has_content_key: bool,
    /// Names and Content-IDs that a careless sender may write in place of a URL, each with its target.
    loose_names: Vec<(&'a str, usize)>,
    /// An index of `loose_names`, built on the first failed lookup. `None` marks an ambiguous key.
    by_loose_key: OnceCell<HashMap<String, Option<usize>>>,
}

/// The identifiers by which HTML can refer to a file.
#[derive(Default)]
pub struct FileAddress<'a> {
    pub cid: Option<&'a str>,
    pub location: Option<&'a str>,
    pub aliases: &'a [String],
    /// From [`content_key`], for a file that a `data:` URL may hold.
    pub content_key: Option<&'a str>,
}

impl<'a> Resolver<'a> {
    /// Its targets are indexes into `files`. Where two answer to one URL, an alias wins, then an address in the
    /// same letter case, and then the earlier file.
    pub fn of_files(files: &[FileAddress<'_>]) -> Self {
        let mut resolver =
            Self { has_content_key: files.iter().any(|file| file.content_key.is_some()), ..Self::default() };
        for (index, file) in files.iter().enumerate() {
            file.aliases.iter().for_each(|url| _ = resolver.insert(url_key(url), index));
        }
        for (index, file) in files.iter().enumerate() {
            let cid_url = file.cid.map(|id| ["cid:", id].concat());
            for key in cid_url.as_deref().into_iter().chain(file.location).map(cased_key) {
                let is_alias = resolver.by_key.contains_key(&key.to_ascii_lowercase());
                if !is_alias {
                    resolver.by_cased_key.entry(key).or_insert(index);
                }
            }
        }
        for (index, file) in files.iter().enumerate() {
            let keys = address_keys(file.cid, file.location).chain(file.content_key.map(str::to_owned));
            keys.for_each(|key| _ = resolver.insert(key, index));
        }
        resolver
    }

    /// Gives `key` to `target`, unless another has it. Returns the target that has it.
    pub fn insert(&mut self, key: String, target: usize) -> usize {
        self.has_web_key |= key.starts_with("http");
        *self.by_key.entry(key).or_insert(target)
    }

    /// Lets `name`, with or without `cid:`, lead to `target` if no key matches and no other target has that name.
    pub fn insert_loose(&mut self, name: &'a str, target: usize) {
        self.loose_names.push((name, target));
    }

    pub fn by_key(&self, key: &str) -> Option<usize> {
        self.by_key.get(key).copied()
    }

    /// `url` has its character references decoded. `base` is the key of the document's own URL, or empty.
    pub fn resolve(&self, url: &str, base: &str) -> Option<usize> {
        if has_scheme(url, "data:") {
            let (_, symbols) = split_data_url(url).filter(|_| self.has_content_key)?;
            return self.by_key(&content_key(&base64::decode(&percent_decode(symbols, b'%'))));
        }
        if url.is_empty() || (!self.has_web_key && (has_scheme(url, "http:") || has_scheme(url, "https:"))) {
            return None;
        }
        let mut key = cased_key(url);
        if let Some(&target) = self.by_cased_key.get(&key) {
            return Some(target);
        }
        key.make_ascii_lowercase();
        self.by_key(&key).or_else(|| self.by_key(&join_url(base, &key)?)).or_else(|| self.by_loose_key(&key))
    }

    fn by_loose_key(&self, key: &str) -> Option<usize> {
        let claims = self.by_loose_key.get_or_init(|| {
            let mut claims = HashMap::new();
            for &(name, target) in &self.loose_names {
                let claim = claims.entry(url_key(name)).or_insert(Some(target));
                *claim = claim.filter(|&first| first == target);
            }
            claims
        });
        *claims.get(key.strip_prefix("cid:").unwrap_or(key))?
    }
}

/// The keys of a part with this Content-ID and Content-Location. Some senders put `cid:` before a location.
pub fn address_keys<'a>(cid: Option<&'a str>, location: Option<&'a str>) -> impl Iterator<Item = String> + 'a {
    cid.into_iter().flat_map(cid_keys).chain(location.map(cid_key)).chain(location.map(url_key))
}

/// Equal for the spellings of one URL: escaped or not, in any letter case, and folded or not.
pub fn url_key(url: &str) -> String {
    let mut key = cased_key(url);
    key.make_ascii_lowercase();
    key
}

/// A [`url_key`] that keeps its letter case.
fn cased_key(url: &str) -> String {
    if all_bytes(url.as_bytes(), |byte| !matches!(byte, 0..=b' ' | b'&' | b'%' | b'<' | b'>')) {
        return url.to_owned();
    }
    let mut bytes = percent_decode(&url.replace("&amp;", "&").replace("&#64;", "@"), b'%');
    bytes.retain(|byte| !byte.is_ascii_whitespace() && !b"<>".contains(byte));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The [`url_key`] of a link to the part that has this Content-ID.
pub fn cid_key(id: &str) -> String {
    url_key(&["cid:", id].concat())
}

/// The keys of all links to that part. A link escapes the `%` of an id (RFC 2392, 2), but many senders copy it as it is.
pub fn cid_keys(id: &str) -> impl Iterator<Item = String> {
    id.contains('%').then(|| cid_key(&id.replace('%', "%25"))).into_iter().chain([cid_key(id)])
}

/// The key of any `data:` URL that holds these bytes.
pub fn content_key(bytes: &[u8]) -> String {
    format!("data:{:x}", Md5::digest(bytes))
}

/// What a relative URL means in a document whose URL is `base`. `None` if it is not relative.
pub fn join_url(base: &str, url: &str) -> Option<String> {
    if base.len() > LONGEST_BASE || url.split('/').next()?.contains(':') {
        return None;
    }
    let base = base.split(['?', '#']).next()?;
    let host = base.find("://").map(|scheme| scheme + "://".len());
    let root = host.map_or(0, |host| base[host..].find('/').map_or(base.len(), |slash| host + slash));
    if url.starts_with("//") {
        return Some(format!("{}{url}", &base[..host? - "//".len()]));
    }
    let mut path: Vec<_> = base[root..].split('/').filter(|_| !url.starts_with('/')).collect();
    path.pop();
    for step in url.split('/') {
        match step {
            ".." => _ = path.pop(),
            _ => path.push(step),
        }
    }
    path.retain(|step| !matches!(*step, "" | "."));
    Some(format!("{}{}{}", &base[..root], if host.is_some() { "/" } else { "" }, path.join("/")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spellings_of_one_url_have_one_key() {
        assert_eq!(url_key("CID:A%40x&amp;y"), cid_key("<a@x&y>"));
    }

    #[test]
    fn joins_as_a_browser_does() {
        for (url, whole) in [("i/a", "p/i/a"), ("./a", "p/a"), ("../../a", "a"), ("/a", "a"), ("//h/a", "a")] {
            assert_eq!(join_url("http://h/p/x.html?q=/", url), Some(format!("http://h/{whole}")));
        }
        assert_eq!([join_url("", "./a"), join_url("", "cid:a")], [Some("a".to_owned()), None]);
    }

    #[test]
    fn letter_case_decides_between_addresses_that_differ_only_in_it() {
        let file = |cid, location| FileAddress { cid: Some(cid), location: Some(location), ..FileAddress::default() };
        let resolver = Resolver::of_files(&[file("ab", "a.png"), file("<AB>", "A.png"), file("AB", "A.png")]);
        let targets = ["cid:ab", "cid:AB", "cid:%41B", "cid:Ab", "a.png", "A.png"].map(|url| resolver.resolve(url, ""));
        assert_eq!(targets, [0, 1, 1, 0, 0, 1].map(Some));
    }

    #[test]
    fn an_alias_wins_over_an_earlier_address() {
        let (aliases, key) = (["A.png".to_owned()], content_key(b"ABC"));
        let resolver = Resolver::of_files(&[
            FileAddress { cid: Some("a"), location: Some("a.png"), ..FileAddress::default() },
            FileAddress { aliases: &aliases, content_key: Some(&key), ..FileAddress::default() },
        ]);
        let targets =
            ["cid:a", "a.png", "data:image/png;base64,QUJD", "cid:b", ""].map(|url| resolver.resolve(url, ""));
        assert_eq!(targets, [Some(0), Some(1), Some(1), None, None]);
    }

    #[test]
    fn the_percent_sign_of_an_id_may_be_escaped_or_not() {
        let resolver = Resolver::of_files(&[FileAddress { cid: Some("a%41"), ..FileAddress::default() }]);
        assert_eq!(
            ["cid:a%2541", "cid:a%41", "cid:a%252541"].map(|url| resolver.resolve(url, "")),
            [Some(0), Some(0), None]
        );
    }
}
