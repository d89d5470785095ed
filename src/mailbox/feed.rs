//! Turns paths into stored messages, in order. It runs under the pool's lock, so all other work is left to the workers.

use std::{collections::VecDeque, fs, sync::Arc};

use super::{
    candidate::{CandidateFile, FileBytes},
    layers::{self, Layer, LayerItem, Meter, OpenContext, Opening},
    pool::Batch,
    source::Source,
    stored::{State, Stored},
    walk::{Finding, Found, Walk},
};
use crate::{error::ErrorCode, limits::Limits};

/// Large enough that the cost of handing a batch to a worker is negligible.
const BATCH_BYTES: usize = 256 << 10;
/// The estimated memory overhead of one result.
const ITEM_BYTES: usize = 2 << 10;
/// The assumed size of a message that is not read yet. It may be large, so few go into a batch.
const UNREAD_BYTES: usize = BATCH_BYTES / 4;

pub struct Feed {
    walk: Walk,
    /// The files that are open, each inside the one before it.
    stack: Vec<Layer>,
    max_bytes: usize,
    has_mail: bool,
    /// The archives that were named but hold no mail. An export in several parts has such, so they fail only if the
    /// run ends with no mail at all.
    empty_archives: VecDeque<Source>,
}

impl Feed {
    pub fn new(walk: Walk, limits: Limits) -> Self {
        Self { walk, stack: Vec::new(), max_bytes: limits.max_bytes, has_mail: false, empty_archives: VecDeque::new() }
    }

    pub fn batches(mut self) -> impl Iterator<Item = Batch<Stored>> + Send {
        std::iter::from_fn(move || {
            let mut batch = Batch { items: Vec::new(), weight: 0 };
            while batch.weight < BATCH_BYTES
                && let Some(mut stored) = self.next_stored()
            {
                self.has_mail |= stored.is_mail();
                self.update_archive_progress(&mut stored);
                batch.weight += stored.held_len().unwrap_or(UNREAD_BYTES) + ITEM_BYTES;
                batch.items.push(stored);
            }
            (!batch.items.is_empty()).then_some(batch)
        })
    }

    fn next_stored(&mut self) -> Option<Stored> {
        loop {
            let item = match self.stack.last_mut() {
                Some(layer) => layer.next(),
                None if self.has_mail && !self.empty_archives.is_empty() => return self.next_empty_archive(),
                None => match self.walk.next() {
                    Some(found) => Some(item_of(found)),
                    None => return self.next_empty_archive(),
                },
            };
            let context = OpenContext { depth: self.stack.len(), meter: self.meter(), max_bytes: self.max_bytes };
            match item {
                Some(LayerItem::Message(stored)) => return Some(stored),
                Some(LayerItem::File(candidate)) => match layers::open(candidate, context) {
                    Opening::Item(stored) => return Some(stored),
                    Opening::Layer(layer) => self.stack.push(layer),
                },
                Some(LayerItem::NoMail(source)) => self.empty_archives.push_back(source),
                None => drop(self.stack.pop()),
            }
        }
    }

    fn next_empty_archive(&mut self) -> Option<Stored> {
        const WHAT: &str = "an archive that holds no mail";
        let failed = || State::Failed(ErrorCode::NotEmail.error(format!("The file is {WHAT}")));
        let source = self.empty_archives.pop_front()?;
        Some(Stored::new(source, Vec::new(), if self.has_mail { State::Skipped(WHAT) } else { failed() }))
    }

    fn meter(&self) -> Option<&Arc<Meter>> {
        if let Layer::Archive(outermost) = self.stack.first()? { Some(outermost.meter()) } else { None }
    }

    /// Inside an archive, progress counts compressed bytes. Also records that the archive holds mail.
    fn update_archive_progress(&mut self, stored: &mut Stored) {
        if let Some(meter) = self.meter() {
            stored.input_len = Some(meter.take_progress());
        }
        for layer in &mut self.stack {
            if let Layer::Archive(archive) = layer {
                archive.has_mail |= !stored.is_skipped();
            }
        }
    }
}

fn item_of(Found { input, kind }: Found) -> LayerItem {
    let mut source = Source { path: input.shown.to_string_lossy().into_owned(), ..Source::default() };
    let (size, is_expected) = match kind {
        Ok(Finding::File { size, is_expected, folder, directories }) => {
            source.extend_location(&directories);
            source.folders.extend(folder);
            (size, is_expected)
        }
        Ok(Finding::Skipped(why)) => return LayerItem::Message(Stored::new(source, Vec::new(), State::Skipped(why))),
        Err(error) => return LayerItem::Message(Stored::failed(source, error)),
    };
    let content = match input.path.as_ref().map(fs::File::open) {
        // A pipe has no size.
        Some(Ok(file)) if size == 0 => FileBytes::Stream(Box::new(file)),
        Some(Ok(file)) => FileBytes::File(file, size),
        Some(Err(error)) => return LayerItem::Message(Stored::failed(source.clone(), source.error(error))),
        None => FileBytes::stdin(),
    };
    LayerItem::File(CandidateFile { source, path: input.path.unwrap_or(input.shown), content, is_expected })
}
