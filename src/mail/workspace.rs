//! The memory and the budget of one call.

use std::borrow::Cow;

use typed_arena::Arena;

use crate::{
    error::Result,
    limits::{Budget, Limits, Work},
    mime::{content::Content, part::MimePart, transfer::Encoding},
};

/// The input of a call, its budget, and the bytes that were decoded on the way.
pub struct Workspace<'i> {
    pub input: &'i [u8],
    pub budget: Budget,
    decoded: Arena<Vec<u8>>,
}

impl<'i> Workspace<'i> {
    pub fn new(input: &'i [u8], limits: Limits) -> Self {
        Self { input, budget: Budget::new(limits), decoded: Arena::with_capacity(0) }
    }

    /// Makes the bytes last as long as the workspace.
    pub fn keep<'w>(&'w self, bytes: Cow<'w, [u8]>) -> &'w [u8] {
        match bytes {
            Cow::Borrowed(bytes) => bytes,
            Cow::Owned(bytes) => self.keep_owned(bytes),
        }
    }

    pub fn keep_owned(&self, bytes: Vec<u8>) -> &mut [u8] {
        self.decoded.alloc(bytes)
    }

    /// The content of a part for a result. Where it can, it stays in the input, to be decoded straight into a Buffer.
    pub fn content_of(&self, part: &MimePart<'_>) -> Result<Content> {
        let start = part.body.as_ptr().addr().wrapping_sub(self.input.as_ptr().addr());
        let range = (start < self.input.len()).then(|| start..start + part.body.len());
        Ok(match (part.encoding, range) {
            (Encoding::Base64, Some(range)) => Content::Base64(range),
            (Encoding::Identity | Encoding::Unknown, Some(range)) => Content::Verbatim(range),
            _ => {
                self.budget.spend(Work::Scan, part.body.len())?;
                Content::Owned(part.content(&self.budget)?.into_owned())
            }
        })
    }
}
