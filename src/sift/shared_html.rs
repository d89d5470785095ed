//! The HTML of the body, which is decoded once and tokenized once for the picture rules and `latest` together.
//!
//! `sift` lends it to the picture rules. Their reader stops after the last picture, and `uses` leaves it here with `keep`.
//! `latest` then takes it with `into_started`, and reads on. A `Cell` lets the layers between pass a shared reference.

use std::cell::Cell;

use crate::{
    mail::{Leaf, WholeBody},
    segments::{Conversation, HtmlReader},
};

#[derive(Default)]
pub struct SharedHtml<'b> {
    /// `None` for a caller who has no use for the body.
    body: Option<&'b WholeBody>,
    /// Where the picture rules stopped reading, and what they learnt from the headers.
    started: Cell<Option<(HtmlReader<'b>, Conversation)>>,
}

impl<'b> SharedHtml<'b> {
    pub fn of(body: &'b WholeBody) -> Self {
        Self { body: Some(body), started: Cell::new(None) }
    }

    /// The HTML of the body, if it is this part alone. In a longer one, an unclosed element would reach into the next part.
    pub(super) fn html_of(&self, leaf: &Leaf) -> Option<&'b str> {
        let first =
            self.body?.first_html_part.filter(|first| (first.message, first.part) == (leaf.message, leaf.part))?;
        self.body?.html.as_deref().filter(|html| html.len() == first.length)
    }

    pub(super) fn keep(&self, reader: HtmlReader<'b>, conversation: Conversation) {
        self.started.set(Some((reader, conversation)));
    }

    pub(super) fn into_started(self) -> Option<(HtmlReader<'b>, Conversation)> {
        self.started.into_inner()
    }
}
