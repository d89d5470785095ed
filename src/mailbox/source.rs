//! Where a message came from.

use std::{
    io,
    path::{Component, Path},
};

use super::folders::has_extension;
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
    /// The directories between the input and the message, and the name of its mbox, with a `/` after each.
    pub location: String,
    /// What its folder is probably called in the mail reader, where that may differ from `folders`.
    pub folder_alias: Option<String>,
}

impl Source {
    /// What the filters on folders go by. A location is only a guess at a folder, so it names no output.
    pub fn folders_to_match(&self) -> Vec<String> {
        match self.folders.is_empty() {
            true => vec![self.location.clone()],
            false => self.folders.iter().chain(&self.folder_alias).cloned().collect(),
        }
    }

    /// Adds the names in `path`, without the marks by which `.Junk` and `Junk.mbox` are mail folders.
    pub fn extend_location(&mut self, path: &Path) {
        for component in path.components().filter(|component| matches!(component, Component::Normal(_))) {
            let name = Path::new(&component);
            let name = if has_extension(name, &["mbox", "mbx"]) { name.with_extension("") } else { name.to_owned() };
            self.location.extend([name.to_string_lossy().trim_start_matches('.'), "/"]);
        }
    }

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
