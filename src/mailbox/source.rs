//! Where a message came from.

use std::io;

use crate::{
    error::{Error, ErrorCode},
    formats::archive::Fault,
};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Source {
    pub path: String,
    /// Its path in each zip or tar around it, the outermost first.
    pub inside: Vec<String>,
    /// In an mbox or an Outlook data file, counted from 1.
    pub number: Option<usize>,
    /// In an mbox that needed no conversion, that of the separator line.
    pub offset: Option<u64>,
    /// Each is a path of names with `/` between them.
    pub folders: Vec<String>,
}

impl Source {
    /// For an error in reading from here, which may be that of an archive around it.
    pub fn error(&self, error: io::Error) -> Error {
        match Fault::of(&error) {
            Some(fault @ (Fault::Encrypted | Fault::UnknownMethod)) => {
                ErrorCode::MailboxFormat.error(format!("The archive {fault}: unpack it first"))
            }
            Some(fault) => ErrorCode::MailDamaged.error(format!("The archive {fault}")),
            None => Error::at(&self.path)(error),
        }
    }
}
