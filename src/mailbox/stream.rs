//! Splits an mbox of any size into messages, with one of them in memory at a time.

use std::io::{self, Read};

use super::classify::HEAD;
use crate::{
    formats::{
        archive::Fault,
        mbox::{LOOKAHEAD, Scanner},
    },
    memory::{map_pages, reserve_own_mapping},
    mime::bom,
};

const CHUNK: usize = 256 << 10;

pub struct StreamedEntry {
    pub offset: u64,
    pub length: u64,
    /// With its separator, and still quoted. Only the start of a message that is too large.
    pub bytes: Vec<u8>,
    pub is_too_large: bool,
    pub is_in_doubt: bool,
    /// The read error that truncated or damaged this message.
    pub cut_by: Option<io::Error>,
}

pub struct MboxStream<R> {
    reader: R,
    max_bytes: usize,
    chunk: usize,
    scanner: Scanner,
    buffer: Vec<u8>,
    /// Where the next message starts, in `buffer` and in the file.
    start: usize,
    offset: u64,
    is_at_eof: bool,
    /// A read error, deferred until the complete messages before it have been returned.
    failure: Option<io::Error>,
}

impl<R: Read> MboxStream<R> {
    pub fn new(reader: R, max_bytes: usize) -> Self {
        let (scanner, buffer) = Default::default();
        Self { reader, max_bytes, chunk: CHUNK, scanner, buffer, start: 0, offset: 0, is_at_eof: false, failure: None }
    }

    pub fn next_entry(&mut self) -> io::Result<Option<StreamedEntry>> {
        let is_first = self.offset == 0;
        if is_first {
            self.skip_padding();
        }
        let offset = self.offset;
        let mut head = None;
        let length = loop {
            let rest = &self.buffer[self.start..];
            match self.scanner.next_message(rest, self.is_at_eof) {
                Some(length) => break length,
                None if self.is_at_eof && rest.is_empty() => return self.failure.take().map_or(Ok(None), Err),
                None if self.is_at_eof => break rest.len(),
                None => {}
            }
            // The separator is no part of the message. The extractor applies the exact limit.
            if head.is_some() || self.scanner.position() > self.max_bytes.saturating_add(LOOKAHEAD) {
                head.get_or_insert_with(|| rest[..self.scanner.position().min(HEAD)].to_vec());
                let count = self.scanner.discard_start();
                self.advance(count);
            }
            self.fill();
        };
        // An archive's checksum fails only after the last byte, so it does not truncate the last message. But where
        // there is only one, that is the one which is damaged.
        let is_last = self.start + length == self.buffer.len();
        let cut_by =
            self.failure.take_if(|error| is_last && (is_first || Fault::of(error) != Some(Fault::WrongChecksum)));
        let is_too_large = head.is_some();
        let bytes = match head {
            Some(head) => {
                self.advance(length);
                self.buffer.shrink_to(2 * CHUNK);
                head
            }
            None => self.take(length),
        };
        Ok(Some(StreamedEntry {
            offset,
            length: self.offset - offset,
            bytes,
            is_too_large,
            is_in_doubt: self.scanner.take_doubt(),
            cut_by,
        }))
    }

    fn skip_padding(&mut self) {
        self.fill();
        let rest = bom::strip_utf8(&self.buffer[self.start..]);
        self.advance(self.buffer.len() - self.start - rest.trim_ascii_start().len());
    }

    fn advance(&mut self, count: usize) {
        self.start += count;
        self.offset += count as u64;
    }

    fn take(&mut self, length: usize) -> Vec<u8> {
        self.advance(length);
        // A large message keeps the buffer, so that only what follows it is copied.
        if self.start == length && length > self.chunk.max(self.buffer.len() - length) {
            let rest = self.buffer.split_off(length);
            self.start = 0;
            return std::mem::replace(&mut self.buffer, rest);
        }
        self.buffer[self.start - length..self.start].to_vec()
    }

    fn fill(&mut self) {
        if !self.is_at_eof
            && let Err(error) = self.try_fill()
        {
            (self.failure, self.is_at_eof) = (Some(error), true);
        }
    }

    fn try_fill(&mut self) -> io::Result<()> {
        self.buffer.drain(..self.start);
        self.start = 0;
        // Otherwise each thread's heap would keep the memory of the largest message that it has read.
        if self.buffer.len() >= 4 * CHUNK {
            reserve_own_mapping(&mut self.buffer)?;
        }
        self.buffer.try_reserve(self.chunk + 1)?;
        map_pages(self.buffer.spare_capacity_mut());
        self.is_at_eof = self.reader.by_ref().take(self.chunk as u64).read_to_end(&mut self.buffer)? < self.chunk;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{formats::mbox, limits::Budget, testing::seeded};

    const START: &str = "From a@x Mon Mar  3 09:30:00 2025\nSubject: s\n";

    fn entries(mbox: &str, max_bytes: usize, chunk: usize) -> Vec<StreamedEntry> {
        let mut stream = MboxStream { chunk, ..MboxStream::new(mbox.as_bytes(), max_bytes) };
        std::iter::from_fn(|| stream.next_entry().unwrap()).collect()
    }

    #[test]
    fn a_message_past_the_limit_is_passed_over() {
        let large = format!("{START}\n{}", "line\n".repeat(50_000));
        let found = entries(&format!("{START}\n{large}{START}\nlast\n"), 1000, 3000);
        assert_eq!(found.iter().map(|entry| entry.is_too_large).collect::<Vec<_>>(), [false, true, false]);
        assert!(found[1].bytes.starts_with(START.as_bytes()) && found[1].bytes.len() < 10_000);
        assert_eq!(found[1].length, large.len() as u64);
        assert_eq!(found[2].bytes, format!("{START}\nlast\n").as_bytes());
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_size_of_reads_changes_nothing(pieces in prop::collection::vec(0..11usize, 0..60), chunk in 1..9000usize) {
            let filler = "text\n".repeat(700);
            let multipart = format!("{START}Content-Type: multipart/mixed; boundary=b\n\n");
            let choices = [START, &multipart, "\n", "--b\n", "--b--\n", "From me\n", ">From you\n", &filler, "From: b@x\nTo: a@x\n", "see ", "\x01\x01\x01\x01\n"];
            let mbox = pieces.iter().fold(START.to_owned(), |mbox, &piece| mbox + choices[piece]);
            let found = entries(&mbox, usize::MAX, chunk);
            let whole = mbox::entries(mbox.as_bytes(), &Budget::new(Default::default())).unwrap();
            prop_assert!(found.iter().map(|entry| &entry.bytes[..]).eq(whole.map(|entry| entry.bytes)));
            prop_assert!(found.iter().all(|entry| mbox.as_bytes()[entry.offset as usize..].starts_with(&entry.bytes)));
        }
    }
}
