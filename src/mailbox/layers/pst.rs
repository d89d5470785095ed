//! Iterates over the message nodes of an Outlook data file. The pool's workers read the messages themselves.

use std::{
    fs,
    io::{self, Read},
    sync::Arc,
};

use crate::{
    error::{ErrorCode, Result},
    formats::pst::{ListedMessage, MessageListing, PstFile, ReadAt},
    mailbox::{
        candidate::FileBytes,
        source::Source,
        stored::{State, Stored},
    },
};

/// A stream cannot be read by offset. One up to this size is held in memory, which spares unpacking it.
const MAX_HELD_BYTES: u64 = 128 << 20;

pub struct PstLayer {
    file: Arc<PstFile>,
    listing: MessageListing,
    source: Source,
    count: usize,
    has_started: bool,
}

impl PstLayer {
    /// `head` has been read from `content`.
    pub fn open(source: Source, content: FileBytes, mut head: Vec<u8>) -> Result<Self> {
        let bytes: Box<dyn ReadAt> = match content {
            FileBytes::File(file, size) => Box::new(OnDisk::new(file, size)),
            FileBytes::Stream(rest) => {
                rest.take(MAX_HELD_BYTES).read_to_end(&mut head).map_err(|error| source.error(error))?;
                if head.len() as u64 > MAX_HELD_BYTES {
                    let why =
                        "The file is an Outlook data file too large to read from an archive or a pipe: unpack it first";
                    return Err(ErrorCode::MailboxFormat.error(why));
                }
                Box::new(head)
            }
        };
        let file = Arc::new(PstFile::open(bytes)?);
        Ok(Self { listing: MessageListing::new(Arc::clone(&file)), file, source, count: 0, has_started: false })
    }
}

impl Iterator for PstLayer {
    type Item = Stored;

    fn next(&mut self) -> Option<Stored> {
        let is_first = !std::mem::replace(&mut self.has_started, true);
        Some(match self.listing.next() {
            Some(Ok(ListedMessage { node, folder })) => {
                self.count += 1;
                let source =
                    Source { number: Some(self.count), folders: Vec::from_iter(folder), ..self.source.clone() };
                Stored::in_pst(source, Arc::clone(&self.file), node)
            }
            Some(Err(error)) => Stored::failed(self.source.clone(), error),
            None if is_first => Stored::new(self.source.clone(), Vec::new(), State::Skipped("empty")),
            None => return None,
        })
    }
}

/// Only Unix has a portable read at an offset. Elsewhere, threads seek and read under a lock.
struct OnDisk {
    #[cfg(unix)]
    file: fs::File,
    #[cfg(not(unix))]
    file: std::sync::Mutex<fs::File>,
    size: u64,
}

impl OnDisk {
    fn new(file: fs::File, size: u64) -> Self {
        #[cfg(not(unix))]
        let file = std::sync::Mutex::new(file);
        Self { file, size }
    }
}

impl ReadAt for OnDisk {
    fn size(&self) -> u64 {
        self.size
    }

    #[cfg(unix)]
    fn fill(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(&self.file, buffer, offset)
    }

    #[cfg(not(unix))]
    fn fill(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let mut file = self.file.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        io::Seek::seek(&mut *file, io::SeekFrom::Start(offset))?;
        file.read_exact(buffer)
    }
}
