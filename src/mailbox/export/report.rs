//! What an export tells JavaScript, which prints it.

use super::store::{Digest, Status};
use crate::{
    error::Error,
    mail::{File, Summary},
    mailbox::source::Source,
    warning::Warning,
};

/// What one step did.
#[derive(Default)]
pub struct StepReport {
    /// Only of the messages about which there is something to say.
    pub reports: Vec<Report>,
    /// Of the whole run so far.
    pub totals: Totals,
    pub is_last: bool,
    /// Why the run cannot go on.
    pub fatal: Option<Error>,
}

#[derive(Default)]
pub struct Report {
    pub source: Source,
    pub summary: Summary,
    pub files: Vec<SavedFile>,
    pub warnings: Vec<Warning>,
    /// Why the message could not be read, or why the output folder refused some of its files.
    pub errors: Vec<Error>,
    /// Why it is no message.
    pub skipped: Option<&'static str>,
}

pub struct SavedFile {
    /// From the output folder, with `/` between names.
    pub path: String,
    pub status: Status,
    pub digest: Digest,
    pub size: usize,
    pub file: File,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Totals {
    pub bytes_read: u64,
    pub bytes_written: u64,
    pub messages: usize,
    /// Those of the messages that could be read.
    pub readable: usize,
    pub outside_dates: usize,
    /// Messages that the sender, the subject or the folder ruled out.
    pub unwanted: usize,
    pub written: usize,
    pub duplicates: usize,
    pub existing: usize,
    pub filtered: usize,
    pub dropped: usize,
    pub warnings: usize,
    pub skipped: usize,
    pub failed: usize,
}

impl SavedFile {
    pub fn sha256(&self) -> String {
        self.digest.iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

impl Report {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.warnings.is_empty() && self.errors.is_empty() && self.skipped.is_none()
    }
}
