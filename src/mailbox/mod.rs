//! Many messages: mbox files and folders, read on all cores.
//!
//! ```text
//! paths -> walk -> sniff -> stream -> pool (sift) -> the caller, or export (filter, template, store)
//! ```
//!
//! | Module | Job |
//! | --- | --- |
//! | `walk` | paths to files, in a stable order |
//! | `sniff`, `transcode` | what a file is, and its text in a form that can be split |
//! | `stream` | an mbox to messages, one in memory at a time |
//! | `feed` | all of those together: paths to raw messages |
//! | `pool` | work on threads, with results in order and a bound on memory |
//! | `sift` | a raw message to an [`Item`] |
//! | [`export`] | the `extract` command: which files, under what names, and each once |
//! | [`shape`] | results as JavaScript sees them |

pub mod export;
mod feed;
mod pool;
pub mod shape;
mod sift;
mod sniff;
mod stream;
mod transcode;
mod walk;

use std::path::PathBuf;

pub use pool::{Pool, Stopper};
pub use walk::total_bytes;

use crate::{
    compat::extractor::{Options, Outcome},
    error::{Error, Result},
    mail::envelope::Envelope,
};

#[derive(Debug, Clone)]
pub struct Input {
    /// Absolute. `None` is standard input.
    pub path: Option<PathBuf>,
    /// As the caller wrote it.
    pub shown: PathBuf,
}

/// Where a message came from.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Source {
    pub path: String,
    /// In an mbox, counted from 1.
    pub number: Option<usize>,
    /// In an mbox that needed no conversion, that of the separator line.
    pub offset: Option<u64>,
}

#[derive(Debug)]
pub struct Item<T> {
    pub source: Source,
    pub envelope: Envelope,
    /// How much of the input it stands for.
    pub bytes: u64,
    pub state: State<T>,
}

impl Item<Outcome> {
    fn weight(&self) -> usize {
        let State::Read(outcome) = &self.state else { return 0 };
        outcome.entries.iter().filter(|entry| entry.file.is_some()).map(|entry| entry.size).sum()
    }
}

#[derive(Debug)]
pub enum State<T> {
    Read(T),
    Failed(Failure),
    /// Not a message, and why.
    Skipped(&'static str),
}

impl<T> State<T> {
    fn map<U>(self, convert: impl FnOnce(T) -> U) -> State<U> {
        match self {
            Self::Read(read) => State::Read(convert(read)),
            Self::Failed(failure) => State::Failed(failure),
            Self::Skipped(why) => State::Skipped(why),
        }
    }
}

/// Why one message, file or folder could not be read. The run goes on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure {
    pub code: &'static str,
    pub message: String,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { code: error.code().as_str(), message: error.to_string() }
    }
}

/// Starts to read. It fails if an input does not exist. With no `threads`, [`Pool::next`] does the work itself.
pub fn read(inputs: Vec<Input>, options: Options, threads: usize) -> Result<Pool<Item<Outcome>>> {
    let feed = feed::Feed::new(walk::Walk::new(inputs)?, options.limits);
    Ok(Pool::start(feed.batches(), threads, move |raw| {
        let item = sift::sift(raw, &options, None);
        let weight = item.weight();
        (item, weight)
    }))
}
