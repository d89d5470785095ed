//! Readers of the formats that wrap files or messages.
//!
//! [`detect`] tells which a file is, and [`input`] turns each form that a message is saved in into the plain message.
//! [`mbox`], [`archive`] and [`smime`] hand back what they hold as it is.
//!
//! [`tnef`], [`msg`] and `pst` all fill the model in `mapi`, which is written out as one standard MIME message, so that
//! there is one way to parse a message. No reader recurses, and none allocates by what a length field claims.

pub mod archive;
mod compound;
mod cursor;
pub mod detect;
pub mod eml;
pub mod file_type;
pub mod input;
pub mod mapi;
pub mod mbox;
pub mod msg;
#[cfg(feature = "paths")]
pub mod pst;
mod rtf;
pub mod smime;
mod tar_header;
#[cfg(test)]
pub mod testing;
pub mod tnef;
mod wrapper;

pub use self::wrapper::{Opened, Unreadable};
