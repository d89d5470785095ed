//! zip and Zip64 (PKWARE's APPNOTE), by the local header of each member. The central directory only shows
//! that nothing is missing.

use std::io;

use memchr::memmem;

use super::{
    fault::Fault,
    inflate::Inflater,
    inflate64::Inflater64,
    input::{ArchiveInput, number},
    member::{Member, MemberFraming, copy},
};
use crate::{formats::cursor::ByteCursor, mime::charset};

pub const MEMBER: &[u8] = b"PK\x03\x04";
/// Follows a member whose sizes and checksum were not known when its header was written.
const DESCRIPTOR: &[u8] = b"PK\x07\x08";
pub const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
const ZIP64_END: &[u8] = b"PK\x06\x06";
const ZIP64_LOCATOR: &[u8] = b"PK\x06\x07";
pub const END: &[u8] = b"PK\x05\x06";
/// The longest descriptor, and the `PK` of the record after it.
const DESCRIPTOR_LOOKAHEAD: usize = 26;

const IS_ENCRYPTED: u64 = 1;
const HAS_DESCRIPTOR: u64 = 8;
const STORED: u64 = 0;
const DEFLATE: u64 = 8;
const DEFLATE64: u64 = 9;
const ZIP64_SIZES: u16 = 1;
const UNICODE_PATH: u16 = 0x7075;
/// In a size: the true one is in the Zip64 field.
const SEE_ZIP64: u64 = u32::MAX as u64;

#[derive(Default)]
pub struct Zip {
    /// The current member, until its end has been read.
    open: Option<OpenMember>,
    inflater: Inflater,
    /// Made for each member that needs it, as it is large.
    inflater64: Option<Inflater64>,
    member_count: u64,
}

struct OpenMember {
    flags: u64,
    method: u64,
    stated_checksum: u64,
    /// `None` if only the descriptor has it.
    packed_size: Option<u64>,
    taken: u64,
    given: u64,
    checksum: crc32fast::Hasher,
}

impl MemberFraming for Zip {
    fn next_member(&mut self, input: &mut ArchiveInput<'_>) -> io::Result<Option<Member>> {
        loop {
            if let Some(member) = self.open.take() {
                member.skip_rest(input)?;
            }
            if !input.need(MEMBER.len())?.starts_with(MEMBER) {
                self.check_directory(input)?;
                // Zips that were joined into one file.
                if !input.peek(MEMBER.len())?.starts_with(MEMBER) {
                    return Ok(None);
                }
                self.member_count = 0;
            }
            let (member, path) = read_header(input)?;
            self.open = Some(member);
            self.member_count += 1;
            if !path.ends_with('/') {
                self.inflater.reset();
                self.inflater64 = None;
                return Ok(Some(Member { path: Some(path) }));
            }
        }
    }

    fn read(&mut self, input: &mut ArchiveInput<'_>, output: &mut [u8]) -> io::Result<usize> {
        let Some(member) = &mut self.open else { return Ok(0) };
        loop {
            let (taken, given) = match member.method {
                _ if member.flags & IS_ENCRYPTED != 0 => return Err(Fault::Encrypted.into()),
                STORED => match copy(member.packed(input)?, output) {
                    0 => break,
                    count => (count, count),
                },
                DEFLATE | DEFLATE64 if member.packed_size == Some(0) => break,
                DEFLATE if self.inflater.is_done()? => break,
                DEFLATE => self.inflater.step(member.packed(input)?, output),
                DEFLATE64 => match self.inflater64.get_or_insert_with(Inflater64::new) {
                    inflater if inflater.is_done()? => break,
                    inflater => inflater.step(member.packed(input)?, output),
                },
                _ => return Err(Fault::UnknownMethod.into()),
            };
            input.consume(taken);
            member.taken += taken as u64;
            if given > 0 {
                member.given += given as u64;
                member.checksum.update(&output[..given]);
                return Ok(given);
            }
        }
        let is_sound = member.finish(input)?;
        self.open = None;
        if is_sound { Ok(0) } else { Err(Fault::WrongChecksum.into()) }
    }
}

impl Zip {
    fn check_directory(&self, input: &mut ArchiveInput<'_>) -> io::Result<()> {
        let mut listed = 0;
        loop {
            let length = match &input.need(4)?[..4] {
                DIRECTORY_ENTRY => {
                    listed += 1;
                    input.take(46)?[28..34].chunks(2).map(number).sum()
                }
                ZIP64_END => number(&input.take(12)?[4..]),
                ZIP64_LOCATOR => 20,
                END if listed <= self.member_count => {
                    let comment = number(&input.take(22)?[20..]);
                    return input.skip(comment);
                }
                _ => return Err(Fault::Corrupt.into()),
            };
            input.skip(length)?;
        }
    }
}

impl OpenMember {
    /// The next compressed bytes that certainly belong to the member. Empty at its end.
    fn packed<'i>(&self, input: &'i mut ArchiveInput<'_>) -> io::Result<&'i [u8]> {
        if let Some(size) = self.packed_size {
            return input.up_to(size - self.taken);
        }
        input.peek(DESCRIPTOR_LOOKAHEAD)?;
        let bytes = input.need(DESCRIPTOR.len())?;
        if self.descriptor_length(bytes).is_some() {
            return Ok(&[]);
        }
        // The last bytes may be the start of a descriptor.
        Ok(&bytes[..1 + memmem::find(&bytes[1..], DESCRIPTOR).unwrap_or(bytes.len() - DESCRIPTOR.len())])
    }

    /// Content may hold a descriptor too, as of a zip inside this one. Only the member's own has its size.
    fn descriptor_length(&self, bytes: &[u8]) -> Option<usize> {
        let size = bytes.strip_prefix(DESCRIPTOR)?.get(4..8)?;
        // The size is 4 or 8 bytes wide, and writers do not always say which.
        let is_followed = |&length: &usize| bytes.get(length..length + 2).is_none_or(|next| next == b"PK");
        (number(size) == self.taken & SEE_ZIP64).then(|| [16, 24].into_iter().find(is_followed))?
    }

    /// Consumes the data descriptor of a member that has been read, and returns whether its checksum is right.
    fn finish(&mut self, input: &mut ArchiveInput<'_>) -> io::Result<bool> {
        input.skip(self.packed_size.map_or(0, |size| size - self.taken))?;
        self.taken = self.packed_size.unwrap_or(self.taken);
        if self.flags & HAS_DESCRIPTOR != 0 {
            // The signature is optional.
            if input.need(DESCRIPTOR.len())?.starts_with(DESCRIPTOR) {
                input.consume(DESCRIPTOR.len());
            }
            self.stated_checksum = number(input.take(4)?);
            let wide = [self.taken, self.given].map(u64::to_le_bytes);
            let is_wide = input.peek(16)?.starts_with(wide.as_flattened());
            input.skip(if is_wide { 16 } else { 8 })?;
        }
        Ok(self.stated_checksum == u64::from(self.checksum.clone().finalize()))
    }

    /// Skips a member that cannot be read, so that those after it still can be.
    fn skip_rest(mut self, input: &mut ArchiveInput<'_>) -> io::Result<()> {
        while let count @ 1.. = self.packed(input)?.len() {
            input.consume(count);
            self.taken += count as u64;
        }
        if self.flags & HAS_DESCRIPTOR == 0 {
            return Ok(());
        }
        let length = self.descriptor_length(input.peek(DESCRIPTOR_LOOKAHEAD)?).ok_or(Fault::Corrupt)?;
        input.skip(length as u64)
    }
}

fn read_header(input: &mut ArchiveInput<'_>) -> io::Result<(OpenMember, String)> {
    let header = input.take(30)?;
    let [flags, method, stated_checksum, mut size, unpacked_size, name_length, extra_length] =
        [6..8, 8..10, 14..18, 18..22, 22..26, 26..28, 28..30].map(|field| number(&header[field]));
    let name = input.take(name_length as usize)?.to_vec();
    let extra = input.take(extra_length as usize)?;
    if size == SEE_ZIP64 {
        let sizes = extra_field(extra, ZIP64_SIZES).unwrap_or_default();
        size = ByteCursor::at(sizes, if unpacked_size == SEE_ZIP64 || sizes.len() >= 16 { 8 } else { 0 })
            .u64()
            .unwrap_or(0);
    }
    // The field starts with a version byte and the checksum of the header's name.
    let unicode = extra_field(extra, UNICODE_PATH).and_then(|field| field.get(5..));
    let path = decode_name(unicode.filter(|path| !path.is_empty()).map_or(name, <[u8]>::to_vec)).replace('\\', "/");
    let packed_size = (flags & HAS_DESCRIPTOR == 0 || size > 0).then_some(size);
    let checksum = crc32fast::Hasher::new();
    Ok((OpenMember { flags, method, stated_checksum, packed_size, taken: 0, given: 0, checksum }, path))
}

fn extra_field(extra: &[u8], wanted: u16) -> Option<&[u8]> {
    let mut fields = ByteCursor::new(extra);
    loop {
        let (id, length) = (fields.u16()?, fields.u16()?);
        let field = fields.take(length.into())?;
        if id == wanted {
            return Some(field);
        }
    }
}

/// Windows writes names in the DOS code page of its language, and does not say which. A few accents among plain
/// letters mean the Western one, which the detector of charsets does not know.
fn decode_name(name: Vec<u8>) -> String {
    const WESTERN: u32 = 850;
    let name = match String::from_utf8(name) {
        Ok(name) => return name,
        Err(error) => error.into_bytes(),
    };
    let count = |is_counted: fn(&u8) -> bool| name.iter().filter(|byte| is_counted(byte)).count();
    let has_few_accents = count(|byte| !byte.is_ascii()) <= (count(u8::is_ascii_alphabetic) / 3).max(2)
        && !name.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let western = charset::by_code_page(WESTERN).map(|western| charset::decode(western, &name));
    western
        .filter(|text| has_few_accents && text.chars().all(|c| c.is_ascii() || c.is_alphabetic()))
        .unwrap_or_else(|| charset::decode(None, name))
}
