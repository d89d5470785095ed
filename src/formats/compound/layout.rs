//! The constants and directory entries of a compound file, which reading and writing share.

use std::ops::Range;

use crate::formats::cursor::ByteCursor;

pub const MAGIC: [u8; 8] = [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1];
/// The id of the outermost storage.
pub const ROOT: usize = 0;

pub const NO_ENTRY: u32 = u32::MAX;
pub const END_OF_CHAIN: u32 = u32::MAX - 1;
pub const ENTRY_SIZE: usize = 128;
pub const MINI_SECTOR_SIZE: usize = 64;
/// Smaller streams are packed into one shared "mini stream", which has small sectors of its own.
pub const MINI_CUTOFF: usize = 4096;
/// Where the header lists the first sectors of the allocation table.
pub const HEADER_TABLE_LIST: Range<usize> = 76..512;

pub const STORAGE: u8 = 1;
pub const STREAM: u8 = 2;
pub const ROOT_STORAGE: u8 = 5;

/// A storage, which is like a folder, or a stream, which is like a file.
pub struct DirectoryEntry {
    pub name: String,
    pub children: Vec<usize>,
    pub(super) kind: u8,
    pub(super) class: [u8; 16],
    /// The children of a storage are stored as a binary tree, whose top is its `first_child`.
    pub(super) siblings: [u32; 2],
    pub(super) first_child: u32,
    /// The first sector of its content.
    pub(super) start: u32,
    pub(super) size: usize,
}

impl DirectoryEntry {
    pub fn is_stream(&self) -> bool {
        self.kind == STREAM
    }

    pub(super) fn parse(bytes: &[u8], has_long_sizes: bool) -> Option<Self> {
        let mut cursor = ByteCursor::new(bytes);
        let units = cursor.take(64)?.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
        let length = usize::from(cursor.u16()? / 2);
        let name = char::decode_utf16(units.take(length.min(31)).take_while(|&unit| unit != 0));
        let name = name.map(|c| c.unwrap_or('_')).collect();
        let [kind, _colour] = cursor.array()?;
        let (siblings, first_child, class) = ([cursor.u32()?, cursor.u32()?], cursor.u32()?, cursor.array()?);
        cursor.take(20)?;
        let start = cursor.u32()?;
        // Old writers leave rubbish in the upper half.
        let size = if has_long_sizes { cursor.u64()? } else { cursor.u32()?.into() };
        let size = size.try_into().unwrap_or(usize::MAX);
        Some(Self { name, children: Vec::new(), kind, class, siblings, first_child, start, size })
    }
}
