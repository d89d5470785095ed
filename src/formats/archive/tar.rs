//! tar: POSIX's ustar and pax, and GNU's long names and large sizes.

use std::io;

use super::{
    fault::Fault,
    input::ArchiveInput,
    member::{Framing, Member, copy},
};
use crate::mime::charset;

const BLOCK: usize = 512;
/// The limit for a GNU long name, or for the pax records of one member.
const MAX_EXTENDED_HEADER_BYTES: u64 = 1 << 20;

#[derive(Default)]
pub struct Tar {
    /// Bytes of the member that are still to come, and then of padding.
    left: u64,
    padding: u64,
    /// A sparse file is stored as a map and its data regions, which is not supported.
    is_sparse: bool,
}

/// Values from the pax and GNU extended headers before a member, which override its own header.
#[derive(Default)]
struct Overrides {
    path: Option<Vec<u8>>,
    size: Option<u64>,
    is_sparse: bool,
}

struct TarHeader {
    kind: u8,
    path: Vec<u8>,
    size: u64,
}

impl Framing for Tar {
    fn next_member(&mut self, input: &mut ArchiveInput<'_>) -> io::Result<Option<Member>> {
        let mut overrides = Overrides::default();
        loop {
            input.skip(self.left)?;
            input.skip(self.padding)?;
            let Some(TarHeader { kind, path, size }) = next_header(input)? else { return Ok(None) };
            self.left = match kind {
                b'L' | b'K' | b'x' | b'g' => size,
                // Links, devices, folders and pipes have no content, whatever their size.
                b'1'..=b'6' => 0,
                _ => overrides.size.unwrap_or(size),
            };
            self.padding = self.left.wrapping_neg() % BLOCK as u64;
            match kind {
                b'L' => overrides.path = Some(until_nul(&self.read_extended_header(input)?).to_vec()),
                b'x' => overrides.add_pax(&self.read_extended_header(input)?).ok_or(Fault::Corrupt)?,
                b'K' | b'g' => {}
                b'1'..=b'6' | b'D' | b'V' => overrides = Overrides::default(),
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
            if let Some(path) = record.strip_prefix(b"path=") {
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
    Ok(Some(parse_header(input.take(BLOCK)?).ok_or(Fault::Corrupt)?))
}

fn parse_header(block: &[u8]) -> Option<TarHeader> {
    let sum = |bytes: &[u8]| bytes.iter().copied().map(u64::from).sum::<u64>();
    let checksum = &block[148..156];
    if numeric(checksum)? != sum(block) - sum(checksum) + sum(&[b' '; 8]) {
        return None;
    }
    // GNU's header has times where POSIX's has the start of a long path.
    let prefix = if block[257..].starts_with(b"ustar\0") { until_nul(&block[345..500]) } else { &[] };
    let name = until_nul(&block[..100]);
    let path = if prefix.is_empty() { name.to_vec() } else { [prefix, name].join(&b'/') };
    Some(TarHeader { kind: block[156], path, size: numeric(&block[124..136])? })
}

/// In octal, or in base 256 after a byte that says so.
fn numeric(field: &[u8]) -> Option<u64> {
    if let [0x80, digits @ ..] = field {
        return digits.iter().try_fold(0_u64, |number, &digit| number.checked_mul(256)?.checked_add(digit.into()));
    }
    let mut digits = until_nul(field).trim_ascii().iter();
    digits.try_fold(0, |number, &digit| Some(number * 8 + u64::from(char::from(digit).to_digit(8)?)))
}

fn until_nul(field: &[u8]) -> &[u8] {
    &field[..memchr::memchr(0, field).unwrap_or(field.len())]
}
