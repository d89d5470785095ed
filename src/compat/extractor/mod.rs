//! email-attachment-extractor: its filters and the shape of its results, in classic and in smart mode.
//!
//! An [`Extractor`] holds the options of one call. It makes an [`Extraction`], which the mailbox uses too.

pub mod cid;
mod extract;
mod extraction;
pub mod filters;
mod options;
#[cfg(test)]
mod tests;

pub use extract::Extractor;
pub use extraction::{Extraction, JudgedFile};
pub use options::{LiveLists, Mode, Options};
