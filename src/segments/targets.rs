//! The parts that a body may refer to, and the uses that it makes of each.

use std::collections::HashMap;

use super::usage::Use;
use crate::html::resolve::{Resolver, url_key};

/// More uses of one part than this add nothing to the evidence.
const MAX_USES: usize = 16;

#[derive(Debug, Clone, Copy)]
pub struct UseId {
    target: usize,
    index: usize,
}

/// Only the URLs that lead to a part have an entry, so that memory does not grow with the links of the body.
#[derive(Debug, Default)]
pub struct Targets<'m> {
    resolver: Resolver<'m>,
    /// By target.
    uses: Vec<Vec<Use>>,
    /// By key: each URL that was resolved, as first written, and its target.
    resolved: HashMap<String, (String, usize)>,
}

impl<'m> Targets<'m> {
    /// The target that has this key. It is made if there is none.
    pub fn insert(&mut self, key: String) -> usize {
        let target = self.resolver.insert(key, self.uses.len());
        self.uses.resize_with(self.uses.len().max(target + 1), Vec::new);
        target
    }

    /// A new target that `names` lead to loosely. `None` if there are none.
    pub fn insert_loose(&mut self, names: impl Iterator<Item = &'m str>) -> Option<usize> {
        let target = self.uses.len();
        names.map(|name| self.resolver.insert_loose(name, target)).last()?;
        self.uses.push(Vec::new());
        Some(target)
    }

    pub fn is_empty(&self) -> bool {
        self.uses.is_empty()
    }

    pub fn uses_of(&self, target: usize) -> &[Use] {
        &self.uses[target]
    }

    /// The key, the spelling and the target of each URL that was resolved, in no order.
    pub fn into_resolved(self) -> impl Iterator<Item = (String, String, usize)> {
        self.resolved.into_iter().map(|(key, (url, target))| (key, url, target))
    }

    pub(super) fn by_key(&self, key: &str) -> Option<usize> {
        self.resolver.by_key(key)
    }

    pub(super) fn resolve(&mut self, url: &str, base: &str) -> Option<usize> {
        let target = self.resolver.resolve(url, base)?;
        self.resolved.entry(url_key(url)).or_insert_with(|| (url.to_owned(), target));
        Some(target)
    }

    /// `None` if the target has uses enough.
    pub(super) fn add(&mut self, target: usize, found: Use) -> Option<UseId> {
        let uses = Some(&mut self.uses[target]).filter(|uses| uses.len() < MAX_USES)?;
        uses.push(found);
        Some(UseId { target, index: uses.len() - 1 })
    }

    pub(super) fn use_at(&mut self, UseId { target, index }: UseId) -> &mut Use {
        &mut self.uses[target][index]
    }
}

/// The key of a `data:` URL is its position, as the URL itself is as long as the picture.
pub fn data_key(html_part: usize, offset: usize) -> String {
    format!("data:{html_part}:{offset}")
}
