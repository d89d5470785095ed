//! The one way to write files: inside a folder, under portable names, and each whole or not at all.
//!
//! A file is written under a temporary name that nothing else has, and then linked or renamed into place. Neither step
//! follows a symbolic link at the final name.

use std::{
    fs,
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

use crate::{
    error::{Error, Result},
    mime::names::{self, Taken},
};

/// How the name of a file starts until it is whole.
pub const TEMPORARY_PREFIX: &str = ".mailsift-";

const MAX_REWRITES: usize = 8;

/// Whether `name` is that of a file that is not whole yet. Such a file may be removed at any time.
pub fn is_temporary(name: &str) -> bool {
    let digits = name.strip_prefix(TEMPORARY_PREFIX).and_then(|rest| rest.strip_suffix(".tmp"));
    digits.is_some_and(|digits| digits.len() == 16 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// What to do about a name that was in the folder before it was opened. Files of one [`Folder`] never share a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WhenTaken {
    /// Use `name (2)`, `name (3)` and so on.
    Number,
    /// Replace the file or link. A folder stays, and the name is numbered.
    Replace,
    /// As `Number`, but a file that another process has just written with the same name and content counts as ours.
    NumberUnlessSame,
}

#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    when_taken: WhenTaken,
    taken: Taken,
    /// Whether each file reaches the disk before it gets its name, so that it is whole after a power cut too.
    pub durable: bool,
}

impl Folder {
    /// Creates the folder if need be.
    pub fn open(path: impl Into<PathBuf>, when_taken: WhenTaken) -> Result<Self> {
        let mut folder = Self::unlisted(path, when_taken);
        folder.create()?;
        if when_taken != WhenTaken::Replace {
            // A drop box may not be listable. The link still refuses a name that is there.
            for entry in fs::read_dir(&folder.path).into_iter().flatten().flatten() {
                folder.reserve(&entry.file_name().to_string_lossy());
            }
        }
        Ok(folder)
    }

    /// Touches no disk. The caller creates the folder, and reserves the names that are in it.
    pub fn unlisted(path: impl Into<PathBuf>, when_taken: WhenTaken) -> Self {
        Self { path: path.into(), when_taken, taken: Taken::default(), durable: false }
    }

    pub fn create(&self) -> Result<()> {
        fs::create_dir_all(&self.path).map_err(Error::at(&self.path))
    }

    /// Keeps `name` from being used by [`Self::write`].
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name);
    }

    /// Takes the name that [`Self::write`] would give, and writes nothing.
    pub fn claim(&mut self, name: &str) -> String {
        let name = names::portable(name);
        loop {
            let candidate = self.taken.claim(&name);
            if self.when_taken != WhenTaken::Replace
                || !self.path.join(&candidate).symlink_metadata().is_ok_and(|entry| entry.is_dir())
            {
                return candidate;
            }
        }
    }

    /// Returns the name that the file got.
    pub fn write(&mut self, name: &str, content: &[u8]) -> Result<String> {
        let name = names::portable(name);
        let mut temporary = self.write_temporary(content).map_err(Error::at(self.path.join(&name)))?;
        let mut candidate = self.taken.claim(&name);
        let mut rewrites = 0;
        loop {
            let path = self.path.join(&candidate);
            let placed = match self.when_taken {
                WhenTaken::Number | WhenTaken::NumberUnlessSame => link_new(&temporary.0, &path),
                WhenTaken::Replace if path.symlink_metadata().is_ok_and(|entry| entry.is_dir()) => {
                    Err(ErrorKind::AlreadyExists.into())
                }
                WhenTaken::Replace => fs::rename(&temporary.0, &path),
            };
            match placed {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    if self.when_taken == WhenTaken::NumberUnlessSame && holds(&path, content) {
                        return Ok(candidate);
                    }
                    candidate = self.taken.claim(&name);
                }
                // Another process took the temporary file for one that a killed run had left.
                Err(error) if error.kind() == ErrorKind::NotFound && rewrites < MAX_REWRITES => {
                    rewrites += 1;
                    temporary = self.write_temporary(content).map_err(Error::at(path))?;
                }
                placed => return placed.map(|()| candidate).map_err(Error::at(path)),
            }
        }
    }

    /// Makes the new names last through a power cut, where the system can.
    pub fn sync(&self) {
        let _ = fs::File::open(&self.path).and_then(|folder| folder.sync_all());
    }

    fn write_temporary(&self, content: &[u8]) -> io::Result<Temporary> {
        let path = self.path.join(format!("{TEMPORARY_PREFIX}{:016x}.tmp", RandomState::new().hash_one(0)));
        let mut file = fs::File::create_new(&path)?;
        let temporary = Temporary(path);
        file.write_all(content)?;
        if self.durable {
            file.sync_data()?;
        }
        Ok(temporary)
    }
}

struct Temporary(PathBuf);

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

fn holds(path: &Path, content: &[u8]) -> bool {
    path.symlink_metadata().is_ok_and(|entry| entry.is_file() && entry.len() == content.len() as u64)
        && fs::read(path).is_ok_and(|found| found == content)
}

/// Fails with `AlreadyExists` if anything is at `to`.
fn link_new(from: &Path, to: &Path) -> io::Result<()> {
    match fs::hard_link(from, to) {
        // FAT and some network drives have no links. There the check and the rename are two steps.
        Err(error) if error.kind() != ErrorKind::AlreadyExists => match to.symlink_metadata() {
            Ok(_) => Err(ErrorKind::AlreadyExists.into()),
            Err(_) => fs::rename(from, to),
        },
        linked => linked,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_appears_later_is_not_overwritten() {
        let dir = tempfile::tempdir().unwrap();
        let mut folder = Folder::open(dir.path(), WhenTaken::Number).unwrap();
        fs::write(dir.path().join("a.txt"), "theirs").unwrap();
        assert_eq!(folder.write("a.txt", b"ours").unwrap(), "a (2).txt");
        assert_eq!(fs::read(dir.path().join("a.txt")).unwrap(), b"theirs");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2);
    }

    #[test]
    fn two_writers_of_the_same_file_share_it() {
        let dir = tempfile::tempdir().unwrap();
        let [mut one, mut two] = [(); 2].map(|()| Folder::open(dir.path(), WhenTaken::NumberUnlessSame).unwrap());
        assert_eq!([one.write("a", b"same").unwrap(), two.write("a", b"same").unwrap()], ["a", "a"]);
        assert_eq!([one.write("b", b"mine").unwrap(), two.write("b", b"your").unwrap()], ["b", "b (2)"]);
    }

    #[test]
    fn only_our_own_names_are_temporary() {
        let dir = tempfile::tempdir().unwrap();
        let temporary = Folder::unlisted(dir.path(), WhenTaken::Number).write_temporary(b"").unwrap();
        assert!(is_temporary(temporary.0.file_name().unwrap().to_str().unwrap()));
        assert!(!is_temporary(".mailsift-notes.tmp"));
    }

    #[test]
    fn replacing_spares_folders_and_files_of_the_same_run() {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join("a"), "old").unwrap();
        fs::create_dir(dir.path().join("b")).unwrap();
        let mut folder = Folder::open(dir.path(), WhenTaken::Replace).unwrap();
        let written =
            [("a", "1"), ("A", "2"), ("b", "3")].map(|(name, text)| folder.write(name, text.as_bytes()).unwrap());
        assert_eq!(written, ["a", "A (2)", "b (2)"]);
        assert_eq!(fs::read(dir.path().join("a")).unwrap(), b"1");
    }
}
