//! The files that hold others. The feed keeps a stack of them, such as a zip, a gzip in it and an mbox in that.

mod archive;
mod mbox;
mod open;
mod pst;

pub use archive::{LayerItem, Meter};
pub use open::{Layer, OpenContext, Opening, open};
