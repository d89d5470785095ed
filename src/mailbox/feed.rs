//! Paths to stored messages, in order. This is the one step that threads take turns at, so it does no more than it must.

use std::{
    fs,
    io::{self, Cursor, ErrorKind, Read},
    path::PathBuf,
    thread,
    time::Duration,
};

use super::{
    classify::{FileKind, HEAD, classify},
    pool::Batch,
    stored::{Source, State, Storage, Stored},
    stream::MboxStream,
    transcode::Transcoder,
    walk::{Finding, Found, MailboxPath, Walk, has_extension},
};
use crate::{
    error::{Error, ErrorCode, Limit},
    formats::detect::{Format, detect},
    limits::Limits,
};

/// Enough work that handing it over costs little beside it.
const BATCH_BYTES: usize = 256 << 10;
/// About what a result takes, however small its message.
const ITEM_BYTES: usize = 2 << 10;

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

    pub fn batches(mut self) -> impl Iterator<Item = Batch<Stored>> + Send {
        std::iter::from_fn(move || {
            let mut batch = Batch { items: Vec::new(), weight: 0 };
            while batch.weight < BATCH_BYTES
                && let Some(stored) = self.next_stored()
            {
                batch.weight += stored.bytes.len() + ITEM_BYTES;
                batch.items.push(stored);
            }
            (!batch.items.is_empty()).then_some(batch)
        })
    }

    fn next_stored(&mut self) -> Option<Stored> {
        loop {
            if let Some(stored) = self.next_in_mbox() {
                return Some(stored);
            }
            let Found { input, kind } = self.walk.next()?;
            let (length, read) = match kind {
                Ok(Finding::File { size, is_expected }) => {
                    (size, self.open(&input, size, is_expected).map_err(Error::at(&input.shown)))
                }
                Ok(Finding::Skipped(why)) => (0, Ok(Some((State::Skipped(why), Vec::new())))),
                Err(error) => (0, Err(error)),
            };
            if let Some((state, bytes)) = read.unwrap_or_else(|error| Some((State::Failed(error), Vec::new()))) {
                let source = Source { path: input.shown.to_string_lossy().into_owned(), ..Source::default() };
                return Some(Stored { source, input_len: length.max(bytes.len() as u64), bytes, state });
            }
        }
    }

    fn next_in_mbox(&mut self) -> Option<Stored> {
        let mut mbox = self.mbox.take()?;
        mbox.count += 1;
        let mut source =
            Source { path: mbox.shown.to_string_lossy().into_owned(), number: Some(mbox.count), offset: None };
        let entry = match mbox.stream.next_entry().map_err(Error::at(&mbox.shown)) {
            Ok(entry) => entry?,
            Err(error) => {
                let message = format!("{error}; the rest of this mailbox was not read");
                let state = State::Failed(error.code().error(message));
                return Some(Stored { source, input_len: 0, bytes: Vec::new(), state });
            }
        };
        source.offset = (!mbox.is_converted).then_some(entry.offset);
        self.mbox = Some(mbox);
        let state = if entry.is_too_large {
            self.too_large()
        } else {
            State::Read(Storage::MboxEntry { may_hold_another: entry.may_hold_another })
        };
        Some(Stored { source, input_len: entry.length, bytes: entry.bytes, state })
    }

    /// `None` for an mbox, whose messages come next.
    fn open(
        &mut self,
        input: &MailboxPath,
        size: u64,
        is_expected: bool,
    ) -> io::Result<Option<(State<Storage>, Vec<u8>)>> {
        let mut reader: Reader = match &input.path {
            Some(path) => Box::new(fs::File::open(path)?),
            None => Box::new(Stdin),
        };
        let mut bytes = Vec::with_capacity(size.min(HEAD as u64) as usize + 1);
        reader.by_ref().take(HEAD as u64).read_to_end(&mut bytes)?;
        let failed = |code: ErrorCode, what| State::Failed(code.error(format!("The file is {what}")));
        let state = match classify(&bytes) {
            FileKind::Mbox => return self.open_mbox(input, bytes, reader),
            // One that has lost its first separator.
            FileKind::Message
                if has_extension(&input.shown, &["mbox", "mbx"]) && detect(&bytes) != Format::CompoundFile =>
            {
                return self.open_mbox(input, bytes, reader);
            }
            FileKind::Message if size > self.max_bytes as u64 => return Ok(Some((self.too_large(), bytes))),
            FileKind::Message => {
                if bytes.len() == HEAD {
                    bytes.try_reserve_exact((size as usize).saturating_sub(HEAD) + 1)?;
                    reader.take(self.max_bytes as u64).read_to_end(&mut bytes)?;
                }
                return Ok(Some((State::Read(Storage::File { is_expected }), bytes)));
            }
            FileKind::Empty if has_extension(&input.shown, &["eml", "emlx", "msg"]) => {
                failed(ErrorCode::NotEmail, "empty")
            }
            FileKind::Empty => State::Skipped("empty"),
            FileKind::Housekeeping => State::Skipped("an index or system file"),
            FileKind::Unreadable(what) => failed(ErrorCode::MailboxFormat, what),
            FileKind::Other(what) if is_expected => failed(ErrorCode::NotEmail, what),
            FileKind::Other(what) => State::Skipped(what),
        };
        Ok(Some((state, Vec::new())))
    }

    fn open_mbox<T>(&mut self, input: &MailboxPath, head: Vec<u8>, rest: Reader) -> io::Result<Option<T>> {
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

    fn too_large(&self) -> State<Storage> {
        State::Failed(Error::Limit(Limit::Bytes, self.max_bytes))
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
