//! A buffered reader of an archive's bytes, with lookahead.

use std::io::{self, ErrorKind, Read};

use super::fault::Fault;

/// More than the longest field of a zip.
const BUFFER_BYTES: usize = 65 << 10;

pub struct ArchiveInput<'r> {
    reader: Box<dyn Read + Send + 'r>,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    /// It has failed, or ended too soon. That has been reported, and nothing after it can be read.
    pub is_broken: bool,
}

impl<'r> ArchiveInput<'r> {
    pub fn new(reader: Box<dyn Read + Send + 'r>) -> Self {
        Self { reader, buffer: vec![0; BUFFER_BYTES].into(), start: 0, end: 0, is_broken: false }
    }

    /// The next bytes: at least `least` of them, unless the input ends first.
    pub fn peek(&mut self, least: usize) -> io::Result<&[u8]> {
        while self.end - self.start < least {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    self.is_broken = true;
                    return Err(error);
                }
            }
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// As [`Self::peek`], but an early end is a fault.
    pub fn need(&mut self, least: usize) -> io::Result<&[u8]> {
        if self.peek(least)?.len() < least {
            self.is_broken = true;
            return Err(Fault::CutShort.into());
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// Advances past bytes that have been peeked.
    pub fn consume(&mut self, count: usize) {
        self.start += count;
    }

    pub fn take(&mut self, count: usize) -> io::Result<&[u8]> {
        self.need(count)?;
        self.consume(count);
        Ok(&self.buffer[self.start - count..self.start])
    }

    /// Peeks at up to `most` bytes. The result is empty only if `most` is 0.
    pub fn up_to(&mut self, most: u64) -> io::Result<&[u8]> {
        let bytes = self.need(most.min(1) as usize)?;
        Ok(&bytes[..most.min(bytes.len() as u64) as usize])
    }

    pub fn skip(&mut self, mut count: u64) -> io::Result<()> {
        while count > 0 {
            let step = self.up_to(count)?.len();
            self.consume(step);
            count -= step as u64;
        }
        Ok(())
    }

    /// Skips bytes while they match, or until the input ends.
    pub fn skip_while(&mut self, is_skipped: fn(&u8) -> bool) -> io::Result<()> {
        loop {
            match self.peek(1)?.iter().take_while(|byte| is_skipped(byte)).count() {
                0 => return Ok(()),
                count => self.consume(count),
            }
        }
    }
}

/// The little-endian number in a field of up to eight bytes.
pub fn number(field: &[u8]) -> u64 {
    field.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}
