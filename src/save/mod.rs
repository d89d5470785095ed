//! The one way to write a file: whole or not at all, and never through a link.
//!
//! A file is written under a temporary name, and then linked or renamed into place. A [`Folder`] chooses the names of
//! files that come from mail. [`replace_file`] is for a path that the caller chose.

mod flush;
mod folder;
mod listing;
mod temporary;

use std::{
    io::{self, BufWriter, Write},
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

pub use folder::{Folder, WhenTaken};
use temporary::Temporary;
pub use temporary::is_temporary;

use crate::error::{Error, Result};

/// How many folders keep their listing between calls.
const KEPT_FOLDERS: usize = 16;

/// The folder of `saveAttachments`, created if need be. Calls on one path share it, and so its listing.
pub fn shared_folder(path: &Path) -> Result<Arc<Folder>> {
    /// The one used last is last.
    static RECENT: Mutex<Vec<Arc<Folder>>> = Mutex::new(Vec::new());
    let folder = {
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        let known = recent.iter().position(|folder| folder.path() == path).map(|place| recent.remove(place));
        if recent.len() == KEPT_FOLDERS {
            recent.remove(0);
        }
        let folder = known.unwrap_or_else(|| Arc::new(Folder::shared(path.to_owned())));
        recent.push(Arc::clone(&folder));
        folder
    };
    folder.create()?;
    Ok(folder)
}

/// Puts what `write` writes at `path`, in place of any file or link that is there. Its folder is created if need be.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let folder = Folder::open(path.parent().unwrap_or(path), WhenTaken::Replace)?;
    let attempt = || {
        let (temporary, file) = Temporary::create(folder.path())?;
        let mut out = BufWriter::with_capacity(64 << 10, file);
        write(&mut out)?;
        out.into_inner()?;
        temporary.rename_over(path)
    };
    attempt().map_err(Error::at(path))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_failed_write_leaves_what_was_there_and_nothing_else() {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join("old.json"), "old").unwrap();
        for name in ["old.json", "new.json"] {
            let fills_disk = |out: &mut dyn Write| out.write_all(b"{").and(Err(io::ErrorKind::StorageFull.into()));
            assert_eq!(replace_file(&dir.path().join(name), fills_disk).unwrap_err().code().as_str(), "ENOSPC");
        }
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
        assert_eq!(fs::read(dir.path().join("old.json")).unwrap(), b"old");
    }
}
