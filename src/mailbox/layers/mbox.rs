//! Iterates over the messages of an mbox.

use crate::{
    error::{Error, Limit},
    formats::archive::Fault,
    mailbox::{
        candidate::ByteStream,
        source::Source,
        stored::{State, Storage, Stored},
        stream::MboxStream,
        transcode::Transcoder,
    },
};

pub struct MboxLayer {
    stream: MboxStream<ByteStream>,
    source: Source,
    max_bytes: usize,
    count: usize,
    is_converted: bool,
    is_in_thunderbird: bool,
}

impl MboxLayer {
    pub fn new(source: Source, file: ByteStream, transcoder: Option<Transcoder>, max_bytes: usize) -> Self {
        let is_converted = transcoder.is_some();
        let reader = match transcoder {
            Some(transcoder) => transcoder.wrap(file),
            None => file,
        };
        Self {
            stream: MboxStream::new(reader, max_bytes),
            source,
            max_bytes,
            count: 0,
            is_converted,
            is_in_thunderbird: false,
        }
    }

    /// Says whether it is known to be a folder in a Thunderbird profile.
    pub fn in_thunderbird(self, is_in_thunderbird: bool) -> Self {
        Self { is_in_thunderbird, ..self }
    }

    fn failure(&self, error: std::io::Error) -> Error {
        let loss = match Fault::of(&error) {
            Some(Fault::WrongChecksum) => "what was read from this mailbox may be damaged",
            _ => "the rest of this mailbox was not read",
        };
        let error = self.source.error(error);
        error.code().error(format!("{error}; {loss}"))
    }
}

impl Iterator for MboxLayer {
    type Item = Stored;

    fn next(&mut self) -> Option<Stored> {
        let entry = match self.stream.next_entry() {
            Ok(entry) => entry?,
            Err(error) => return Some(Stored::failed(self.source.clone(), self.failure(error))),
        };
        self.count += 1;
        let offset = (!self.is_converted).then_some(entry.offset);
        let state = match entry.cut_by {
            Some(error) => State::Failed(self.failure(error)),
            None if entry.is_too_large => State::Failed(Error::Limit(Limit::Bytes, self.max_bytes)),
            None => State::Read(Storage::MboxEntry { is_in_doubt: entry.is_in_doubt }),
        };
        let source = Source { number: Some(self.count), offset, ..self.source.clone() };
        Some(Stored::in_mbox(source, entry.length, entry.bytes, state, self.is_in_thunderbird))
    }
}
