//! gzip (RFC 1952). Streams that follow one another are one file.
//!
//! `flate2` reads each stream's header and checks its trailer. Its `MultiGzDecoder` does not serve, because it fails at
//! padding after a stream, and reports a wrong checksum like any other corruption.

use std::io;

use super::{
    fault::Fault,
    inflate::Inflater,
    input::ArchiveInput,
    member::{Member, MemberFraming},
};

const SIGNATURE: &[u8] = b"\x1f\x8b";

pub struct Gzip {
    stage: Stage,
    inflater: Inflater,
}

impl Default for Gzip {
    fn default() -> Self {
        Self { stage: Stage::Before, inflater: Inflater::gzip() }
    }
}

#[derive(PartialEq)]
enum Stage {
    Before,
    Inside,
    After,
}

/// The name of the file inside the gzip `name`: `a.xml` for `a.xml.gz`, and `a.tar` for `a.tgz`.
pub fn unpacked_name(name: &str) -> String {
    match name.rsplit_once('.') {
        Some((stem, end)) if end.eq_ignore_ascii_case("gz") || end.eq_ignore_ascii_case("gzip") => stem.to_owned(),
        Some((stem, end)) if end.eq_ignore_ascii_case("tgz") => format!("{stem}.tar"),
        _ => name.to_owned(),
    }
}

impl MemberFraming for Gzip {
    fn next_member(&mut self, input: &mut ArchiveInput<'_>) -> io::Result<Option<Member>> {
        match self.stage {
            Stage::Before => {
                self.stage = Stage::Inside;
                Ok(Some(Member { path: None }))
            }
            Stage::After if !input.peek(1)?.is_empty() => Err(Fault::Corrupt.into()),
            _ => Ok(None),
        }
    }

    fn read(&mut self, input: &mut ArchiveInput<'_>, output: &mut [u8]) -> io::Result<usize> {
        while self.stage == Stage::Inside {
            if self.inflater.is_done()? {
                self.end_stream(input)?;
                continue;
            }
            let (taken, given) = self.inflater.step(input.need(1)?, output);
            input.consume(taken);
            if given > 0 {
                return Ok(given);
            }
        }
        Ok(0)
    }
}

impl Gzip {
    fn end_stream(&mut self, input: &mut ArchiveInput<'_>) -> io::Result<()> {
        // Tapes pad with zeros, and some senders of DMARC reports add a line end.
        input.skip_while(|byte| matches!(byte, 0 | b'\r' | b'\n'))?;
        if input.peek(SIGNATURE.len())?.starts_with(SIGNATURE) {
            self.inflater = Inflater::gzip();
        } else {
            self.stage = Stage::After;
        }
        Ok(())
    }
}
