//! What can be wrong with an archive. It travels inside an `io::Error`, up through the readers that are stacked on it.

use std::{fmt, io};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    CutShort,
    Corrupt,
    /// Reported after all of the member's bytes have been returned.
    WrongChecksum,
    Encrypted,
    UnknownMethod,
}

impl Fault {
    /// The fault inside `error`, or `None` for an error of the operating system.
    pub fn of(error: &io::Error) -> Option<Self> {
        error.get_ref()?.downcast_ref().copied()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::CutShort => "is cut short",
            Self::Corrupt => "is corrupt",
            Self::WrongChecksum => "has a wrong checksum",
            Self::Encrypted => "needs a password",
            Self::UnknownMethod => "is packed by a method that is not read",
        })
    }
}

impl std::error::Error for Fault {}

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        Self::other(fault)
    }
}
