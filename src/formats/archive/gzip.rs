//! gzip (RFC 1952). Streams that follow one another are one file.

use std::io;

use super::{
    fault::Fault,
    inflate::Inflater,
    input::{Input, number},
    member::{Framing, Member},
};

const SIGNATURE: &[u8] = b"\x1f\x8b";
const DEFLATE: u8 = 8;
const HAS_HEADER_CHECKSUM: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;

#[derive(Default)]
pub struct Gzip {
    stage: Stage,
    inflater: Inflater,
    checksum: crc32fast::Hasher,
}

#[derive(Default, PartialEq)]
enum Stage {
    #[default]
    Before,
    Inside,
    After,
}

/// The name of what is in the gzip of that name.
pub fn unpacked_name(name: &str) -> String {
    match name.rsplit_once('.') {
        Some((stem, end)) if end.eq_ignore_ascii_case("gz") || end.eq_ignore_ascii_case("gzip") => stem.to_owned(),
        Some((stem, end)) if end.eq_ignore_ascii_case("tgz") => format!("{stem}.tar"),
        _ => name.to_owned(),
    }
}

impl Framing for Gzip {
    fn next_member(&mut self, input: &mut Input<'_>) -> io::Result<Option<Member>> {
        match self.stage {
            Stage::Before => {
                self.stage = Stage::Inside;
                skip_header(input).map(|()| Some(Member { path: None }))
            }
            Stage::After if !input.peek(1)?.is_empty() => Err(Fault::Corrupt.into()),
            _ => Ok(None),
        }
    }

    fn read(&mut self, input: &mut Input<'_>, output: &mut [u8]) -> io::Result<usize> {
        while self.stage == Stage::Inside {
            if self.inflater.is_done()? {
                self.end_stream(input)?;
                continue;
            }
            let (taken, given) = self.inflater.step(input.need(1)?, output);
            input.consume(taken);
            if given > 0 {
                self.checksum.update(&output[..given]);
                return Ok(given);
            }
        }
        Ok(0)
    }
}

impl Gzip {
    fn end_stream(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        // The length after the checksum adds nothing to it.
        if number(&input.take(8)?[..4]) != u64::from(std::mem::take(&mut self.checksum).finalize()) {
            return Err(Fault::WrongChecksum.into());
        }
        // Tapes pad with zeros, and some senders of DMARC reports add a line end.
        input.skip_while(|byte| matches!(byte, 0 | b'\r' | b'\n'))?;
        if !input.peek(SIGNATURE.len())?.starts_with(SIGNATURE) {
            self.stage = Stage::After;
            return Ok(());
        }
        self.inflater.reset();
        skip_header(input)
    }
}

fn skip_header(input: &mut Input<'_>) -> io::Result<()> {
    let &[_, _, DEFLATE, flags, ..] = input.take(10)? else { return Err(Fault::UnknownMethod.into()) };
    if flags & HAS_EXTRA != 0 {
        let length = number(input.take(2)?);
        input.skip(length)?;
    }
    for _ in 0..(flags & (HAS_NAME | HAS_COMMENT)).count_ones() {
        input.skip_while(|&byte| byte != 0)?;
        input.skip(1)?;
    }
    input.skip(if flags & HAS_HEADER_CHECKSUM == 0 { 0 } else { 2 })
}
