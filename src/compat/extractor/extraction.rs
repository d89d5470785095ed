//! The result of an extraction.

use super::filters;
use crate::{
    mail::{File, Summary},
    mime::{address::Mailbox, content::Content},
    sift::Verdict,
    warning::Warning,
};

/// It borrows nothing, but its contents may be offsets into the input.
#[derive(Debug, Default)]
pub struct Extraction {
    /// In message order. Dropped files are listed only if a log was asked for.
    pub files: Vec<JudgedFile>,
    pub warnings: Vec<Warning>,
    /// In smart mode, if a log was asked for.
    pub summary: Option<Summary>,
}

#[derive(Debug)]
pub struct JudgedFile {
    pub file: File,
    pub content: Content,
    pub verdict: Verdict,
    /// Who sent it before it was forwarded, if the options ask for that. The last sent it first.
    pub earlier_senders: Vec<Mailbox>,
}

impl JudgedFile {
    /// The verdict that it gets if one of the caller's own patterns matches its name. `None` if they do not apply to it.
    pub fn verdict_if_name_matches(&self) -> Option<Verdict> {
        let name = self.file.sent_name.as_deref()?;
        filters::reached_patterns(&self.file.content_type, &self.verdict).then(|| filters::pattern_verdict(name))
    }
}
