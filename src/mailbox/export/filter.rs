//! Which files the user asked for, by name, type and size.

use std::cell::LazyCell;

use super::{file_kind::FileKind, glob, wanted::Folded};
use crate::{formats::file_type, mail::File, mime::media_type};

#[derive(Debug, Clone)]
pub struct Filter {
    /// Empty for any.
    pub types: Vec<FileKind>,
    pub excluded_types: Vec<FileKind>,
    pub excluded_names: Vec<Folded>,
    pub excludes_quoted: bool,
    pub min_size: usize,
    pub max_size: usize,
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            types: Vec::new(),
            excluded_types: Vec::new(),
            excluded_names: Vec::new(),
            excludes_quoted: false,
            min_size: 0,
            max_size: usize::MAX,
        }
    }
}

impl Filter {
    /// The filters that do not need the file decoded.
    pub fn allows_unread(&self, file: &File) -> bool {
        let matches_name = |Folded(pattern): &Folded| glob::matches(pattern, &Folded::of(&file.filename).0);
        !(self.excluded_names.iter().any(matches_name) || (self.excludes_quoted && file.is_quoted))
    }

    /// Senders mislabel files, so a file matches by its declared type and by the type sniffed from its bytes.
    pub fn allows_type(&self, filename: &str, content_type: &str, bytes: &[u8]) -> bool {
        let sniffed = LazyCell::new(|| match file_type::content_type(Some(filename), bytes) {
            media_type::OCTET_STREAM => content_type,
            sniffed => sniffed,
        });
        let is_listed = |kinds: &[FileKind]| {
            kinds.iter().any(|kind| kind.matches(filename, content_type) || kind.matches(filename, *sniffed))
        };
        (self.types.is_empty() || is_listed(&self.types)) && !is_listed(&self.excluded_types)
    }

    pub fn allows_size(&self, size: usize) -> bool {
        (self.min_size..=self.max_size).contains(&size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_type(wanted: &str) -> Filter {
        Filter { types: vec![FileKind::parse(wanted).unwrap()], ..Filter::default() }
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
        let filter = Filter { excluded_types: of_type("gif").types, min_size: 2, max_size: 3, ..of_type("image") };
        assert_eq!([1, 2, 3, 4].map(|size| filter.allows_size(size)), [false, true, true, false]);
        assert!(!filter.allows_type("a.gif", "image/gif", b""));
    }
}
