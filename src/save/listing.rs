//! The names that are taken in a folder.
//!
//! The file system refuses a name that is there, but Linux's does not refuse one in another letter case. So the names
//! have to be listed, and listing a large folder for each file would be slow. A watched listing is kept, and read again
//! only when the folder's time of change is not the one that our own last change left. A change that another
//! program makes in the very moment of one of ours is seen only with its next. No file is overwritten even then.

use std::{
    fs,
    path::Path,
    time::{Duration, SystemTime},
};

use crate::mime::names::TakenNames;

#[derive(Debug)]
pub struct Listing {
    pub names: TakenNames,
    is_watched: bool,
    /// The folder's time of change when `names` was last known to be right.
    known_at: Option<SystemTime>,
}

impl Listing {
    /// Holds only the names that it is told of.
    pub fn unwatched() -> Self {
        Self { names: TakenNames::default(), is_watched: false, known_at: None }
    }

    pub fn watched() -> Self {
        Self { is_watched: true, ..Self::unwatched() }
    }

    /// Brings the names up to date, and runs `change`, which adds or removes entries of `folder`.
    pub fn change<T>(&mut self, folder: &Path, change: impl FnOnce(&mut Self) -> T) -> T {
        if !self.is_watched {
            return change(self);
        }
        if self.known_at.is_none() || changed_at(folder) != self.known_at {
            self.names = TakenNames::default();
            // A drop box may not be listable. The file system still refuses a name that is there.
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                self.names.insert(&entry.file_name().to_string_lossy());
            }
        }
        let result = change(self);
        self.known_at = mark(folder);
        result
    }
}

fn changed_at(folder: &Path) -> Option<SystemTime> {
    fs::metadata(folder).and_then(|metadata| metadata.modified()).ok()
}

/// The clock of a file system ticks only every few milliseconds, so a change just after ours could leave the same
/// time. Setting the time back by a microsecond makes any later change show. Only the folder's owner may do that; for
/// others, a change within the tick is seen with the next one.
fn mark(folder: &Path) -> Option<SystemTime> {
    let earlier = changed_at(folder)?.checked_sub(Duration::from_micros(1))?;
    let _ = fs::File::open(folder).and_then(|folder| folder.set_modified(earlier));
    changed_at(folder)
}
