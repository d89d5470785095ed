//! The HTML of the body, which is decoded once and tokenized once for the picture rules and `latest` together.

use std::cell::Cell;

use crate::{
    mail::{Leaf, WholeBody},
    segments::{Conversation, PageReader},
};

#[derive(Default)]
pub struct OwnPage<'b> {
    /// `None` for a caller who has no use for the body.
    body: Option<&'b WholeBody>,
    /// Where the picture rules stopped reading, and what they learnt from the headers.
    started: Cell<Option<(PageReader<'b>, Conversation)>>,
}

impl<'b> OwnPage<'b> {
    pub fn of(body: &'b WholeBody) -> Self {
        Self { body: Some(body), started: Cell::new(None) }
    }

    /// The HTML of the body and the length of `leaf` in it, if it starts with that part.
    pub(super) fn starting_with(&self, leaf: &Leaf) -> Option<(&'b str, usize)> {
        let first = self.body?.first_page.filter(|first| (first.message, first.part) == (leaf.message, leaf.part))?;
        Some((self.body?.html.as_deref()?, first.length))
    }

    pub(super) fn keep(&self, reader: PageReader<'b>, conversation: Conversation) {
        self.started.set(Some((reader, conversation)));
    }

    pub(super) fn into_started(self) -> Option<(PageReader<'b>, Conversation)> {
        self.started.into_inner()
    }
}
