//! Paths to raw messages, in order. This is the one step that threads take turns at, so it does no more than it must.

use std::{
    fs,
    io::{self, Cursor, ErrorKind, Read},
    path::PathBuf,
    thread,
    time::Duration,
};

use super::{
    Failure, Input, Source,
    pool::Batch,
    sniff::{Form, HEAD, sniff},
    stream::MboxStream,
    transcode::Transcoder,
    walk::{Found, Kind, Walk, has_extension},
};
use crate::{
    error::{Error, Limit},
    formats::msg,
    limits::Limits,
};

/// Enough work that handing it over costs little beside it.
const BATCH_BYTES: usize = 256 << 10;
/// About what a result takes, however small its message.
const ITEM_BYTES: usize = 2 << 10;

pub struct Raw {
    pub source: Source,
    /// How much of the input it stands for.
    pub length: u64,
    /// The message, or as much of its start as there is.
    pub bytes: Vec<u8>,
    pub kind: RawKind,
}

pub enum RawKind {
    /// `is_expected` if it is a failure for it to turn out not to be mail.
    File {
        is_expected: bool,
    },
    MboxEntry,
    Failed(Failure),
    Skipped(&'static str),
}

type Reader = Box<dyn Read + Send>;

pub struct Feed {
    walk: Walk,
    max_bytes: usize,
    mbox: Option<OpenMbox>,
}

struct OpenMbox {
    stream: MboxStream<Reader>,
    shown: PathBuf,
    count: usize,
    is_converted: bool,
}

impl Feed {
    pub fn new(walk: Walk, limits: Limits) -> Self {
        Self { walk, max_bytes: limits.max_bytes, mbox: None }
    }

    pub fn batches(mut self) -> impl Iterator<Item = Batch<Raw>> + Send {
        std::iter::from_fn(move || {
            let mut batch = Batch { items: Vec::new(), weight: 0 };
            while batch.weight < BATCH_BYTES
                && let Some(raw) = self.next_raw()
            {
                batch.weight += raw.bytes.len() + ITEM_BYTES;
                batch.items.push(raw);
            }
            (!batch.items.is_empty()).then_some(batch)
        })
    }

    fn next_raw(&mut self) -> Option<Raw> {
        loop {
            if let Some(raw) = self.next_in_mbox() {
                return Some(raw);
            }
            let Found { input, kind } = self.walk.next()?;
            let (length, read) = match kind {
                Ok(Kind::File { size, is_expected }) => {
                    (size, self.open(&input, size, is_expected).map_err(Error::at(&input.shown)))
                }
                Ok(Kind::Skipped(why)) => (0, Ok(Some((RawKind::Skipped(why), Vec::new())))),
                Err(error) => (0, Err(error)),
            };
            if let Some((kind, bytes)) = read.unwrap_or_else(|error| Some((RawKind::Failed(error.into()), Vec::new())))
            {
                let source = Source { path: input.shown.to_string_lossy().into_owned(), ..Source::default() };
                return Some(Raw { source, length: length.max(bytes.len() as u64), bytes, kind });
            }
        }
    }

    fn next_in_mbox(&mut self) -> Option<Raw> {
        let mut mbox = self.mbox.take()?;
        mbox.count += 1;
        let mut source =
            Source { path: mbox.shown.to_string_lossy().into_owned(), number: Some(mbox.count), offset: None };
        let entry = match mbox.stream.next_entry().map_err(Error::at(&mbox.shown)) {
            Ok(entry) => entry?,
            Err(error) => {
                let message = format!("{error}; the rest of this mailbox was not read");
                let kind = RawKind::Failed(Failure { code: error.code().as_str(), message });
                return Some(Raw { source, length: 0, bytes: Vec::new(), kind });
            }
        };
        source.offset = (!mbox.is_converted).then_some(entry.offset);
        self.mbox = Some(mbox);
        let kind = if entry.is_too_large { self.too_large() } else { RawKind::MboxEntry };
        Some(Raw { source, length: entry.length, bytes: entry.bytes, kind })
    }

    /// `None` for an mbox, whose messages come next.
    fn open(&mut self, input: &Input, size: u64, is_expected: bool) -> io::Result<Option<(RawKind, Vec<u8>)>> {
        let mut reader: Reader = match &input.path {
            Some(path) => Box::new(fs::File::open(path)?),
            None => Box::new(Stdin),
        };
        let mut bytes = Vec::with_capacity(size.min(HEAD as u64) as usize + 1);
        reader.by_ref().take(HEAD as u64).read_to_end(&mut bytes)?;
        let failed = |code, what| RawKind::Failed(Failure { code, message: format!("The file is {what}") });
        let kind = match sniff(&bytes) {
            Form::Mbox => return self.open_mbox(input, bytes, reader),
            // One that has lost its first separator.
            Form::Message if has_extension(&input.shown, &["mbox", "mbx"]) && !msg::is_compound_file(&bytes) => {
                return self.open_mbox(input, bytes, reader);
            }
            Form::Message if size > self.max_bytes as u64 => return Ok(Some((self.too_large(), bytes))),
            Form::Message => {
                if bytes.len() == HEAD {
                    bytes.try_reserve_exact((size as usize).saturating_sub(HEAD) + 1)?;
                    reader.take(self.max_bytes as u64).read_to_end(&mut bytes)?;
                }
                return Ok(Some((RawKind::File { is_expected }, bytes)));
            }
            Form::Empty if has_extension(&input.shown, &["eml", "emlx", "msg"]) => failed(NOT_EMAIL, "empty"),
            Form::Empty => RawKind::Skipped("empty"),
            Form::Housekeeping => RawKind::Skipped("an index or system file"),
            Form::Unreadable(what) => failed("ERR_MAILBOX_FORMAT", what),
            Form::Other(what) if is_expected => failed(NOT_EMAIL, what),
            Form::Other(what) => RawKind::Skipped(what),
        };
        Ok(Some((kind, Vec::new())))
    }

    fn open_mbox<T>(&mut self, input: &Input, head: Vec<u8>, rest: Reader) -> io::Result<Option<T>> {
        let transcoder = Transcoder::for_file(&head);
        let is_converted = transcoder.is_some();
        let file = Cursor::new(head).chain(rest);
        let reader: Reader = match transcoder {
            Some(transcoder) => Box::new(transcoder.reading(file)),
            None => Box::new(file),
        };
        let stream = MboxStream::new(reader, self.max_bytes);
        self.mbox = Some(OpenMbox { stream, shown: input.shown.clone(), count: 0, is_converted });
        Ok(None)
    }

    fn too_large(&self) -> RawKind {
        RawKind::Failed(Error::Limit(Limit::Bytes, self.max_bytes).into())
    }
}

const NOT_EMAIL: &str = "ERR_NOT_EMAIL";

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
