//! What a file is, by its first bytes and never by its name.

use encoding_rs::Encoding;

use super::{msg, smime, tar_header, tnef};
use crate::mime::bom;

/// How many bytes [`detect`] looks at.
pub const SIGNATURE_BYTES: usize = tar_header::BLOCK;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// An Outlook `.msg`, or an old Word or Excel file. Only its directory tells which.
    CompoundFile,
    /// A `winmail.dat`.
    Tnef,
    /// Signed or encrypted data, as in a `.p7m`.
    Cms,
    /// An Outlook `.pst` or `.ost`.
    Pst,
    /// A folder of Outlook Express.
    Dbx,
    /// bzip2, xz or zstd.
    Compressed,
    Archive(ArchiveFormat),
    /// What a mail program or the system keeps beside mail: AppleDouble, `.DS_Store`, or Thunderbird's `.msf`.
    Housekeeping,
    Utf16(&'static Encoding),
    /// It has no signature. A message and an mbox have none.
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ArchiveFormat {
    Zip,
    Tar,
    Gzip,
}

pub fn detect(bytes: &[u8]) -> Format {
    match bytes {
        // First, as a tar starts with a file name, which may look like any signature.
        _ if tar_header::starts_tar(bytes) => Format::Archive(ArchiveFormat::Tar),
        _ if msg::is_compound_file(bytes) => Format::CompoundFile,
        _ if tnef::is_tnef(bytes) => Format::Tnef,
        _ if smime::is_cms(bytes) => Format::Cms,
        [b'!', b'B', b'D', b'N', ..] => Format::Pst,
        [0xcf, 0xad, 0x12, 0xfe, ..] => Format::Dbx,
        [0x1f, 0x8b, ..] => Format::Archive(ArchiveFormat::Gzip),
        [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => Format::Compressed,
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Format::Compressed,
        [b'P', b'K', 3, 4, ..] => Format::Archive(ArchiveFormat::Zip),
        [0, 5, 0x16, 7, ..] | [0, 0, 0, 1, b'B', b'u', b'd', b'1', ..] => Format::Housekeeping,
        _ if bytes.starts_with(b"// <!-- <mdb:mork") => Format::Housekeeping,
        _ => bom::sniff_utf16(bytes).map_or(Format::Unknown, Format::Utf16),
    }
}
