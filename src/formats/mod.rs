//! Readers of the formats that wrap files or messages.
//!
//! [`tnef`] and [`msg`] both fill the model in `mapi`, which is written out as one standard MIME message, so that
//! there is one way to parse a message. No reader recurses, and none allocates by what a length field claims.

mod compound;
mod cursor;
pub mod input;
mod mapi;
pub mod mbox;
pub mod msg;
mod rtf;
pub mod smime;
#[cfg(test)]
pub mod testing;
pub mod tnef;

use crate::error::Error;

/// Why a wrapper gave nothing.
#[derive(Debug)]
pub enum Unreadable {
    Encrypted,
    Damaged(String),
    Limit(Error),
}

impl Unreadable {
    fn damaged(why: &str) -> Self {
        Self::Damaged(why.to_owned())
    }
}

impl From<Error> for Unreadable {
    fn from(error: Error) -> Self {
        Self::Limit(error)
    }
}

/// An Outlook item as a MIME message.
#[derive(Debug)]
pub struct Opened {
    /// Already counted by `Budget::add_unwrapped`. Its parts are not counted yet.
    pub mime: Vec<u8>,
    /// What could not be read. A file may be missing, so the wrapper itself is worth keeping.
    pub damage: Option<String>,
}
