//! A file that may hold mail, from a folder or from an archive.

use std::{
    fs,
    io::{self, Cursor, ErrorKind, Read},
    path::PathBuf,
    thread,
    time::Duration,
};

use super::source::Source;

pub type ByteStream = Box<dyn Read + Send>;

pub struct CandidateFile {
    pub source: Source,
    /// Its own path, on the disk or in its archive.
    pub path: PathBuf,
    pub content: FileBytes,
    /// If it turns out not to be mail, that is an error rather than a reason to skip it.
    pub is_expected: bool,
}

pub enum FileBytes {
    /// A regular file, and its size.
    File(fs::File, u64),
    /// What can be read only once and in order: a pipe, or a member of an archive.
    Stream(ByteStream),
}

impl FileBytes {
    pub fn stdin() -> Self {
        Self::Stream(Box::new(Stdin))
    }

    /// The size in bytes, or 0 for a stream.
    pub fn size(&self) -> u64 {
        if let Self::File(_, size) = self { *size } else { 0 }
    }

    /// A reader of the whole file, of which `head` was already read. If that read ended in `failure`, so does this.
    pub fn with_head(self, head: Vec<u8>, failure: Option<io::Error>) -> ByteStream {
        let head = Cursor::new(head);
        match self {
            _ if failure.is_some() => Box::new(head.chain(Failing(failure))),
            Self::File(file, _) => Box::new(head.chain(file)),
            Self::Stream(reader) => Box::new(head.chain(reader)),
        }
    }
}

impl Read for FileBytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file, _) => file.read(buffer),
            Self::Stream(reader) => reader.read(buffer),
        }
    }
}

struct Failing(Option<io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

/// Standard input, which a parent process may have left in non-blocking mode.
struct Stdin;

impl Read for Stdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match io::stdin().read(buffer) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => thread::sleep(Duration::from_millis(1)),
                read => return read,
            }
        }
    }
}
