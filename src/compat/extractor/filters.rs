//! The filters that email-attachment-extractor documents, with its lists and its words for the log.

use std::{fmt::Display, sync::LazyLock};

use regex::bytes::Regex;

use super::options::{ExtractOptions, Mode};
use crate::{
    error::Result,
    limits::Budget,
    mime::{part::MimePart, starts_with_ignore_case, trim},
    sift::{RuleId, Verdict},
};

pub const DEFAULT_MIN_IMAGE_SIZE: u32 = 5000;

/// The types that are always kept.
pub const ALWAYS_INCLUDED: [&str; 21] = [
    "application/pdf",
    "application/zip",
    "application/x-zip-compressed",
    "application/gzip",
    "application/x-tar",
    "application/msword",
    "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "application/vnd.ms-excel",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "application/vnd.ms-powerpoint",
    "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "application/vnd.oasis.opendocument.text",
    "application/vnd.oasis.opendocument.spreadsheet",
    "application/vnd.oasis.opendocument.presentation",
    "text/csv",
    "text/plain",
    "application/json",
    "application/xml",
    "application/rtf",
    "application/x-7z-compressed",
    "application/x-rar-compressed",
];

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

/// What the filters look at.
pub struct Candidate<'a> {
    pub part: &'a MimePart<'a>,
    pub name: Option<&'a str>,
    pub content_type: &'a str,
    /// Whether the HTML refers to a Content-ID. It is costly, so it is called only if it can decide.
    pub html_refers_to: &'a dyn Fn(&str) -> Result<bool>,
}

/// The filters, as the options of one call set them.
pub struct Filters<'a> {
    pub options: &'a ExtractOptions,
    pub budget: &'a Budget,
}

impl Filters<'_> {
    pub fn always_included(&self, content_type: &str) -> Option<Verdict> {
        let is_listed = match &self.options.always_include {
            Some(list) => is_listed_type(content_type, list.iter().map(String::as_str)),
            None => self.options.mode == Mode::Classic && is_listed_type(content_type, ALWAYS_INCLUDED),
        };
        is_listed.then(|| Verdict::keep(RuleId::AlwaysIncluded, "always-included content type"))
    }

    /// The verdict of the first filter that drops the file, or else `passed`.
    pub fn apply(&self, file: &Candidate<'_>, passed: Verdict) -> Result<Verdict> {
        let options = self.options;
        let is_classic = options.mode == Mode::Classic;
        let is_on = |switch: Option<bool>| switch.unwrap_or(is_classic);
        let drop = |rule, reason: &dyn Fn() -> String| {
            Ok(Verdict::drop(rule, if options.has_log { reason() } else { String::new() }))
        };

        if let Some(cid) = file.part.cid() {
            let drops_any_cid = is_on(options.ignore_cid_images);
            // If every file with a Content-ID is dropped anyway, the HTML matters only for the reason in the log.
            let html_matters = options.has_log || !drops_any_cid;
            if is_on(options.ignore_cid_referenced_in_html) && html_matters && (file.html_refers_to)(cid)? {
                return drop(RuleId::OptionCidInHtml, &|| format!("cid referenced in HTML body: {cid}"));
            }
            if drops_any_cid {
                return drop(RuleId::OptionCid, &|| format!("has Content-ID: {cid}"));
            }
        }
        let disposition = file.part.disposition.as_deref().unwrap_or_default();
        if is_on(options.ignore_inline) && starts_with_ignore_case(disposition.as_bytes(), b"inline") {
            return Ok(Verdict::drop(RuleId::OptionInline, "contentDisposition is inline"));
        }
        if !is_image_type(file.content_type) {
            return Ok(passed);
        }
        let tests_name = is_on(options.ignore_signature_patterns) && !options.skips_built_in_patterns;
        if let Some(name) = file.name.filter(|name| tests_name && is_signature_filename(name)) {
            return Ok(pattern_verdict(name));
        }
        let (minimum, as_written): (f64, &dyn Display) = match &options.min_image_size {
            Some(minimum) => (minimum.bytes, &minimum.as_written),
            None if is_classic => (DEFAULT_MIN_IMAGE_SIZE.into(), &DEFAULT_MIN_IMAGE_SIZE),
            None => return Ok(passed),
        };
        match self.size_if_below(file.part, minimum)? {
            Some(size) => {
                drop(RuleId::OptionMinSize, &|| format!("image size {size} bytes is below minimum {as_written} bytes"))
            }
            None => Ok(passed),
        }
    }

    /// Decodes a large image only far enough to see that it is large.
    fn size_if_below(&self, part: &MimePart<'_>, minimum: f64) -> Result<Option<usize>> {
        // The last few bytes of a partial decode may be wrong, so ask for a margin.
        let enough = (minimum as usize).saturating_add(16);
        if part.content_start(enough, self.budget)?.len() >= enough {
            return Ok(None);
        }
        Ok(Some(part.content(self.budget)?.len()).filter(|&size| (size as f64) < minimum))
    }
}

/// Whether a file got as far as the name patterns.
pub fn reached_patterns(content_type: &str, verdict: &Verdict) -> bool {
    let is_filtered = verdict.kept && verdict.rule != RuleId::AlwaysIncluded;
    is_image_type(content_type) && (is_filtered || verdict.rule == RuleId::OptionMinSize)
}

pub fn pattern_verdict(name: &str) -> Verdict {
    Verdict::drop(RuleId::OptionPattern, format!("filename matches signature pattern: {name}"))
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
