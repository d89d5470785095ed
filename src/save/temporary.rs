//! A file that is not whole yet, under a name that nothing else has.

use std::{
    fs,
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

const PREFIX: &str = ".mailsift-";
const SUFFIX: &str = ".tmp";

/// Whether `name` is that of a temporary file. A run that finds one removes it, as a killed run has left it.
pub fn is_temporary(name: &str) -> bool {
    let digits = name.strip_prefix(PREFIX).and_then(|rest| rest.strip_suffix(SUFFIX));
    digits.is_some_and(|digits| digits.len() == 16 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// Dropping it removes the temporary name. Neither way of placing it follows a link at the final name.
pub struct Temporary(PathBuf);

impl Temporary {
    pub fn create(folder: &Path) -> io::Result<(Self, fs::File)> {
        let path = folder.join(format!("{PREFIX}{:016x}{SUFFIX}", RandomState::new().hash_one(0)));
        fs::File::create_new(&path).map(|file| (Self(path), file))
    }

    /// Fails with `AlreadyExists` if anything is at `path`.
    pub fn link_as_new(&self, path: &Path) -> io::Result<()> {
        match fs::hard_link(&self.0, path) {
            // FAT and some network drives have no links. There the check and the rename are two steps.
            Err(error) if error.kind() != ErrorKind::AlreadyExists => match path.symlink_metadata() {
                Ok(_) => Err(ErrorKind::AlreadyExists.into()),
                Err(_) => self.rename_over(path),
            },
            linked => linked,
        }
    }

    pub fn rename_over(&self, path: &Path) -> io::Result<()> {
        fs::rename(&self.0, path)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
