//! What an export tells JavaScript, which prints it.

use super::store::{Digest, Status};
use crate::{
    error::Error,
    mail::{File, Summary},
    mailbox::source::Source,
    mime::address::Mailbox,
    warning::Warning,
};

/// What one step did.
pub struct StepReport {
    /// Only of the messages about which there is something to say.
    pub reports: Vec<Report>,
    /// The records for standard output.
    pub printed: Vec<u8>,
    /// Of the whole run so far.
    pub totals: Totals,
    /// What the output file is called, if an input broke off.
    pub incomplete_name: Option<String>,
    pub is_last: bool,
    /// Why the run cannot go on.
    pub fatal: Option<Error>,
}

#[derive(Default)]
pub struct Report {
    pub source: Source,
    pub summary: Summary,
    /// When it was sent, or else when it was received.
    pub time: Option<i64>,
    pub files: Vec<SavedFile>,
    pub warnings: Vec<Warning>,
    /// Why the message could not be read, or why the output folder refused some of its files.
    pub errors: Vec<Error>,
    /// Why it is no message.
    pub skipped: Option<&'static str>,
}

pub struct SavedFile {
    /// From the output folder, with `/` between names. `None` for one that `--seen` lists.
    pub path: Option<String>,
    pub status: Status,
    pub digest: Digest,
    pub size: usize,
    /// `None` for a whole message.
    pub attachment: Option<Attachment>,
}

pub struct Attachment {
    pub file: File,
    /// Who first sent it, if it was forwarded.
    pub original_sender: Option<Mailbox>,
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
    pub seen: usize,
    pub filtered: usize,
    pub dropped: usize,
    pub warnings: usize,
    pub skipped: usize,
    pub failed: usize,
    /// An input is damaged or could not be read, so it may hold more than was found.
    pub has_input_failed: bool,
}

impl Totals {
    pub fn count(&mut self, status: Status, size: usize) {
        match status {
            Status::Written => {
                self.written += 1;
                self.bytes_written += size as u64;
            }
            Status::Duplicate => self.duplicates += 1,
            Status::Existing => self.existing += 1,
            Status::Seen => self.seen += 1,
        }
    }
}

impl Report {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.warnings.is_empty() && self.errors.is_empty() && self.skipped.is_none()
    }
}
