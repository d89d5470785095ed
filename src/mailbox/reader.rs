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
    error::{Result, catch_panic},
    formats::eml,
    limits::{Budget, Limits},
    mail::Summary,
    mime::content::Content,
    segments::Latest,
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
    /// The MIME message, if it was asked for and the message was read.
    pub raw: Option<Content>,
    /// The bytes that the contents of its files are ranges of.
    pub message: MessageBytes,
}

pub struct ExtractedItem {
    pub source: Source,
    /// As far as it can be read, also for a message that failed.
    pub summary: Summary,
    pub extraction: State<Extraction>,
    /// Only for `mailsift explain`.
    pub latest: Option<Latest>,
    /// The bytes that the contents of its files are ranges of.
    pub message: MessageBytes,
}

impl Fetched {
    pub fn sift(self, options: &SiftOptions, wants_raw: bool) -> SiftedItem {
        let Self { source, message, state, .. } = self;
        let mut raw = None;
        let mail = state.and_then(|storage| {
            storage.read(|| {
                let mut mail = sift(message.bytes(), options)?;
                storage.add_warnings(&mut mail.warnings);
                if wants_raw {
                    let plain = eml::plain_message(message.bytes(), &Budget::new(options.limits))?;
                    raw = Some(eml::content_of(plain.bytes, message.bytes()));
                }
                Ok(mail)
            })
        });
        SiftedItem { source, mail, raw, message }
    }

    pub fn extract(self, options: &ExtractOptions) -> ExtractedItem {
        let Self { source, message, state, .. } = self;
        let mut extraction = state.and_then(|storage| storage.extract(message.bytes(), options));
        let summary = take_summary(&mut extraction, message.bytes());
        ExtractedItem { source, summary, extraction, latest: None, message }
    }

    /// The verdicts of either mode, and the new text as `sift` gives it.
    pub fn explain(self, options: &ExtractOptions) -> ExtractedItem {
        let item = self.extract(options);
        let options = SiftOptions { latest: true, limits: options.limits, ..SiftOptions::default() };
        let latest = catch_panic(|| sift(item.message.bytes(), &options)).ok().and_then(|mail| mail.latest);
        ExtractedItem { latest, ..item }
    }
}
