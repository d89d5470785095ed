//! A temporary file with a unique name, which gets its real name once it is completely written.

use std::{
    fs,
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

const PREFIX: &str = ".mailsift-";
const SUFFIX: &str = ".tmp";
/// Of a file that takes long to write, and that other runs therefore leave alone.
const STREAMED_SUFFIX: &str = ".part";

/// Whether `name` is that of a temporary file. A run that finds one removes it, as a killed run has left it.
pub fn is_temporary(name: &str) -> bool {
    has_form(name, SUFFIX)
}

/// Whether `name` is that of any file that a run has not finished.
pub fn is_unfinished(name: &str) -> bool {
    is_temporary(name) || has_form(name, STREAMED_SUFFIX)
}

fn has_form(name: &str, suffix: &str) -> bool {
    let digits = name.strip_prefix(PREFIX).and_then(|rest| rest.strip_suffix(suffix));
    digits.is_some_and(|digits| digits.len() == 16 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// Dropping it removes the temporary name. Neither linking nor renaming follows a symbolic link at the target.
pub struct Temporary(PathBuf);

impl Temporary {
    pub fn create(folder: &Path) -> io::Result<(Self, fs::File)> {
        let path = folder.join(format!("{PREFIX}{:016x}{SUFFIX}", RandomState::new().hash_one(0)));
        fs::File::create_new(&path).map(|file| (Self(path), file))
    }

    /// One beside `target`, whose name starts with a checksum of the target's. Any that an earlier run left for the
    /// same target is removed, as it may be what fills the disk. The file is locked for as long as it is open, which tells
    /// it from those. Where the system has no locks it may be removed too, so see [`Self::is_removed`].
    pub fn create_for(target: &Path) -> io::Result<(Self, fs::File)> {
        let checksum = crc32fast::hash(target.file_name().unwrap_or_default().as_encoded_bytes());
        let start = format!("{PREFIX}{checksum:08x}");
        for entry in target.parent().into_iter().flat_map(fs::read_dir).flatten().flatten() {
            let is_for_target =
                entry.file_name().to_str().is_some_and(|name| name.starts_with(&start) && is_unfinished(name));
            if is_for_target && !is_locked(&entry.path()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        let path =
            target.with_file_name(format!("{start}{:08x}{STREAMED_SUFFIX}", RandomState::new().hash_one(0) as u32));
        let file = fs::File::create_new(&path)?;
        let _ = file.try_lock();
        Ok((Self(path), file))
    }

    /// Whether another run took it for a killed run's. A handle that is open still has the bytes.
    pub fn is_removed(&self) -> bool {
        self.0.try_exists().is_ok_and(|exists| !exists)
    }

    /// Fails with `AlreadyExists` if anything is at `path`.
    pub fn link_as_new(&self, path: &Path) -> io::Result<()> {
        match fs::hard_link(&self.0, path) {
            // FAT and some network drives have no hard links.
            Err(error) if error.kind() != ErrorKind::AlreadyExists => self.rename_as_new(path),
            linked => linked,
        }
    }

    /// A rename replaces what is there, so the name is first taken with an empty file, which only one process can create.
    fn rename_as_new(&self, path: &Path) -> io::Result<()> {
        fs::File::create_new(path)?;
        self.rename_over(path).inspect_err(|_| drop(fs::remove_file(path)))
    }

    pub fn rename_over(&self, path: &Path) -> io::Result<()> {
        fs::rename(&self.0, path)
    }
}

/// NFS locks only through a handle for writing.
fn is_locked(path: &Path) -> bool {
    let is_held = |file: fs::File| matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock));
    path.is_file() && fs::File::options().write(true).open(path).is_ok_and(is_held)
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

#[cfg(test)]
mod tests {
    use std::{io::Write, sync::Barrier, thread};

    use super::*;

    #[test]
    fn without_hard_links_only_one_writer_gets_a_name() {
        let dir = tempfile::tempdir().unwrap();
        for round in 0..50 {
            let (path, barrier) = (dir.path().join(round.to_string()), Barrier::new(4));
            let race = |byte: u8| {
                let (temporary, mut file) = Temporary::create(dir.path()).unwrap();
                file.write_all(&[byte]).unwrap();
                drop(file);
                barrier.wait();
                temporary.rename_as_new(&path).ok().map(|()| byte)
            };
            let winners: Vec<_> = thread::scope(|scope| {
                let writers = [0, 1, 2, 3].map(|byte| scope.spawn(move || race(byte)));
                writers.into_iter().filter_map(|writer| writer.join().unwrap()).collect()
            });
            assert_eq!(fs::read(&path).unwrap(), winners);
        }
    }
}
