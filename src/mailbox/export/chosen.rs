//! What a thread hands to the writer for one message, and the message filters that both commands apply.

use super::{
    plan::Plan,
    report::{Attachment, Report},
    store::Digest,
};
use crate::{
    mail::Summary,
    mailbox::{
        source::Source,
        stored::{MessageBytes, State},
    },
};

#[derive(Default)]
pub struct Chosen {
    /// Its `files` are added by the writer.
    pub report: Report,
    pub outputs: Vec<Output>,
    pub input_len: u64,
    pub has_input_failed: bool,
    pub left_out: Option<LeftOut>,
    pub dropped: usize,
    pub filtered: usize,
}

/// Why nothing of a message is written.
#[derive(Clone, Copy, PartialEq)]
pub enum LeftOut {
    OutsideDates,
    Unwanted,
}

pub enum Output {
    File(Box<OutputFile>),
    /// An entry of an mbox, or a line of JSON.
    Record(Vec<u8>),
}

pub struct OutputFile {
    pub content: MessageBytes,
    /// The components of its path: the folders, then the file name.
    pub names: Vec<String>,
    pub digest: Digest,
    /// `None` for a whole message.
    pub attachment: Option<Attachment>,
}

impl Chosen {
    /// Reports a message that failed, or that is no message. Returns the result of any other.
    pub fn note_problem<T>(&mut self, state: State<T>) -> Option<T> {
        match state {
            State::Read(result) => return Some(result),
            State::Failed(error) => self.report.errors.push(error),
            State::Skipped(why) => self.report.skipped = Some(why),
        }
        None
    }

    pub fn weight(&self) -> usize {
        let weight = |output: &Output| match output {
            Output::File(file) => file.content.bytes().len(),
            Output::Record(bytes) => bytes.len(),
        };
        self.outputs.iter().map(weight).sum()
    }
}

/// By its folders, its time and its subject, of which `headers` is asked for the last two if a flag needs them.
/// The sender is not checked, since for `extract` that depends on the file.
pub fn why_left_out(plan: &Plan, source: &Source, headers: impl FnOnce() -> (Summary, Option<i64>)) -> Option<LeftOut> {
    if !plan.wanted.allows_folders(&source.folders_to_match()) {
        return Some(LeftOut::Unwanted);
    }
    let (summary, time) = (plan.has_dates() || !plan.wanted.subjects.is_empty()).then(headers)?;
    if plan.is_outside_dates(time) {
        return Some(LeftOut::OutsideDates);
    }
    (!plan.wanted.allows_subject(summary.subject.as_deref())).then_some(LeftOut::Unwanted)
}
