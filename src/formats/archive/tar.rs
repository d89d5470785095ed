//! tar: version 7, POSIX's ustar and pax, and GNU's long names, large sizes and labels.

use std::io;

use super::{
    fault::Fault,
    input::ArchiveInput,
    member::{Member, MemberFraming, copy},
};
use crate::{
    formats::tar_header::{BLOCK, TarHeader, until_nul},
    mime::charset,
};

/// The limit for a GNU long name, or for the pax records of one member.
const MAX_EXTENDED_HEADER_BYTES: u64 = 1 << 20;

#[derive(Default)]
pub struct Tar {
    /// Bytes of the member that are still to come, and then of padding.
    left: u64,
    padding: u64,
    /// A sparse file is stored as a map and its data regions, and is only skipped.
    is_sparse: bool,
}

/// Values from the pax and GNU extended headers before a member, which override its own header.
#[derive(Default)]
struct Overrides {
    path: Option<Vec<u8>>,
    size: Option<u64>,
    is_sparse: bool,
}

impl MemberFraming for Tar {
    fn next_member(&mut self, input: &mut ArchiveInput<'_>) -> io::Result<Option<Member>> {
        let mut overrides = Overrides::default();
        loop {
            input.skip(self.left)?;
            input.skip(self.padding)?;
            let Some(TarHeader { kind, path, size, mut has_more_map }) = next_header(input)? else { return Ok(None) };
            while has_more_map {
                has_more_map = input.take(BLOCK)?[504] != 0;
            }
            self.left = match kind {
                b'L' | b'K' | b'x' | b'X' | b'g' => size,
                // Links, devices, folders and pipes have no content, whatever their size.
                b'1'..=b'6' => 0,
                _ => overrides.size.unwrap_or(size),
            };
            self.padding = self.left.wrapping_neg() % BLOCK as u64;
            match kind {
                b'L' => overrides.path = Some(until_nul(&self.read_extended_header(input)?).to_vec()),
                b'x' | b'X' => overrides.add_pax(&self.read_extended_header(input)?).ok_or(Fault::Corrupt)?,
                b'K' | b'g' => {}
                b'1'..=b'6' | b'D' | b'V' => overrides = Overrides::default(),
                // Version 7 has no type for a folder.
                _ if overrides.path.as_ref().unwrap_or(&path).ends_with(b"/") => overrides = Overrides::default(),
                _ => {
                    self.is_sparse = kind == b'S' || overrides.is_sparse;
                    return Ok(Some(Member { path: Some(charset::decode(None, overrides.path.unwrap_or(path))) }));
                }
            }
        }
    }

    fn read(&mut self, input: &mut ArchiveInput<'_>, output: &mut [u8]) -> io::Result<usize> {
        if self.is_sparse {
            return Err(Fault::UnknownMethod.into());
        }
        let count = copy(input.up_to(self.left)?, output);
        input.consume(count);
        self.left -= count as u64;
        Ok(count)
    }
}

impl Tar {
    fn read_extended_header(&mut self, input: &mut ArchiveInput<'_>) -> io::Result<Vec<u8>> {
        if self.left > MAX_EXTENDED_HEADER_BYTES {
            return Err(Fault::Corrupt.into());
        }
        let mut bytes = Vec::new();
        while self.left > 0 {
            let chunk = input.take(self.left.min(BLOCK as u64) as usize)?;
            bytes.extend(chunk);
            self.left -= chunk.len() as u64;
        }
        Ok(bytes)
    }
}

impl Overrides {
    /// Each record is `length key=value` and a line end, and the length counts all of that.
    fn add_pax(&mut self, mut records: &[u8]) -> Option<()> {
        let decimal = |digits| std::str::from_utf8(digits).ok()?.parse::<u64>().ok();
        while !until_nul(records.get(..1).unwrap_or_default()).is_empty() {
            let space = memchr::memchr(b' ', records)?;
            let length = usize::try_from(decimal(&records[..space])?).ok()?;
            let record = records.split_off(..length)?.get(space + 1..)?.strip_suffix(b"\n")?;
            if let Some(path) = record.strip_prefix(b"path=").or_else(|| record.strip_prefix(b"GNU.sparse.name=")) {
                self.path = Some(path.to_vec());
            } else if let Some(size) = record.strip_prefix(b"size=") {
                self.size = Some(decimal(size)?);
            }
            self.is_sparse |= record.starts_with(b"GNU.sparse.");
        }
        Some(())
    }
}

/// Zeros mark the end. It reads on after them, as another archive may have been appended.
fn next_header(input: &mut ArchiveInput<'_>) -> io::Result<Option<TarHeader>> {
    if input.need(BLOCK)?[..BLOCK].iter().all(|&byte| byte == 0) {
        input.skip_while(|&byte| byte == 0)?;
        if input.peek(1)?.is_empty() {
            return Ok(None);
        }
    }
    Ok(Some(TarHeader::parse(input.take(BLOCK)?).ok_or(Fault::Corrupt)?))
}
