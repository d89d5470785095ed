//! A file that may hold mail, from a folder or from an archive.

use std::{
    fs,
    io::{self, Cursor, ErrorKind, Read},
    path::PathBuf,
    thread,
    time::Duration,
};

use super::source::Source;

pub type Reader = Box<dyn Read + Send>;

pub struct Candidate {
    pub source: Source,
    /// Its own path, on the disk or in its archive.
    pub path: PathBuf,
    pub content: Content,
    /// It is a failure for it to turn out not to be mail.
    pub is_expected: bool,
}

pub enum Content {
    /// A regular file, and its size.
    File(fs::File, u64),
    /// What can be read only once and in order: a pipe, or a member of an archive.
    Stream(Reader),
}

impl Content {
    pub fn stdin() -> Self {
        Self::Stream(Box::new(Stdin))
    }

    /// 0 if it is not known.
    pub fn size(&self) -> u64 {
        if let Self::File(_, size) = self { *size } else { 0 }
    }

    /// All of it again, after `head` was read from it. If that read ended in `failure`, so does this.
    pub fn after(self, head: Vec<u8>, failure: Option<io::Error>) -> Reader {
        let head = Cursor::new(head);
        match self {
            _ if failure.is_some() => Box::new(head.chain(Failing(failure))),
            Self::File(file, _) => Box::new(head.chain(file)),
            Self::Stream(reader) => Box::new(head.chain(reader)),
        }
    }
}

impl Read for Content {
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
