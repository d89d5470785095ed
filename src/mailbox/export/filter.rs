//! Which files the user asked for, by name, type and size.

use std::cell::LazyCell;

use super::{glob, wanted::Folded};
use crate::{formats::file_type, mime::media_type};

/// A type is an extension (`pdf`, `.pdf`, `*.pdf`), a media type, or a family of them (`image`, `image/*`).
#[derive(Debug, Clone)]
pub struct Filter {
    /// Empty for any.
    pub types: Vec<String>,
    pub excluded_types: Vec<String>,
    pub excluded_names: Vec<Folded>,
    pub min_size: usize,
    pub max_size: usize,
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            types: Vec::new(),
            excluded_types: Vec::new(),
            excluded_names: Vec::new(),
            min_size: 0,
            max_size: usize::MAX,
        }
    }
}

impl Filter {
    pub fn allows_name(&self, filename: &str) -> bool {
        !self.excluded_names.iter().any(|Folded(pattern)| glob::matches(pattern, &Folded::of(filename).0))
    }

    /// Senders mislabel files, so a file matches by its declared type and by the type sniffed from its bytes.
    pub fn allows_type(&self, filename: &str, content_type: &str, bytes: &[u8]) -> bool {
        let sniffed = LazyCell::new(|| match file_type::content_type(Some(filename), bytes) {
            media_type::OCTET_STREAM => content_type,
            sniffed => sniffed,
        });
        let is_listed = |types: &[String]| {
            let mut plain = types.iter().map(|wanted| wanted.trim().trim_start_matches(['*', '.']).to_lowercase());
            plain.any(|wanted| is_of_type(&wanted, filename, content_type) || is_of_type(&wanted, filename, *sniffed))
        };
        (self.types.is_empty() || is_listed(&self.types)) && !is_listed(&self.excluded_types)
    }

    pub fn allows_size(&self, size: usize) -> bool {
        (self.min_size..=self.max_size).contains(&size)
    }
}

fn is_of_type(wanted: &str, filename: &str, content_type: &str) -> bool {
    if let Some(start) = wanted.strip_suffix('*') {
        return start == "/" || content_type.starts_with(start);
    }
    if wanted.contains('/') {
        return content_type == wanted;
    }
    if matches!(wanted, "image" | "audio" | "video" | "text" | "message" | "font" | "application") {
        return content_type.split('/').next() == Some(wanted);
    }
    // Many extensions share the two catch-all types.
    let implied =
        media_type::from_name(wanted).filter(|&implied| implied != media_type::OCTET_STREAM && implied != "text/plain");
    filename.to_lowercase().strip_suffix(wanted).is_some_and(|stem| stem.ends_with('.'))
        || implied == Some(content_type)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_type(wanted: &str) -> Filter {
        Filter { types: vec![wanted.to_owned()], ..Filter::default() }
    }

    #[test]
    fn a_type_is_an_extension_a_media_type_or_a_family() {
        for wanted in ["jpg", "jpeg", ".JPG", "*.jpg", "image", "image/*", "IMAGE/jpeg"] {
            let filter = of_type(wanted);
            assert!(filter.allows_type("a.JPG", "image/jpeg", b""), "{wanted}");
            assert!(!filter.allows_type("ajpg", "application/pdf", b""), "{wanted}");
        }
        assert!(!of_type("log").allows_type("a.txt", "text/plain", b""));
    }

    #[test]
    fn a_file_is_also_of_the_type_that_it_shows() {
        for wanted in ["pdf", "application/pdf"] {
            assert!(of_type(wanted).allows_type("scan", "image/jpeg", b"%PDF-1.4"));
            assert!(of_type(wanted).allows_type("a.pdf", "application/x-pdf", b""));
        }
    }

    #[test]
    fn exclusions_and_sizes_win() {
        let filter = Filter { excluded_types: vec!["gif".to_owned()], min_size: 2, max_size: 3, ..of_type("image") };
        assert_eq!([1, 2, 3, 4].map(|size| filter.allows_size(size)), [false, true, true, false]);
        assert!(!filter.allows_type("a.gif", "image/gif", b""));
    }
}
