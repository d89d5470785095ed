//! `extractMailbox`: each message becomes a result for JavaScript, on the thread that read it.

use super::{
    feed::Feed,
    pool::{Pool, Threads},
    stored::{State, Stored, take_summary},
    walk::{MailboxPath, Walk},
};
use crate::{
    compat::extractor::{Extraction, Extractor},
    error::Result,
    limits::Limits,
    options::options,
    packed::{Packed, Packer},
};

options! {
    pub struct ReadOptions {
        "threads" => threads: Threads,
    }
}

/// Starts to read. It fails if a path does not exist.
pub fn read_extracting(
    paths: Vec<MailboxPath>,
    options: &ReadOptions,
    extractor: Extractor,
) -> Result<Pool<Result<Packed>>> {
    start(paths, options, extractor.options.limits, move |Stored { source, mut bytes, state, .. }| {
        let message = source.message_in(&mut bytes);
        let mut state = state.and_then(|storage| storage.extract(message, &extractor));
        let summary = take_summary(&mut state, message);
        let item = |out: &mut Packer| {
            out.object(|out| {
                out.field("source", &source);
                out.field("message", &summary);
                pack_state(state, out, |extraction: Option<Extraction>, out| {
                    extraction.unwrap_or_default().pack_fields(extractor.shape(), out);
                });
            });
        };
        Ok(Packed::of(item)?.detach_from(message))
    })
}

fn start(
    paths: Vec<MailboxPath>,
    options: &ReadOptions,
    limits: Limits,
    answer: impl Fn(Stored) -> Result<Packed> + Send + Sync + 'static,
) -> Result<Pool<Result<Packed>>> {
    Ok(Pool::start(Feed::new(Walk::new(paths)?, limits).batches(), options.threads, move |stored| {
        let packed = answer(stored);
        let weight = packed.as_ref().map_or(0, Packed::weight);
        (packed, weight)
    }))
}

/// An item that failed has an `error`, and one that is no message has `skipped`.
fn pack_state<T>(state: State<T>, out: &mut Packer, pack_read: impl FnOnce(Option<T>, &mut Packer)) {
    match state {
        State::Read(read) => pack_read(Some(read), out),
        State::Failed(error) => {
            pack_read(None, out);
            out.field("error", &error);
        }
        State::Skipped(why) => out.field("skipped", why),
    }
}
