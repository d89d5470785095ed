//! The names that are taken in a folder.
//!
//! The file system refuses a name that is there, but Linux's does not refuse one in another letter case. So the names
//! have to be listed, and listing a large folder for each file would be slow. A watched listing is kept, and read again
//! only when the folder's mtime differs from what our own last change left. If another program changes the folder at
//! the same instant as we do, that goes unnoticed until its next change. No file is overwritten even then.

use std::{
    fs,
    path::Path,
    time::{Duration, SystemTime},
};

use super::flush::open_folder;
use crate::mime::names::TakenNames;

#[derive(Debug)]
pub struct FolderListing {
    pub names: TakenNames,
    is_watched: bool,
    /// The folder's mtime when `names` was last up to date.
    known_mtime: Option<SystemTime>,
}

impl FolderListing {
    /// Never reads the folder: it holds only the names that are inserted.
    pub fn unwatched() -> Self {
        Self { names: TakenNames::default(), is_watched: false, known_mtime: None }
    }

    pub fn watched() -> Self {
        Self { is_watched: true, ..Self::unwatched() }
    }

    /// Brings the names up to date, and runs `change`, which adds or removes entries of `folder`.
    pub fn change<T>(&mut self, folder: &Path, change: impl FnOnce(&mut Self) -> T) -> T {
        if !self.is_watched {
            return change(self);
        }
        if self.known_mtime.is_none() || mtime(folder) != self.known_mtime {
            self.names = TakenNames::default();
            // A drop box may not be listable. The file system still refuses a name that is there.
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                self.names.insert(&entry.file_name().to_string_lossy());
            }
        }
        let result = change(self);
        self.known_mtime = backdate_mtime(folder);
        result
    }
}

fn mtime(folder: &Path) -> Option<SystemTime> {
    fs::metadata(folder).and_then(|metadata| metadata.modified()).ok()
}

/// The clock of a file system ticks only every few milliseconds, so a change just after ours could leave the same
/// time. Setting the time back by a microsecond makes any later change show. Only the folder's owner may do that; for
/// others, a change within the tick is seen with the next one.
fn backdate_mtime(folder: &Path) -> Option<SystemTime> {
    let earlier = mtime(folder)?.checked_sub(Duration::from_micros(1))?;
    let _ = open_folder(folder).and_then(|folder| folder.set_modified(earlier));
    mtime(folder)
}
