//! One message as a mailbox stores it, and the three ways in which reading it can end.

use super::classify::NOT_MAIL;
use crate::{
    compat::extractor::{Extraction, Extractor},
    error::{Error, Result, catch_panic},
    formats::{
        detect::{Format, detect},
        input, mbox,
    },
    limits::{Budget, Limits},
    mail::{Envelope, Summary, Workspace},
    mime::{Quirks, split::root_headers},
    packed::{Pack, Packer},
    warning::{Warning, WarningCode, add_multiple_messages},
};

/// Where a message came from.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Source {
    pub path: String,
    /// In an mbox, counted from 1.
    pub number: Option<usize>,
    /// In an mbox that needed no conversion, that of the separator line.
    pub offset: Option<u64>,
}

impl Pack for &Source {
    fn pack(self, out: &mut Packer) {
        out.object(|out| {
            out.field("path", &self.path);
            out.optional("number", self.number);
            out.optional("offset", self.offset);
        });
    }
}

/// What the feed hands to a thread.
pub struct Stored {
    pub source: Source,
    /// Bytes of the mailbox that this message took up; drives the progress bar.
    pub input_len: u64,
    /// The message. Where it could not be read, as much of its start as there is.
    pub bytes: Vec<u8>,
    pub state: State<Storage>,
}

#[derive(Clone, Copy)]
pub enum Storage {
    /// `is_expected` if it is a failure for it to turn out not to be mail.
    File {
        is_expected: bool,
    },
    MboxEntry {
        may_hold_another: bool,
    },
}

#[derive(Debug)]
pub enum State<T> {
    Read(T),
    /// This message, file or folder could not be read. The run goes on.
    Failed(Error),
    /// Not a message, and why.
    Skipped(&'static str),
}

impl<T> State<T> {
    pub fn and_then<U>(self, next: impl FnOnce(T) -> State<U>) -> State<U> {
        match self {
            Self::Read(read) => next(read),
            Self::Failed(error) => State::Failed(error),
            Self::Skipped(why) => State::Skipped(why),
        }
    }
}

impl Source {
    /// The message in the bytes that were stored here. This takes off what an mbox has added, so call it once.
    pub fn message_in<'a>(&self, stored: &'a mut [u8]) -> &'a [u8] {
        if self.number.is_none() {
            return stored;
        }
        let range = mbox::message_range(stored);
        mbox::unquote_in_place(&mut stored[range])
    }
}

impl Storage {
    /// Runs `read` on the message. A panic in it fails this message alone.
    pub fn read<T>(self, message: &[u8], limits: Limits, read: impl FnOnce(&Workspace<'_>) -> Result<T>) -> State<T> {
        match catch_panic(|| read(&Workspace::new(message, Budget::new(limits)))) {
            Ok(result) => State::Read(result),
            Err(Error::NotEmail) if matches!(self, Self::File { is_expected: false }) => State::Skipped(NOT_MAIL),
            Err(error) => State::Failed(error),
        }
    }

    pub fn extract(self, message: &[u8], extractor: &Extractor) -> State<Extraction> {
        self.read(message, extractor.options.limits, |workspace| {
            let mut extraction = extractor.extract(workspace)?;
            // Classic mode only warns.
            let is_not_mail = extraction.warnings.iter().any(|warning| warning.code == WarningCode::NotEmail);
            if is_not_mail && extraction.files.is_empty() && matches!(self, Self::File { .. }) {
                return Err(Error::NotEmail);
            }
            self.warn_of_more_messages(message, &mut extraction.warnings);
            Ok(extraction)
        })
    }

    pub fn warn_of_more_messages(self, message: &[u8], warnings: &mut Vec<Warning>) {
        let has_separator = || mbox::Scanner::default().next_message(message, true).is_some();
        match self {
            Self::MboxEntry { may_hold_another } => {
                warnings.extend(may_hold_another.then(mbox::may_hold_another_warning))
            }
            Self::File { .. } if detect(message) != Format::CompoundFile && has_separator() => {
                let advice =
                    "More messages seem to follow the first. If this is an mbox, end its name in .mbox to read all.";
                add_multiple_messages(warnings, advice);
            }
            Self::File { .. } => {}
        }
    }
}

/// With the default limits, so that a message that is past the caller's can still be named.
pub fn summary_of(message: &[u8]) -> Summary {
    let read = || {
        let default = Limits::default();
        let budget = Budget::new(Limits { max_bytes: default.max_bytes.max(message.len()), ..default });
        let input = input::normalize(message, &budget)?;
        Ok(Envelope::of(&root_headers(&input.bytes, Quirks::NONE, &budget)?).summary())
    };
    catch_panic(read).unwrap_or_default()
}

/// The summary that an extraction has, which it gives up, or else one from the message's headers.
pub fn take_summary(state: &mut State<Extraction>, message: &[u8]) -> Summary {
    let own = if let State::Read(extraction) = state { extraction.summary.take() } else { None };
    own.unwrap_or_else(|| summary_of(message))
}
