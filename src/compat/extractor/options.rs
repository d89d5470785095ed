//! What a caller can ask of an extraction.

use crate::{limits::Limits, sift::AttachedMessages};

/// A filter that is `None` has its mode's default: the documented one in classic mode, and off in smart mode.
/// `customIgnorePatterns` is not here, because a caller's RegExp can only run in JavaScript.
#[derive(Debug, Clone, Default)]
pub struct ExtractOptions {
    pub mode: Mode,
    pub attached_messages: AttachedMessages,
    pub open_archives: bool,
    pub limits: Limits,
    pub min_image_size: Option<MinImageSize>,
    pub ignore_inline: Option<bool>,
    pub ignore_cid_images: Option<bool>,
    pub ignore_cid_referenced_in_html: Option<bool>,
    pub ignore_signature_patterns: Option<bool>,
    pub always_include: Option<Vec<String>>,
    /// The caller has replaced the built-in name patterns, and tests all names itself.
    pub skips_built_in_patterns: bool,
    /// Whether to list dropped files and warnings, and in smart mode the envelope.
    pub has_log: bool,
    /// Whether to find out who sent each kept file before it was forwarded.
    pub finds_earlier_senders: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Classic,
    Smart,
}

#[derive(Debug, Clone)]
pub struct MinImageSize {
    pub bytes: f64,
    /// As JavaScript prints it, for the log.
    pub as_written: String,
}
