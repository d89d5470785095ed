//! `extractMailbox` and `siftMailbox`: each message becomes a result for JavaScript, on the thread that read it.

use super::{
    feed::Feed,
    pool::{Pool, Threads},
    source::Source,
    stored::{Fetched, State, Storage, take_summary},
    walk::{MailboxPath, Walk},
};
use crate::{
    compat::extractor::{Extraction, Extractor},
    error::Result,
    mail::View,
    options::options,
    packed::{Packed, Packer},
    sift::view::Sift,
};

options! {
    pub struct ReadOptions {
        "threads" => threads: Threads,
    }
}

/// The API whose results a mailbox is read into.
pub enum Reader {
    Extractor(Extractor),
    Sift(Sift),
}

impl Reader {
    /// Starts to read. It fails if a path does not exist.
    pub fn start(self, paths: Vec<MailboxPath>, options: &ReadOptions) -> Result<Pool<Result<Packed>>> {
        let limits = match &self {
            Self::Extractor(extractor) => extractor.limits(),
            Self::Sift(sift) => sift.limits(),
        };
        Ok(Pool::start(Feed::new(Walk::new(paths)?, limits).batches(), options.threads, move |stored| {
            let Fetched { source, message, state, .. } = stored.fetch(limits);
            let message = message.bytes();
            let packed = match &self {
                Self::Extractor(extractor) => extracted_item(extractor, &source, state, message),
                Self::Sift(sift) => sifted_item(sift, &source, state, message),
            };
            let packed = packed.map(|packed| packed.detach_from(message));
            let weight = packed.as_ref().map_or(0, Packed::weight);
            (packed, weight)
        }))
    }
}

fn extracted_item(extractor: &Extractor, source: &Source, state: State<Storage>, message: &[u8]) -> Result<Packed> {
    let mut state = state.and_then(|storage| storage.extract(message, extractor));
    let summary = take_summary(&mut state, message);
    Packed::of(|out: &mut Packer| {
        out.object(|out| {
            out.field("source", source);
            out.field("message", &summary);
            let extraction = if let State::Read(extraction) = &mut state {
                std::mem::take(extraction)
            } else {
                Extraction::default()
            };
            extraction.pack_fields(extractor.shape(), out);
            pack_problem(&state, out);
        });
    })
}

fn sifted_item(sift: &Sift, source: &Source, state: State<Storage>, message: &[u8]) -> Result<Packed> {
    let state = state.and_then(|storage| {
        storage.read(message, sift.limits(), |workspace| {
            let (mut out, mut written) = (Packer::default(), Ok(()));
            out.object(|out| {
                out.field("source", source);
                let add_warnings = |warnings: &mut _| storage.add_warnings(message, warnings);
                written = sift.write_with(workspace, add_warnings, out.key("mail"));
            });
            written.and(out.finish())
        })
    });
    let State::Read(packed) = state else {
        return Packed::of(|out: &mut Packer| {
            out.object(|out| {
                out.field("source", source);
                pack_problem(&state, out);
            });
        });
    };
    Ok(packed)
}

/// An item that failed has an `error`, and one that is no message has `skipped`.
fn pack_problem<T>(state: &State<T>, out: &mut Packer) {
    match state {
        State::Read(_) => {}
        State::Failed(error) => out.field("error", error),
        State::Skipped(why) => out.field("skipped", *why),
    }
}
