//! The result of an extraction. It borrows nothing from the input.

use super::filters;
use crate::{mail::envelope::Envelope, mime::names, warning::Warning};

#[derive(Debug, Default)]
pub struct Outcome {
    /// In message order. Dropped parts are listed only if a log was asked for.
    pub entries: Vec<Entry>,
    pub warnings: Vec<Warning>,
    /// In smart mode, if a log was asked for.
    pub envelope: Option<Envelope>,
}

#[derive(Debug)]
pub struct Entry {
    /// As sent.
    pub sent_name: Option<String>,
    pub content_type: String,
    pub size: usize,
    pub verdict: Verdict,
    /// What the part came out of, outermost first.
    pub origin: Vec<Container>,
    /// Present if the part is kept.
    pub file: Option<File>,
}

#[derive(Debug)]
pub struct File {
    /// Never a path.
    pub filename: String,
    /// Set if a name was sent, and `filename` is not it.
    pub original_filename: Option<String>,
    pub content: Vec<u8>,
    pub cid: Option<String>,
    pub disposition: Option<String>,
    pub incomplete: bool,
}

#[derive(Debug, Clone)]
pub struct Verdict {
    pub kept: bool,
    /// A stable id.
    pub rule: &'static str,
    pub reason: String,
    /// Whether a name pattern of the caller's may still overrule this.
    pub open_to_patterns: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Container {
    pub kind: ContainerKind,
    pub filename: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ContainerKind {
    Message,
    Msg,
    Tnef,
    Smime,
    Uuencode,
}

impl ContainerKind {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Message => "message",
            Self::Msg => "msg",
            Self::Tnef => "tnef",
            Self::Smime => "smime",
            Self::Uuencode => "uuencode",
        }
    }
}

impl Verdict {
    pub fn keep(rule: &'static str, reason: impl Into<String>) -> Self {
        Self { kept: true, rule, reason: reason.into(), open_to_patterns: false }
    }

    pub fn drop(rule: &'static str, reason: impl Into<String>) -> Self {
        Self { kept: false, ..Self::keep(rule, reason) }
    }
}

impl File {
    /// `invent` makes a name where none that can be used was sent.
    pub fn named(sent_name: Option<&str>, invent: impl FnOnce() -> String, content: Vec<u8>) -> Self {
        let filename = sent_name.and_then(names::without_path).unwrap_or_else(invent);
        let original_filename =
            sent_name.filter(|&name| name != filename && !filters::is_blank(name)).map(str::to_owned);
        Self { filename, original_filename, content, cid: None, disposition: None, incomplete: false }
    }
}

impl Outcome {
    /// Drops the images whose names `matches`. A caller's RegExp keeps JavaScript's semantics, so it can only run on
    /// the JavaScript thread, once the rest is done.
    pub fn apply_patterns<E>(&mut self, mut matches: impl FnMut(&str) -> Result<bool, E>) -> Result<(), E> {
        for entry in self.entries.iter_mut().filter(|entry| entry.verdict.open_to_patterns) {
            if let Some(name) = &entry.sent_name
                && matches(name)?
            {
                (entry.verdict, entry.file) = (filters::pattern_verdict(name), None);
            }
        }
        Ok(())
    }
}
