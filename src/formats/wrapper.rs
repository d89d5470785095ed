//! The result of opening a wrapper: a file such as `winmail.dat` that holds a message or other files.

use crate::error::Error;

/// Why a wrapper could not be opened.
#[derive(Debug)]
pub enum Unreadable {
    Encrypted,
    Damaged(String),
    Limit(Error),
}

impl Unreadable {
    pub(super) fn damaged(why: &str) -> Self {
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
    /// What ties TNEF to the message that it was made for (MS-OXTNEF, `PidTagTnefCorrelationKey`).
    pub correlation_key: Option<String>,
}
