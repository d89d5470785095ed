//! Which files the user asked for, by type and size.

use std::ops::RangeInclusive;

use crate::mime::media_type;

#[derive(Debug)]
pub struct Filter {
    /// Empty for any.
    types: Vec<String>,
    excluded_types: Vec<String>,
    sizes: RangeInclusive<usize>,
}

impl Filter {
    /// A type is an extension (`pdf`, `.pdf`, `*.pdf`), a media type, or a family of them (`image`, `image/*`).
    pub fn new(types: &[String], excluded_types: &[String], sizes: RangeInclusive<usize>) -> Self {
        let plain = |types: &[String]| -> Vec<String> {
            types.iter().map(|name| name.trim().trim_start_matches(['*', '.']).to_lowercase()).collect()
        };
        Self { types: plain(types), excluded_types: plain(excluded_types), sizes }
    }

    pub fn allows(&self, filename: &str, content_type: &str, size: usize) -> bool {
        let is_listed = |types: &[String]| types.iter().any(|wanted| is_of_type(wanted, filename, content_type));
        self.sizes.contains(&size)
            && (self.types.is_empty() || is_listed(&self.types))
            && !is_listed(&self.excluded_types)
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

    #[test]
    fn a_type_is_an_extension_a_media_type_or_a_family() {
        for wanted in ["jpg", "jpeg", ".JPG", "*.jpg", "image", "image/*", "IMAGE/jpeg"] {
            let filter = Filter::new(&[wanted.to_owned()], &[], 0..=usize::MAX);
            assert!(filter.allows("a.JPG", "image/jpeg", 1), "{wanted}");
            assert!(!filter.allows("ajpg", "application/pdf", 1), "{wanted}");
        }
        assert!(!Filter::new(&["log".to_owned()], &[], 0..=9).allows("a.txt", "text/plain", 1));
    }

    #[test]
    fn exclusions_and_sizes_win() {
        let filter = Filter::new(&["image".to_owned()], &["gif".to_owned()], 2..=3);
        assert_eq!([1, 2, 3, 4].map(|size| filter.allows("a.png", "image/png", size)), [false, true, true, false]);
        assert!(!filter.allows("a.gif", "image/gif", 2));
    }
}
