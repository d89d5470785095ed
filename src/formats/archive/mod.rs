//! Reads zip, tar and gzip from front to back, as streams.
//!
//! An [`Archive`] gives its members one after another, and [`open_attached`] takes all the files out of an attachment.
//! `flate2` and `deflate64` inflate, and `flate2` reads gzip's framing. The readers of zip and tar are ours because a
//! truncated zip has no central directory, and its local headers may have no sizes; and because the readers must nest,
//! and be small enough for a browser.

mod attached;
mod document;
mod fault;
mod gzip;
mod inflate;
mod inflate64;
mod input;
mod member;
mod reader;
mod tar;
#[cfg(test)]
mod tests;
mod zip;

pub use self::{attached::open_attached, document::is_document, fault::Fault, gzip::unpacked_name, reader::Archive};
