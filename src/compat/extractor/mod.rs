//! email-attachment-extractor: its filters and the shape of its results, in classic and in smart mode.
//!
//! [`extract`] makes an [`Extraction`], which the mailbox uses too.

pub mod cid;
mod extract;
mod extraction;
pub mod filters;
mod options;
#[cfg(test)]
mod tests;

pub use extract::extract;
pub use extraction::{Extraction, JudgedFile};
pub use options::{ExtractOptions, MinImageSize, Mode};
