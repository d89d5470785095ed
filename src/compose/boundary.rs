//! Picks boundaries, and finds the lines that a reader would take for a delimiter.

use std::hash::{BuildHasher, RandomState};

use memchr::memmem;

/// 96 random bits in hex. `RandomState` is keyed by the system, on WASI too.
pub fn random_token() -> String {
    let state = RandomState::new();
    format!("{:016x}{:08x}", state.hash_one(0u8), state.hash_one(1u8) as u32)
}

/// `=_` occurs in neither base64 nor quoted-printable, and the fixed length keeps one boundary from being a
/// prefix of another.
pub fn pick() -> String {
    format!("=_{}", random_token())
}

/// A boundary of the form that [`pick`] gives, from the first bytes of a hash.
pub fn from_digest(digest: &[u8]) -> String {
    digest.iter().take(12).fold("=_".to_owned(), |boundary, byte| format!("{boundary}{byte:02x}"))
}

/// Whether RFC 2046, 5.1.1 allows it.
pub fn is_valid(boundary: &str) -> bool {
    (1..=70).contains(&boundary.len())
        && !boundary.ends_with(' ')
        && boundary.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"'()+_,-./:=? ".contains(&byte))
}

/// The boundaries around the part that is being written. They are sorted, so that depth does not slow a search.
#[derive(Debug, Default)]
pub struct EnclosingBoundaries<'a> {
    sorted: Vec<&'a str>,
}

impl<'a> EnclosingBoundaries<'a> {
    pub fn enter(&mut self, boundary: &'a str) {
        self.sorted.insert(self.sorted.partition_point(|other| *other < boundary), boundary);
    }

    pub fn leave(&mut self, boundary: &str) {
        if let Ok(index) = self.sorted.binary_search(&boundary) {
            self.sorted.remove(index);
        }
    }

    /// The enclosing boundary that has the same delimiter line as `inner`. One that is only a prefix of `inner`
    /// is no clash: `b` around `b1` is common, and readers tell the two apart.
    pub fn clash(&self, inner: &str) -> Option<&'a str> {
        let inner = inner.trim_ascii_end();
        let same_line = |outer: &str| {
            inner == outer || inner.strip_suffix("--") == Some(outer) || outer.strip_suffix("--") == Some(inner)
        };
        self.sorted.iter().copied().find(|outer| same_line(outer.trim_ascii_end()))
    }

    /// Each line of `text` that starts with `--` and a boundary: that boundary, and the line without its `--`.
    /// A bare CR ends a line too, as it does for some readers.
    pub fn delimiters<'t>(&self, text: &'t str) -> impl Iterator<Item = (&'a str, &'t str)> {
        let text = if self.sorted.is_empty() { "" } else { text };
        memmem::find_iter(text.as_bytes(), b"--")
            .filter(|&offset| offset == 0 || text[..offset].ends_with(['\r', '\n']))
            .filter_map(|offset| {
                let line = text[offset + 2..].split(['\r', '\n']).next()?;
                Some((self.boundary_starting(line)?, line))
            })
    }

    fn boundary_starting(&self, line: &str) -> Option<&'a str> {
        let mut candidates = self.sorted.as_slice();
        for (offset, byte) in line.bytes().enumerate() {
            candidates = &candidates[candidates.partition_point(|other| other.as_bytes().get(offset) < Some(&byte))..];
            candidates = &candidates[..candidates.partition_point(|other| other.as_bytes().get(offset) == Some(&byte))];
            if candidates.first()?.len() == offset + 1 {
                return candidates.first().copied();
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn picked_boundaries_are_valid_and_differ() {
        assert!(is_valid(&pick()));
        assert_ne!(pick(), pick());
        assert_eq!(from_digest(&[7; 32]).len(), pick().len());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_search_agrees_with_a_plain_one(
            boundaries in prop::collection::vec("[abä-]{1,3}", 0..6),
            text in "(--|\n--|[abä\r\n-]){0,30}",
        ) {
            let mut enclosing = EnclosingBoundaries::default();
            boundaries.iter().for_each(|boundary| enclosing.enter(boundary));
            let expected: Vec<_> = text
                .split(['\r', '\n'])
                .filter_map(|line| line.strip_prefix("--"))
                .filter(|line| boundaries.iter().any(|boundary| line.starts_with(boundary)))
                .collect();
            prop_assert_eq!(enclosing.delimiters(&text).map(|(_, line)| line).collect::<Vec<_>>(), expected);
        }
    }
}
