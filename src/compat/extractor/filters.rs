//! The filters that email-attachment-extractor documents, with its lists and its words for the log.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::{Mode, Options, Verdict};
use crate::mime::{starts_with_ignore_case, trim};

pub const DEFAULT_MIN_IMAGE_SIZE: u32 = 5000;

/// The types that are always kept, each with the extension that a nameless part gets.
pub const ALWAYS_INCLUDED: [(&str, &str); 21] = [
    ("application/pdf", ".pdf"),
    ("application/zip", ".zip"),
    ("application/x-zip-compressed", ".zip"),
    ("application/gzip", ".gz"),
    ("application/x-tar", ".tar"),
    ("application/msword", ".doc"),
    ("application/vnd.openxmlformats-officedocument.wordprocessingml.document", ".docx"),
    ("application/vnd.ms-excel", ".xls"),
    ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".xlsx"),
    ("application/vnd.ms-powerpoint", ".ppt"),
    ("application/vnd.openxmlformats-officedocument.presentationml.presentation", ".pptx"),
    ("application/vnd.oasis.opendocument.text", ".odt"),
    ("application/vnd.oasis.opendocument.spreadsheet", ".ods"),
    ("application/vnd.oasis.opendocument.presentation", ".odp"),
    ("text/csv", ".csv"),
    ("text/plain", ".txt"),
    ("application/json", ".json"),
    ("application/xml", ".xml"),
    ("application/rtf", ".rtf"),
    ("application/x-7z-compressed", ".7z"),
    ("application/x-rar-compressed", ".rar"),
];

const OTHER_EXTENSIONS: [(&str, &str); 8] = [
    ("application/octet-stream", ".bin"),
    ("image/png", ".png"),
    ("image/jpeg", ".jpg"),
    ("image/gif", ".gif"),
    ("image/webp", ".webp"),
    ("image/svg+xml", ".svg"),
    ("image/bmp", ".bmp"),
    ("image/tiff", ".tiff"),
];

/// The extension that the original gives a nameless part.
pub fn classic_extension(content_type: &str) -> Option<&'static str> {
    ALWAYS_INCLUDED
        .iter()
        .chain(&OTHER_EXTENSIONS)
        .find(|(known, _)| *known == content_type)
        .map(|(_, extension)| *extension)
}

/// The sources of `SIGNATURE_FILENAME_PATTERNS`, which mean the same to JavaScript and to `regex`.
pub fn signature_patterns() -> Vec<String> {
    let words = |words: &'static str| words.split(' ').map(|word| format!(r"^{word}(\.[a-z]+)?$"));
    let clients =
        [r"^image\d{3,}\.(png|jpg|jpeg|gif|bmp)$", r"^image\d{3,}$", r"^Outlook-[a-zA-Z0-9]+\.(png|jpg|jpeg|gif)$"];
    words("logo signature avatar icon banner")
        .chain(clients.map(String::from))
        .chain(words("facebook twitter linkedin instagram youtube pinterest tiktok snapchat whatsapp telegram"))
        .chain(words("mail email phone website arrow divider spacer separator pixel track beacon"))
        .chain([r"^att\d+\.(png|jpg|jpeg|gif)$", r"^part\d+\.\d+\.(png|jpg|jpeg|gif)$"].map(String::from))
        .collect()
}

pub fn is_signature_filename(name: &str) -> bool {
    #[expect(clippy::unwrap_used, reason = "fixed patterns, under test")]
    static ANY: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(&format!("(?i-u){}", signature_patterns().join("|"))).unwrap());
    ANY.is_match(name.to_lowercase().as_bytes())
}

pub fn is_image_type(content_type: &str) -> bool {
    starts_with_ignore_case(content_type.as_bytes(), b"image/")
}

pub fn is_listed_type<'a>(content_type: &str, list: impl IntoIterator<Item = &'a str>) -> bool {
    let bare = trim(content_type.split(';').next().unwrap_or_default());
    if bare.is_ascii() {
        return list.into_iter().any(|entry| entry.eq_ignore_ascii_case(bare));
    }
    let bare = bare.to_lowercase();
    list.into_iter().any(|entry| entry.to_lowercase() == bare)
}

pub fn is_blank(name: &str) -> bool {
    trim(name).is_empty()
}

/// What the filters look at. The two closures are costly, so they are called only if they can decide.
pub struct Candidate<'a> {
    pub name: Option<&'a str>,
    pub content_type: &'a str,
    pub cid: Option<&'a str>,
    pub disposition: Option<&'a str>,
    pub html_refers_to: &'a dyn Fn(&str) -> bool,
    pub size: &'a dyn Fn() -> usize,
}

pub fn always_included(content_type: &str, options: &Options) -> Option<Verdict> {
    let listed = match &options.always_include {
        Some(list) => is_listed_type(content_type, list.iter().map(String::as_str)),
        None => {
            options.mode == Mode::Classic
                && is_listed_type(content_type, ALWAYS_INCLUDED.iter().map(|(listed, _)| *listed))
        }
    };
    listed.then(|| Verdict::keep("always-included", "always-included content type"))
}

/// The verdict of the first filter that drops the part, or else that of `passed`.
pub fn apply(part: &Candidate<'_>, options: &Options, passed: impl FnOnce() -> Verdict) -> Verdict {
    let is_classic = options.mode == Mode::Classic;
    let is_on = |switch: Option<bool>| switch.unwrap_or(is_classic);

    if let Some(cid) = part.cid {
        let drops_any_cid = is_on(options.ignore_cid_images);
        let html_matters = options.log || !drops_any_cid;
        if is_on(options.ignore_cid_referenced_in_html) && html_matters && (part.html_refers_to)(cid) {
            return Verdict::drop("option-cid-in-html", format!("cid referenced in HTML body: {cid}"));
        }
        if drops_any_cid {
            return Verdict::drop("option-cid", format!("has Content-ID: {cid}"));
        }
    }
    if is_on(options.ignore_inline)
        && part.disposition.is_some_and(|value| starts_with_ignore_case(value.as_bytes(), b"inline"))
    {
        return Verdict::drop("option-inline", "contentDisposition is inline");
    }
    if !is_image_type(part.content_type) {
        return passed();
    }
    let tests_built_in = is_on(options.ignore_signature_patterns) && !options.skip_built_in_patterns;
    if let Some(name) = part.name.filter(|name| tests_built_in && is_signature_filename(name)) {
        return pattern_verdict(name);
    }
    let too_small = |minimum: f64, text: &dyn std::fmt::Display| {
        let size = (part.size)();
        let reason = || format!("image size {size} bytes is below minimum {text} bytes");
        ((size as f64) < minimum).then(|| Verdict::drop("option-min-size", reason()))
    };
    let verdict = match &options.min_image_size {
        Some(minimum) => too_small(minimum.bytes, &minimum.text),
        None if is_classic => too_small(DEFAULT_MIN_IMAGE_SIZE.into(), &DEFAULT_MIN_IMAGE_SIZE),
        None => None,
    };
    Verdict { open_to_patterns: options.ignore_signature_patterns != Some(false), ..verdict.unwrap_or_else(passed) }
}

pub fn pattern_verdict(name: &str) -> Verdict {
    Verdict::drop("option-pattern", format!("filename matches signature pattern: {name}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_whole_names_in_any_case() {
        assert_eq!(signature_patterns().len(), 31);
        for name in ["LOGO", "logo.pdf", "image001.PNG", "outlook-a1.gif", "part1.2.jpg"] {
            assert!(is_signature_filename(name), "{name}");
        }
        for name in ["logo2.png", "logo.jp2", "image01.png", "logo.png\n", "image٠٠١.png"] {
            assert!(!is_signature_filename(name), "{name}");
        }
    }
}
