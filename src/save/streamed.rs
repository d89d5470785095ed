//! A file that is too large to hold, and so is written piece by piece.

use std::{
    fs,
    io::{self, BufWriter, ErrorKind, Seek, Write},
    path::{Path, PathBuf},
};

use super::{
    compare::{Comparison, holds},
    flush::{flush, flush_folder, start_flush},
    folder::create_folder,
    temporary::Temporary,
};
use crate::{
    error::{Error, ErrorCode, Result},
    mime::names,
};

const BUFFER_BYTES: usize = 256 << 10;
/// The disk is set to work each time that this much has been written.
const FLUSH_AHEAD_BYTES: usize = 8 << 20;

/// It gets its name in [`Self::finish`], once it is on the disk. Dropping it before that leaves nothing behind.
///
/// A file that has the name already is only compared, and the same bytes are no conflict. So a run can be repeated
/// without knowing whether it was killed before or after its end.
pub struct StreamedFile {
    path: PathBuf,
    target: Target,
    unflushed: usize,
}

enum Target {
    /// The file comes first, since Windows may refuse to remove one that is open.
    New(BufWriter<fs::File>, Temporary),
    Existing(Comparison),
}

impl StreamedFile {
    /// Its folder is created if need be.
    pub fn create(path: &Path) -> Result<Self> {
        let target = match path.symlink_metadata() {
            Ok(entry) if entry.is_file() => Target::Existing(Comparison::with(path).map_err(Error::at(path))?),
            Ok(_) => return Err(name_is_taken(path)),
            Err(_) => {
                create_folder(folder_of(path))?;
                let (temporary, file) = Temporary::create_for(path).map_err(Error::at(path))?;
                Target::New(BufWriter::with_capacity(BUFFER_BYTES, file), temporary)
            }
        };
        Ok(Self { path: path.to_owned(), target, unflushed: 0 })
    }

    pub fn is_new(&self) -> bool {
        matches!(self.target, Target::New(..))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.target {
            Target::New(file, _) => {
                self.unflushed += bytes.len();
                if self.unflushed >= FLUSH_AHEAD_BYTES {
                    start_flush(file.get_ref());
                    self.unflushed = 0;
                }
                file.write_all(bytes).map_err(Error::at(&self.path))
            }
            Target::Existing(comparison) => comparison.write_all(bytes).map_err(|_| name_is_taken(&self.path)),
        }
    }

    /// A new file that `is_incomplete` gets a name that says so, which is returned.
    pub fn finish(self, is_incomplete: bool) -> Result<Option<String>> {
        let Self { path, target, .. } = self;
        let finished = match target {
            Target::New(file, temporary) => {
                let written = file.into_inner().map_err(io::Error::from).map(|file| Written { file, temporary });
                written.and_then(|written| written.name(&path, is_incomplete))
            }
            Target::Existing(mut comparison) => match comparison.is_at_end() {
                Ok(false) => Err(ErrorKind::AlreadyExists.into()),
                other => other.map(|_| None),
            },
        };
        flush_folder(folder_of(&path));
        finished.map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => name_is_taken(&path),
            _ => Error::at(&path)(error),
        })
    }
}

/// It stays open, and so locked, until it has its name. The order of the fields is that of [`Target::New`].
struct Written {
    file: fs::File,
    temporary: Temporary,
}

impl Written {
    fn name(mut self, path: &Path, is_incomplete: bool) -> io::Result<Option<String>> {
        if self.temporary.is_removed() {
            let (temporary, file) = Temporary::create_for(path)?;
            let copy = Self { file, temporary };
            self.copy_to(&mut &copy.file)?;
            self = copy;
        }
        flush(&self.file)?;
        if !is_incomplete {
            return self.link(path).map(|()| None);
        }
        let (marked, mut number) = (names::incomplete(&path.file_name().unwrap_or_default().to_string_lossy()), 1);
        loop {
            let name = names::numbered(&marked, number);
            match self.link(&path.with_file_name(&name)) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                linked => return linked.map(|()| Some(name)),
            }
        }
    }

    /// Another run may have written the same bytes there, which is no conflict.
    fn link(&self, path: &Path) -> io::Result<()> {
        match self.temporary.link_as_new(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && holds(path, &|out| self.copy_to(out)) => Ok(()),
            linked => linked,
        }
    }

    fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        (&self.file).rewind()?;
        io::copy(&mut io::BufReader::with_capacity(BUFFER_BYTES, &self.file), out).map(drop)
    }
}

/// Whether `name` is one that an incomplete [`StreamedFile`] gets in place of `wanted`.
pub fn is_incomplete_copy(name: &str, wanted: &str) -> bool {
    let marked = names::incomplete(wanted);
    let (stem, extension) = names::split_extension(&marked);
    name.starts_with(stem) && name.ends_with(extension)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn name_is_taken(path: &Path) -> Error {
    let message =
        format!("'{}' exists and has other content. Nothing is overwritten, so name a new file", path.display());
    ErrorCode::InvalidArgType.error(message)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(path: &Path, pieces: &[&str]) -> Result<()> {
        let mut file = StreamedFile::create(path)?;
        pieces.iter().try_for_each(|piece| file.write(piece.as_bytes()))?;
        file.finish(false).map(drop)
    }

    #[test]
    fn only_the_same_bytes_may_be_there_already() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("new/a");
        let attempts: [&[&str]; 5] = [&["a", "bc"], &["ab", "c"], &["ab"], &["abc", "d"], &["abd"]];
        assert_eq!(attempts.map(|pieces| write(&path, pieces).is_ok()), [true, true, false, false, false]);
        assert_eq!(fs::read(&path).unwrap(), b"abc");
    }

    #[test]
    fn a_file_that_appears_meanwhile_is_kept() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("a");
        let file = StreamedFile::create(&path).unwrap();
        fs::write(&path, "theirs").unwrap();
        assert!(file.finish(false).is_err());
        assert_eq!((fs::read(&path).unwrap(), fs::read_dir(dir.path()).unwrap().count()), (b"theirs".to_vec(), 1));
    }

    #[test]
    fn a_run_that_is_going_on_is_not_harmed_by_another_even_with_no_locks() {
        for has_locks in [true, false] {
            let dir = tempfile::tempdir().unwrap();
            let (path, count) = (dir.path().join("a"), || fs::read_dir(dir.path()).unwrap().count());
            let mut first = StreamedFile::create(&path).unwrap();
            first.write(b"whole").unwrap();
            if let (Target::New(file, _), false) = (&first.target, has_locks) {
                file.get_ref().unlock().unwrap();
            }
            drop(StreamedFile::create(&path).unwrap());
            assert_eq!(count(), usize::from(has_locks));
            first.finish(false).unwrap();
            assert_eq!((fs::read(&path).unwrap(), count()), (b"whole".to_vec(), 1));
        }
    }

    #[test]
    fn an_incomplete_file_leaves_the_name_free_and_is_kept_once() {
        let dir = tempfile::tempdir().unwrap();
        let names = ["a", "ab", "a"].map(|text| {
            let mut file = StreamedFile::create(&dir.path().join("x.mbox")).unwrap();
            file.write(text.as_bytes()).unwrap();
            file.finish(true).unwrap().unwrap()
        });
        assert_eq!(names, ["x (incomplete).mbox", "x (incomplete) (2).mbox", "x (incomplete).mbox"]);
        assert!(names.iter().all(|name| is_incomplete_copy(name, "x.mbox") && !is_incomplete_copy(name, "x.jsonl")));
    }

    #[test]
    fn what_a_killed_run_left_is_removed_by_the_next_for_that_name() {
        let dir = tempfile::tempdir().unwrap();
        std::mem::forget(Temporary::create_for(&dir.path().join("a")).unwrap().0);
        let other = StreamedFile::create(&dir.path().join("b")).unwrap();
        write(&dir.path().join("a"), &["whole"]).unwrap();
        other.finish(false).unwrap();
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2);
    }
}
