//! Compares a file on disk with the content that would be written to it.

use std::{
    fs,
    io::{self, BufRead, BufReader, ErrorKind, Write},
    path::Path,
};

/// Writes a file's content. It gives the same bytes each time that it is called.
pub type WriteContent<'a> = dyn Fn(&mut dyn Write) -> io::Result<()> + 'a;

/// Whether the file has exactly the bytes that `write` writes. False for a link, a folder or an unreadable file.
pub fn holds(path: &Path, write: &WriteContent<'_>) -> bool {
    let compare = || {
        let mut comparison = Comparison::with(path)?;
        write(&mut comparison)?;
        comparison.is_at_end()
    };
    path.symlink_metadata().is_ok_and(|entry| entry.is_file()) && compare().unwrap_or(false)
}

/// A writer that fails at the first byte that differs from the file's.
pub struct Comparison(BufReader<fs::File>);

impl Comparison {
    pub fn with(path: &Path) -> io::Result<Self> {
        Ok(Self(BufReader::with_capacity(64 << 10, fs::File::open(path)?)))
    }

    pub fn is_at_end(&mut self) -> io::Result<bool> {
        self.0.fill_buf().map(<[u8]>::is_empty)
    }
}

impl Write for Comparison {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let stored = self.0.fill_buf()?;
        let length = stored.len().min(bytes.len());
        if stored[..length] != bytes[..length] {
            return Err(ErrorKind::InvalidData.into());
        }
        self.0.consume(length);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_very_same_bytes_count() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("a");
        fs::write(&path, "abc").unwrap();
        let answers = ["abc", "ab", "abcd", "abd", ""].map(|text| holds(&path, &|out| out.write_all(text.as_bytes())));
        assert_eq!(answers, [true, false, false, false, false]);
    }
}
