//! `extractMailbox` and `siftMailbox`: every message, read on the pool's threads.

use super::{
    feed::Feed,
    pool::{Pool, Threads},
    source::Source,
    stored::{Fetched, MessageBytes, State, take_summary},
    walk::{MailboxPath, Walk},
};
use crate::{
    compat::extractor::{ExtractOptions, Extraction},
    error::Result,
    limits::Limits,
    mail::Summary,
    sift::{SiftOptions, SiftedMail, sift},
};

/// Starts to run `work` on each message. That also returns how much memory its result takes. It fails if a path does
/// not exist.
pub fn read_each<T: Send + 'static>(
    paths: Vec<MailboxPath>,
    limits: Limits,
    threads: Threads,
    work: impl Fn(Fetched) -> (T, usize) + Send + Sync + 'static,
) -> Result<Pool<T>> {
    Ok(Pool::start(Feed::new(Walk::new(paths)?, limits).batches(), threads, move |stored| work(stored.fetch(limits))))
}

pub struct SiftedItem {
    pub source: Source,
    pub mail: State<SiftedMail>,
    /// The bytes that the contents of its files are ranges of.
    pub message: MessageBytes,
}

pub struct ExtractedItem {
    pub source: Source,
    /// As far as it can be read, also for a message that failed.
    pub summary: Summary,
    pub extraction: State<Extraction>,
    /// The bytes that the contents of its files are ranges of.
    pub message: MessageBytes,
}

impl Fetched {
    pub fn sift(self, options: &SiftOptions) -> SiftedItem {
        let Self { source, message, state, .. } = self;
        let mail = state.and_then(|storage| {
            storage.read(|| {
                let mut mail = sift(message.bytes(), options)?;
                storage.add_warnings(&mut mail.warnings);
                Ok(mail)
            })
        });
        SiftedItem { source, mail, message }
    }

    pub fn extract(self, options: &ExtractOptions) -> ExtractedItem {
        let Self { source, message, state, .. } = self;
        let mut extraction = state.and_then(|storage| storage.extract(message.bytes(), options));
        ExtractedItem { source, summary: take_summary(&mut extraction, message.bytes()), extraction, message }
    }
}
