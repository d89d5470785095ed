//! Placeholders: parts that stand for a file, but do not have its content.

use crate::{
    mime::part::MimePart,
    warning::{Warning, WarningCode},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StandIn {
    /// The note that Thunderbird leaves where an attachment was detached or deleted.
    Removed,
    /// A message/external-body, which says where the file can be fetched.
    Pointer,
    /// A message/partial: one piece of a message that was sent in several.
    Fragment,
}

impl StandIn {
    pub(super) fn of(part: &MimePart<'_>) -> Option<Self> {
        /// Thunderbird's note repeats the headers of the file, and says little else.
        const LONGEST_NOTE: usize = 4096;
        let is_altered = || {
            part.fields().any(|field| field.is("x-mozilla-altered") || field.is("x-mozilla-external-attachment-url"))
        };
        let is_note = || matches!(part.body.trim_ascii(), b"") || part.body.trim_ascii().contains(&b' ');
        match part.media_type.as_str() {
            "message/external-body" => Some(Self::Pointer),
            "message/partial" => Some(Self::Fragment),
            "text/x-moz-deleted" => Some(Self::Removed),
            _ => (part.parent.is_some() && part.body.len() <= LONGEST_NOTE && is_altered() && is_note())
                .then_some(Self::Removed),
        }
    }

    /// `label` is what the warning calls the part.
    pub(super) fn warning(self, label: &str) -> Warning {
        let why = match self {
            Self::Removed => "was detached or deleted in Thunderbird, and only a note is left of it",
            Self::Pointer => "is stored elsewhere, and the message only points to it",
            Self::Fragment => "is one piece of a message that was sent in several",
        };
        WarningCode::ContentMissing.warn(format!("{label} {why}."))
    }
}
