//! The URLs that lead to the parts of one message, and the uses that its body makes of each.

use std::{cell::OnceCell, collections::HashMap};

use super::usage::Use;
use crate::html::references::{has_scheme, url_key};

/// More uses of one part than this add nothing to the evidence.
const MAX_USES: usize = 16;
/// Each relative URL is joined to the base, so a longer one is ignored, which keeps the time linear.
const LONGEST_BASE: usize = 512;

/// Which target, and which of its uses.
pub type Place = (usize, usize);

/// Only the URLs that lead to a part have an entry, so that memory does not grow with the links of the body.
#[derive(Debug, Default)]
pub struct Targets<'m> {
    by_key: HashMap<String, usize>,
    uses: Vec<Vec<Use>>,
    /// If not, the many pictures that a page loads from the web need no look.
    has_web_key: bool,
    /// Targets, each with a name or a Content-ID that a careless sender may write in place of its URL.
    loose_names: Vec<(usize, &'m str)>,
    /// Made of those when a URL first leads nowhere. `None` where a key could mean several targets.
    by_loose_key: OnceCell<HashMap<String, Option<usize>>>,
}

impl<'m> Targets<'m> {
    /// The number of the target that has this key. It is made if there is none.
    pub fn insert(&mut self, key: String) -> usize {
        self.has_web_key |= key.starts_with("http");
        *self.by_key.entry(key).or_insert_with(|| {
            self.uses.push(Vec::new());
            self.uses.len() - 1
        })
    }

    /// A target for each of `names`, with or without `cid:`, unless that leads to another. `None` if there are none.
    pub fn insert_loose(&mut self, names: impl Iterator<Item = &'m str>) -> Option<usize> {
        let (target, count) = (self.uses.len(), self.loose_names.len());
        self.loose_names.extend(names.map(|name| (target, name)));
        (self.loose_names.len() > count).then(|| self.uses.push(Vec::new())).map(|()| target)
    }

    pub fn is_empty(&self) -> bool {
        self.uses.is_empty()
    }

    pub fn uses_of(&self, target: usize) -> &[Use] {
        &self.uses[target]
    }

    pub(super) fn by_key(&self, key: &str) -> Option<usize> {
        self.by_key.get(key).copied()
    }

    pub(super) fn by_url(&self, url: &str, base: &str) -> Option<usize> {
        if !self.has_web_key && (has_scheme(url, "http:") || has_scheme(url, "https:")) {
            return None;
        }
        let key = url_key(url);
        self.by_key(&key).or_else(|| self.by_key(&resolve(base, &key)?)).or_else(|| self.by_loose_key(&key))
    }

    fn by_loose_key(&self, key: &str) -> Option<usize> {
        let claims = self.by_loose_key.get_or_init(|| {
            let mut claims = HashMap::new();
            for &(target, name) in &self.loose_names {
                let claim = claims.entry(url_key(name)).or_insert(Some(target));
                *claim = claim.filter(|&first| first == target);
            }
            claims
        });
        *claims.get(key.strip_prefix("cid:").unwrap_or(key))?
    }

    /// `None` if the target has uses enough.
    pub(super) fn add(&mut self, target: usize, found: Use) -> Option<Place> {
        let uses = Some(&mut self.uses[target]).filter(|uses| uses.len() < MAX_USES)?;
        uses.push(found);
        Some((target, uses.len() - 1))
    }

    pub(super) fn use_at(&mut self, (target, index): Place) -> &mut Use {
        &mut self.uses[target][index]
    }
}

/// The key of a `data:` URL is where it stands, as the URL itself is as long as the picture.
pub fn data_key(part: usize, offset: usize) -> String {
    format!("data:{part}:{offset}")
}

/// What a relative URL means on the page `base`. `None` if it is not relative.
pub fn resolve(base: &str, url: &str) -> Option<String> {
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
    fn resolves_as_a_browser_does() {
        for (url, whole) in [("i/a", "p/i/a"), ("./a", "p/a"), ("../../a", "a"), ("/a", "a"), ("//h/a", "a")] {
            assert_eq!(resolve("http://h/p/x.html?q=/", url), Some(format!("http://h/{whole}")));
        }
        assert_eq!([resolve("", "./a"), resolve("", "cid:a")], [Some("a".to_owned()), None]);
    }
}
