//! The one way to write a file: atomically, and never through a symbolic link.
//!
//! A file is written under a temporary name, and then linked or renamed into place. A [`Folder`] chooses the names of
//! files that come from mail. [`create_files`], [`replace_file`] and [`StreamedFile`] are for paths that are fixed.

mod compare;
mod flush;
mod folder;
mod listing;
mod streamed;
mod temporary;

use std::{
    fs,
    io::{self, BufWriter, ErrorKind, Write},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

pub use compare::WriteContent;
use compare::holds;
pub use flush::{flush, flush_file, flush_folder};
pub use folder::{Folder, WhenTaken, create_folder};
pub use streamed::{StreamedFile, is_incomplete_copy};
use temporary::Temporary;
pub use temporary::{is_temporary, is_unfinished};

use crate::error::{Error, Result};

/// How many folders keep their listing between calls.
const CACHED_FOLDERS: usize = 16;

/// The folder of `saveAttachments`, created if need be. Calls on one path share it, and so its listing.
pub fn shared_folder(path: &Path) -> Result<Arc<Folder>> {
    /// An LRU cache, with the most recently used folder last.
    static RECENT: Mutex<Vec<Arc<Folder>>> = Mutex::new(Vec::new());
    let folder = {
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        let known = recent.iter().position(|folder| folder.path() == path).map(|index| recent.remove(index));
        if recent.len() == CACHED_FOLDERS {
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
    write_beside(path, write)?.rename_over(path).map_err(Error::at(path))
}

/// Writes every file or none. A path that is taken by other bytes is an `EEXIST`; the same bytes are no conflict.
pub fn create_files(files: &[(PathBuf, Box<WriteContent<'_>>)]) -> Result<()> {
    let taken = || io::Error::new(ErrorKind::AlreadyExists, "the name is taken by other content");
    let mut missing = Vec::new();
    for (path, write) in files {
        if path.symlink_metadata().is_err() {
            missing.push((path, write));
        } else if !holds(path, write) {
            return Err(Error::at(path)(taken()));
        }
    }
    let temporaries = missing.iter().map(|(path, write)| write_beside(path, write)).collect::<Result<Vec<_>>>()?;
    let mut created = Vec::new();
    for (temporary, (path, write)) in temporaries.iter().zip(missing) {
        match temporary.link_as_new(path) {
            Ok(()) => created.push(path),
            // Another process has taken the name since it was checked.
            Err(error) if error.kind() == ErrorKind::AlreadyExists && holds(path, write) => {}
            Err(error) => {
                created.into_iter().for_each(|path| drop(fs::remove_file(path)));
                return Err(Error::at(path)(error));
            }
        }
    }
    Ok(())
}

/// Writes a temporary file in the folder of `path`, which is created if need be.
fn write_beside(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Temporary> {
    let folder = path.parent().unwrap_or(path);
    create_folder(folder)?;
    let attempt = || {
        let (temporary, file) = Temporary::create(folder)?;
        let mut out = BufWriter::with_capacity(64 << 10, file);
        write(&mut out)?;
        out.into_inner()?;
        Ok(temporary)
    };
    attempt().map_err(Error::at(path))
}

#[cfg(test)]
mod tests {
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
