//! What a caller can ask of an extraction.

use crate::{
    error::Result,
    limits::Limits,
    options::{Given, Kind, Name, Setting, choose, options, wrong_type},
    sift::AttachedMessages,
};

options! {
    /// A filter that is `None` has its mode's default: the documented one in classic mode, and off in smart mode.
    /// `customIgnorePatterns` is not here, because a caller's RegExp can only run in JavaScript.
    pub struct Options {
        "mode" => mode: Mode,
        "attachedMessages" => attached_messages: AttachedMessages,
        "openArchives" => open_archives: bool,
        "limits" => limits: Limits,
        "minImageSize" => min_image_size: Option<MinImageSize>,
        "ignoreInline" => ignore_inline: Option<bool>,
        "ignoreCidImages" => ignore_cid_images: Option<bool>,
        "ignoreCidReferencedInHtml" => ignore_cid_referenced_in_html: Option<bool>,
        "ignoreSignaturePatterns" => ignore_signature_patterns: Option<bool>,
        "alwaysIncludeContentTypes" => always_include: Option<Vec<String>>,
    }
}

options! {
    /// What `lib/` knows of the lists that callers can change, and of their patterns.
    pub struct LiveLists {
        /// `DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES`, if the caller has changed it.
        "types" => types: Option<Vec<String>>,
        /// The caller has changed `SIGNATURE_FILENAME_PATTERNS`, so JavaScript tests the whole of that list.
        "replacesPatterns" => replaces_patterns: bool,
        /// JavaScript has patterns to test, and needs to be told on which names.
        "hasPatterns" => has_patterns: bool,
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Classic,
    Smart,
}

impl Setting for Mode {
    fn read(given: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        choose(given, kind, name, &[("classic", Self::Classic), ("smart", Self::Smart)])
    }
}

#[derive(Debug, Clone)]
pub struct MinImageSize {
    pub bytes: f64,
    /// As JavaScript prints it, for the log.
    pub as_written: String,
}

/// The original only compares with it, so whatever compares as a number works.
impl Setting for MinImageSize {
    fn read(given: &impl Given, kind: Kind, name: Name<'_>) -> Result<Self> {
        let bytes = match kind {
            Kind::Number(bytes) => Some(bytes),
            Kind::Boolean(false) => Some(0.0),
            Kind::BigInt => given.to_text()?.parse().ok(),
            Kind::String => Some(given.to_number()?).filter(|bytes| !bytes.is_nan()),
            _ => None,
        };
        Ok(Self { bytes: bytes.ok_or_else(|| wrong_type(name, "a number", kind))?, as_written: given.to_text()? })
    }
}
