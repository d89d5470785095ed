//! What a caller can ask of an extraction.

use crate::limits::Limits;

/// A filter that is `None` has its mode's default: the documented one in classic mode, and off in smart mode.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub mode: Mode,
    pub attached_messages: AttachedMessages,
    pub limits: Limits,
    /// Whether to list dropped parts, and in smart mode the envelope.
    pub log: bool,
    pub min_image_size: Option<MinImageSize>,
    pub ignore_inline: Option<bool>,
    pub ignore_cid_images: Option<bool>,
    pub ignore_cid_referenced_in_html: Option<bool>,
    pub ignore_signature_patterns: Option<bool>,
    pub always_include: Option<Vec<String>>,
    /// The caller has changed the exported list of patterns, and tests the whole of it itself.
    pub skip_built_in_patterns: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Classic,
    Smart,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum AttachedMessages {
    Keep,
    Open,
    #[default]
    Both,
}

#[derive(Debug, Clone)]
pub struct MinImageSize {
    pub bytes: f64,
    /// As JavaScript prints it, for the log.
    pub text: String,
}
