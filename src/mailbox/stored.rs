//! One message as a mailbox stores it, and the three ways in which reading it can end.

use std::{borrow::Cow, ops::Range, sync::Arc};

use super::{
    apple_mail::{self, DetachedFiles},
    classify::NOT_MAIL,
    folders,
    source::Source,
    thunderbird,
};
use crate::{
    compat::extractor::{ExtractOptions, Extraction, extract},
    error::{Error, ErrorCode, Result, catch_panic},
    formats::{
        eml, input, mbox,
        pst::{self, Converted, PstFile, PstNode},
        tnef,
    },
    limits::{Budget, Limits},
    mail::{self, Envelope, Reading, Summary, Workspace},
    warning::{Warning, WarningCode},
};

/// What the feed hands to a thread.
pub struct Stored {
    pub source: Source,
    /// Bytes of the mailbox that this message took up; drives the progress bar. `None` until it is read.
    pub input_len: Option<u64>,
    pub form: Form,
}

pub enum Form {
    /// Where the message could not be read, the bytes are as much of its start as there is.
    Plain(Vec<u8>, State<Storage>),
    /// With its separator, and still quoted.
    MboxEntry {
        entry: Vec<u8>,
        state: State<Storage>,
        is_in_thunderbird: bool,
    },
    /// Its files are still on the disk.
    PartialEmlx(Vec<u8>, DetachedFiles),
    InPst(Arc<PstFile>, PstNode),
}

/// A stored message, once a thread has made a plain message of it.
pub struct Fetched {
    pub source: Source,
    pub input_len: u64,
    pub message: MessageBytes,
    pub state: State<Storage>,
}

pub struct MessageBytes {
    buffer: Vec<u8>,
    range: Range<usize>,
    /// When it was received, by the separator of its mbox entry or the property list of its `.emlx`.
    pub stored_time: Option<i64>,
}

pub enum Storage {
    /// `is_expected` if it is a failure for it to turn out not to be mail.
    File {
        is_expected: bool,
    },
    MboxEntry {
        is_in_doubt: bool,
    },
    /// `damage` tells of a file that the message names but does not hold.
    Outlook {
        damage: Option<String>,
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

impl Stored {
    pub fn new(source: Source, bytes: Vec<u8>, state: State<Storage>) -> Self {
        Self { source, input_len: Some(bytes.len() as u64), form: Form::Plain(bytes, state) }
    }

    pub fn failed(source: Source, error: Error) -> Self {
        Self::new(source, Vec::new(), State::Failed(error))
    }

    pub fn in_mbox(
        source: Source,
        input_len: u64,
        entry: Vec<u8>,
        state: State<Storage>,
        is_in_thunderbird: bool,
    ) -> Self {
        Self { source, input_len: Some(input_len), form: Form::MboxEntry { entry, state, is_in_thunderbird } }
    }

    pub fn partial_emlx(source: Source, emlx: Vec<u8>, files: DetachedFiles) -> Self {
        Self { source, input_len: Some(emlx.len() as u64), form: Form::PartialEmlx(emlx, files) }
    }

    pub fn in_pst(source: Source, file: Arc<PstFile>, node: PstNode) -> Self {
        Self { source, input_len: None, form: Form::InPst(file, node) }
    }

    /// `None` if some of its bytes are still on the disk.
    pub fn held_len(&self) -> Option<usize> {
        match &self.form {
            Form::Plain(bytes, _) | Form::MboxEntry { entry: bytes, .. } => Some(bytes.len()),
            Form::PartialEmlx(..) | Form::InPst(..) => None,
        }
    }

    /// False for a file that was skipped or could not be read.
    pub fn is_mail(&self) -> bool {
        !matches!(self.form, Form::Plain(_, State::Skipped(_) | State::Failed(_)))
    }

    pub fn is_skipped(&self) -> bool {
        matches!(self.form, Form::Plain(_, State::Skipped(_)))
    }

    /// Unquotes an mbox entry, completes a `.partial.emlx` or converts a PST item. Runs on a worker, outside the
    /// reader's lock.
    pub fn fetch(self, limits: Limits) -> Fetched {
        let Self { mut source, mut input_len, form } = self;
        let (message, state) = match form {
            Form::Plain(bytes, state) => {
                (MessageBytes { stored_time: apple_mail::received_time(&bytes), ..MessageBytes::whole(bytes) }, state)
            }
            Form::MboxEntry { entry, state, is_in_thunderbird } => {
                let message = MessageBytes::in_entry(entry);
                // A dead copy is not skipped if it may hide another message, or a read error that ends the mbox.
                let is_dead = matches!(
                    state,
                    State::Read(Storage::MboxEntry { is_in_doubt: false }) | State::Failed(Error::Limit(..))
                ) && thunderbird::is_expunged(message.bytes(), is_in_thunderbird);
                (
                    message,
                    if is_dead { State::Skipped("a message that was deleted or moved in Thunderbird") } else { state },
                )
            }
            Form::PartialEmlx(emlx, files) => {
                match catch_panic(|| apple_mail::restore(&emlx, &files, &Budget::new(limits))) {
                    Ok(whole) => (
                        MessageBytes { stored_time: apple_mail::received_time(&emlx), ..MessageBytes::whole(whole) },
                        State::Read(Storage::File { is_expected: true }),
                    ),
                    Err(error) => (MessageBytes::whole(emlx), State::Failed(error)),
                }
            }
            Form::InPst(file, node) => {
                let converted = catch_panic(|| pst::to_mime(&file, node, &Budget::new(limits)));
                input_len = input_len.or(converted.as_ref().ok().map(|converted| converted.input_len));
                let (mime, state) = match converted {
                    Ok(Converted { message: Some(opened), .. }) => {
                        (opened.mime, State::Read(Storage::Outlook { damage: opened.damage }))
                    }
                    Ok(_) => (Vec::new(), State::Skipped("a contact, appointment, task or note with no files")),
                    Err(error) => (Vec::new(), State::Failed(error)),
                };
                (MessageBytes::whole(mime), state)
            }
        };
        // Any sender can write the header, so a folder that is known comes first.
        if source.folders.is_empty() {
            source.folders = folders::gmail_labels(message.bytes());
        }
        Fetched { source, input_len: input_len.unwrap_or(0), message, state }
    }
}

impl Fetched {
    /// Whether its mailbox is damaged or could not be read, as against one message that is too large or is no mail.
    pub fn has_input_failed(&self) -> bool {
        let is_own = |error: &Error| matches!(error, Error::Limit(..)) || error.code() == ErrorCode::NotEmail;
        matches!(&self.state, State::Failed(error) if !is_own(error))
    }
}

impl MessageBytes {
    pub fn whole(buffer: Vec<u8>) -> Self {
        Self { range: 0..buffer.len(), buffer, stored_time: None }
    }

    /// Takes off what an mbox has added.
    fn in_entry(mut buffer: Vec<u8>) -> Self {
        let Range { start, end } = mbox::message_range(&buffer);
        let length = mbox::unquote_in_place(&mut buffer[start..end]).len();
        Self { stored_time: mbox::separator_time(&buffer[..start]), buffer, range: end - length..end }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.range.clone()]
    }

    /// Makes it the MIME message, as `toEml` gives it. The warning tells of an Outlook file that is not whole.
    pub fn convert_to_mime(&mut self, limits: Limits) -> Result<Option<Warning>> {
        let plain = eml::plain_message(&self.buffer[self.range.clone()], &Budget::new(limits))?;
        let warning = plain.warning;
        match plain.bytes {
            Cow::Borrowed(slice) => self.range = eml::range_in(&self.buffer, slice),
            Cow::Owned(bytes) => (self.range, self.buffer) = (0..bytes.len(), bytes),
        }
        Ok(warning)
    }
}

impl Storage {
    /// Runs `read` on the message. A panic in it fails this message alone.
    pub fn read<T>(&self, read: impl FnOnce() -> Result<T>) -> State<T> {
        match catch_panic(read) {
            Ok(result) => State::Read(result),
            Err(Error::NotEmail) if matches!(self, Self::File { is_expected: false }) => State::Skipped(NOT_MAIL),
            Err(error) => State::Failed(error),
        }
    }

    pub fn extract(&self, message: &[u8], options: &ExtractOptions) -> State<Extraction> {
        self.read(|| {
            let mut extraction = extract(message, options)?;
            // Classic mode only warns.
            let is_not_mail = extraction.warnings.iter().any(|warning| warning.code == WarningCode::NotEmail);
            if is_not_mail && extraction.files.is_empty() && matches!(self, Self::File { .. }) {
                return Err(Error::NotEmail);
            }
            self.add_warnings(&mut extraction.warnings);
            Ok(extraction)
        })
    }

    /// Adds those that only the way in which it was stored can tell.
    pub fn add_warnings(&self, warnings: &mut Vec<Warning>) {
        match self {
            Self::MboxEntry { is_in_doubt } => {
                let warning = is_in_doubt.then(mbox::doubt_warning).filter(|warning| !warnings.contains(warning));
                warnings.extend(warning);
            }
            Self::Outlook { damage: Some(why) } => {
                warnings.push(WarningCode::WrapperDamaged.warn(format!("The Outlook item is not whole: {why}")));
            }
            Self::File { .. } | Self::Outlook { damage: None } => {}
        }
    }
}

pub fn summary_of(message: &[u8]) -> Summary {
    read_envelope(message, |envelope| envelope.summary())
}

/// With the default limits, so that a message that is past the caller's can still be named.
pub fn read_envelope<T: Default>(message: &[u8], read: impl FnOnce(&Envelope<'_>) -> T) -> T {
    let attempt = || {
        let default = Limits::default();
        let limits = Limits { max_bytes: default.max_bytes.max(message.len()), ..default };
        let converted = tnef::is_tnef(message).then(|| input::from_tnef(message, &Budget::new(limits))).transpose()?;
        let workspace = Workspace::new(converted.as_ref().map_or(message, |plain| &plain.bytes), limits);
        let reading = Reading { allows_several_messages: true, ..Reading::PLAIN };
        Ok(read(&mail::read_headers(&workspace, reading)?.envelope()))
    };
    catch_panic(attempt).unwrap_or_default()
}

/// The summary that an extraction has, which it gives up, or else one from the message's headers.
pub fn take_summary(state: &mut State<Extraction>, message: &[u8]) -> Summary {
    let own = if let State::Read(extraction) = state { extraction.summary.take() } else { None };
    own.unwrap_or_else(|| summary_of(message))
}
