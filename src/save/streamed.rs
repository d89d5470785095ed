//! A file that is too large to hold, and so is written piece by piece.

use std::{
    fs,
    io::{self, BufWriter, ErrorKind, Write},
    path::{Path, PathBuf},
};

use super::{
    compare::Comparison,
    flush::{flush, flush_folder},
    folder::create_folder,
    temporary::Temporary,
};
use crate::error::{Error, ErrorCode, Result};

/// It gets its name in [`Self::finish`], once it is on the disk. Dropping it before that leaves nothing behind.
///
/// A file that has the name already is only compared, and the same bytes are no conflict. So a run can be repeated
/// without knowing whether it was killed before or after its end.
pub struct StreamedFile {
    path: PathBuf,
    target: Target,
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
                Target::New(BufWriter::with_capacity(256 << 10, file), temporary)
            }
        };
        Ok(Self { path: path.to_owned(), target })
    }

    pub fn is_new(&self) -> bool {
        matches!(self.target, Target::New(..))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.target {
            Target::New(file, _) => file.write_all(bytes).map_err(Error::at(&self.path)),
            Target::Existing(comparison) => comparison.write_all(bytes).map_err(|_| name_is_taken(&self.path)),
        }
    }

    pub fn finish(self) -> Result<()> {
        let Self { path, target } = self;
        let finished = match target {
            Target::New(file, temporary) => {
                let file = file.into_inner().map_err(io::Error::from);
                file.and_then(|file| flush(&file)).and_then(|()| temporary.link_as_new(&path))
            }
            Target::Existing(mut comparison) => match comparison.is_at_end() {
                Ok(false) => Err(ErrorKind::AlreadyExists.into()),
                other => other.map(drop),
            },
        };
        flush_folder(folder_of(&path));
        finished.map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => name_is_taken(&path),
            _ => Error::at(&path)(error),
        })
    }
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
        file.finish()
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
        assert!(file.finish().is_err());
        assert_eq!((fs::read(&path).unwrap(), fs::read_dir(dir.path()).unwrap().count()), (b"theirs".to_vec(), 1));
    }

    #[test]
    fn what_a_killed_run_left_is_removed_by_the_next_for_that_name() {
        let dir = tempfile::tempdir().unwrap();
        std::mem::forget(StreamedFile::create(&dir.path().join("a")).unwrap());
        let other = StreamedFile::create(&dir.path().join("b")).unwrap();
        write(&dir.path().join("a"), &["whole"]).unwrap();
        other.finish().unwrap();
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2);
    }
}
