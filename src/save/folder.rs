//! A folder that files are written into, under portable names that no two of them share.

use std::{
    fs,
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::{
    compare::holds,
    flush::{flush, flush_file, flush_folder},
    listing::FolderListing,
    temporary::Temporary,
};
use crate::{
    error::{Error, Result},
    mime::names,
};

/// How many times a write is retried because another process removed the temporary file.
const MAX_REWRITES: usize = 8;

/// What to do about a name that was in the folder before it was opened. Files of one [`Folder`] never share a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WhenTaken {
    /// Use `name (2)`, `name (3)` and so on.
    Number,
    /// As `Number`, but a file that another process has just written with the same name and content counts as ours.
    NumberUnlessSame,
}

/// Several threads may write into one at once.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    when_taken: WhenTaken,
    listing: Mutex<FolderListing>,
    /// Each file reaches the disk before it gets its name, so that it is whole after a power cut too.
    is_durable: bool,
}

impl Folder {
    /// Does no I/O. The caller passes the names of existing files to [`Self::reserve`].
    pub fn at(path: impl Into<PathBuf>, when_taken: WhenTaken) -> Self {
        Self { path: path.into(), when_taken, listing: Mutex::new(FolderListing::unwatched()), is_durable: false }
    }

    /// A folder that other processes write to as well. Its listing is refreshed, and its files are flushed to disk.
    pub(super) fn shared(path: PathBuf) -> Self {
        Self { listing: Mutex::new(FolderListing::watched()), is_durable: true, ..Self::at(path, WhenTaken::Number) }
    }

    /// Whether each file is flushed to disk before it gets its name.
    pub fn durable_if(self, is_durable: bool) -> Self {
        Self { is_durable, ..self }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn create(&self) -> Result<()> {
        create_folder(&self.path)
    }

    /// Keeps `name` from being used by [`Self::write`]. False if it was taken already.
    pub fn reserve(&self, name: &str) -> bool {
        self.listing().names.insert(name)
    }

    /// Reserves and returns the name that [`Self::write`] would use, without writing.
    pub fn claim(&self, name: &str) -> String {
        self.listing().names.claim(&names::portable(name))
    }

    /// Returns the name that the file got.
    pub fn write(&self, name: &str, content: &[u8]) -> Result<String> {
        let name = names::portable(name);
        let (mut candidate, mut rewrites) = (None, 0);
        loop {
            let linked = self.write_temporary(content).and_then(|temporary| {
                let mut listing = self.listing();
                listing.change(&self.path, |listing| {
                    self.link_under_free_name(temporary, listing, &name, &mut candidate, content)
                })
            });
            match linked {
                // Another process took the temporary file for one that a killed run had left.
                Err(error) if error.kind() == ErrorKind::NotFound && rewrites < MAX_REWRITES => rewrites += 1,
                linked => return linked.map_err(Error::at(self.path.join(candidate.unwrap_or(name)))),
            }
        }
    }

    /// Flushes the folder's entries to disk, where the system supports that.
    pub fn sync(&self) {
        flush_folder(&self.path);
    }

    fn listing(&self) -> MutexGuard<'_, FolderListing> {
        self.listing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write_temporary(&self, content: &[u8]) -> io::Result<Temporary> {
        let (temporary, mut file) = self.listing().change(&self.path, |_| Temporary::create(&self.path))?;
        file.write_all(content)?;
        if self.is_durable {
            flush(&file)?;
        }
        Ok(temporary)
    }

    /// Links the file as `name`, or as `name (2)` and so on. `candidate` is the name that a retry resumes with.
    fn link_under_free_name(
        &self,
        temporary: Temporary,
        listing: &mut FolderListing,
        name: &str,
        candidate: &mut Option<String>,
        content: &[u8],
    ) -> io::Result<String> {
        loop {
            let tried = candidate.get_or_insert_with(|| listing.names.claim(name)).clone();
            let path = self.path.join(&tried);
            match temporary.link_as_new(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    if self.when_taken == WhenTaken::NumberUnlessSame && holds(&path, &|out| out.write_all(content)) {
                        return if self.is_durable { flush_file(&path).map(|()| tried) } else { Ok(tried) };
                    }
                    *candidate = None;
                }
                linked => return linked.map(|()| tried),
            }
        }
    }
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| {
        // Making a folder under a broken link says only that something is there. Looking at it says what is wrong.
        let cause = fs::metadata(path).err().filter(|cause| cause.kind() != ErrorKind::NotFound);
        Error::at(path)(cause.unwrap_or(error))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::save::is_temporary;

    #[test]
    fn a_file_that_appears_later_is_not_overwritten() {
        let dir = tempfile::tempdir().unwrap();
        let folder = Folder::at(dir.path(), WhenTaken::Number);
        fs::write(dir.path().join("a.txt"), "theirs").unwrap();
        assert_eq!(folder.write("a.txt", b"ours").unwrap(), "a (2).txt");
        assert_eq!(fs::read(dir.path().join("a.txt")).unwrap(), b"theirs");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2);
    }

    #[test]
    fn two_writers_of_the_same_file_share_it() {
        let dir = tempfile::tempdir().unwrap();
        let [one, two] = [(); 2].map(|()| Folder::at(dir.path(), WhenTaken::NumberUnlessSame));
        assert_eq!([one.write("a", b"same").unwrap(), two.write("a", b"same").unwrap()], ["a", "a"]);
        assert_eq!([one.write("b", b"mine").unwrap(), two.write("b", b"your").unwrap()], ["b", "b (2)"]);
    }

    #[test]
    fn no_saved_file_has_the_name_of_a_temporary_one() {
        let dir = tempfile::tempdir().unwrap();
        let folder = Folder::at(dir.path(), WhenTaken::Number);
        let _temporary = folder.write_temporary(b"").unwrap();
        let name = fs::read_dir(dir.path()).unwrap().next().unwrap().unwrap().file_name().into_string().unwrap();
        assert!(is_temporary(&name) && !is_temporary(".mailsift-notes.tmp"));
        assert!(!is_temporary(&folder.write(&format!("{name}. "), b"").unwrap()));
    }

    #[test]
    fn a_shared_folder_sees_what_others_add_and_remove() {
        let dir = tempfile::tempdir().unwrap();
        let folder = Folder::shared(dir.path().to_owned());
        for round in 0..50 {
            assert_eq!(folder.write(&format!("a{round}"), b"").unwrap(), format!("a{round}"));
            fs::write(dir.path().join(format!("B{round}")), "").unwrap();
            assert_eq!(folder.write(&format!("b{round}"), b"").unwrap(), format!("b{round} (2)"));
            fs::remove_file(dir.path().join(format!("a{round}"))).unwrap();
            assert_eq!(folder.write(&format!("a{round}"), b"").unwrap(), format!("a{round}"));
        }
    }
}
