//! The lowest layer (MS-PST 2.2.2): the header, the pages of the indexes of nodes and of blocks, and blocks.

use std::{
    collections::HashMap,
    io::{self, ErrorKind},
    sync::{Arc, Mutex, PoisonError},
};

use super::{
    cipher::Cipher,
    fault::{OrDamaged, damaged},
};
use crate::{
    error::{Error, ErrorCode, Result},
    formats::cursor::ByteCursor,
};

const PAGE_BYTES: usize = 512;
/// 2 MB, which holds the upper levels of the largest index.
const CACHED_PAGES: usize = 4096;
/// In a block's id: the block lists other blocks, and is not obfuscated.
pub const INTERNAL: u64 = 2;
/// In a block's id: a bit that readers must ignore.
const RESERVED: u64 = 1;
const CUT_SHORT: &str = "it is cut short, or points past its end";

/// Bytes that several threads can read at once.
pub trait ReadAt: Send + Sync {
    fn size(&self) -> u64;
    fn fill(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;
}

impl ReadAt for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn fill(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let bytes = usize::try_from(offset).ok().and_then(|offset| ByteCursor::at(self, offset).take(buffer.len()));
        buffer.copy_from_slice(bytes.ok_or(ErrorKind::UnexpectedEof)?);
        Ok(())
    }
}

/// The size of ids and offsets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Ansi = 4,
    Unicode = 8,
}

impl Width {
    pub fn read(self, cursor: &mut ByteCursor<'_>) -> Option<u64> {
        match self {
            Self::Ansi => cursor.u32().map(u64::from),
            Self::Unicode => cursor.u64(),
        }
    }
}

/// The two B-trees, by the type that their pages have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PstIndex {
    Blocks = 0x80,
    Nodes = 0x81,
}

pub struct Page {
    /// 0 for a leaf.
    pub level: u8,
    pub has_right_checksum: bool,
    pub entries: Vec<PageEntry>,
}

/// A key, and the fields after it.
#[derive(Clone, Copy)]
pub struct PageEntry {
    pub key: u64,
    /// The id of a lower page; a block's offset; or the id of a node's data.
    pub first: u64,
    /// The offset of a lower page; a block's length, in the low 16 bits; or the id of a node's sub-nodes.
    pub second: u64,
    /// The folder that a node is in.
    pub parent: u32,
}

pub struct PstFile {
    bytes: Box<dyn ReadAt>,
    pub(super) width: Width,
    cipher: Cipher,
    pub(super) nodes_root: u64,
    blocks_root: u64,
    /// Off for fuzzing, where nearly every change would end at a checksum.
    pub(super) verifies_checksums: bool,
    pages: Mutex<HashMap<(PstIndex, u64), Arc<Page>>>,
}

impl PstFile {
    /// Reads the header. No password is needed: a PST's password encrypts nothing.
    pub fn open(bytes: Box<dyn ReadAt>) -> Result<Self> {
        let refused = |what: &str| ErrorCode::MailboxFormat.error(format!("The file is {what}"));
        let mut header = [0; 514];
        fill(&*bytes, &mut header, 0)?;
        let (width, nodes_at, blocks_at, cipher_at) = match u16::from_le_bytes([header[10], header[11]]) {
            14 | 15 => (Width::Ansi, 188, 196, 461),
            21 | 23 => (Width::Unicode, 224, 240, 513),
            format => {
                let kind = if format == 36 { "an .ost of Outlook 2013 or later" } else { "an Outlook data file" };
                let advice = "export it from Outlook as a .pst, or convert it with readpst or pffexport";
                return Err(refused(&format!("{kind} in format {format}, which is not read: {advice}")));
            }
        };
        let cipher = match header[cipher_at] {
            0 => Cipher::None,
            1 => Cipher::Permute,
            2 => Cipher::Cyclic,
            0x10 => return Err(refused("encrypted by Windows Information Protection: export it from Outlook")),
            _ => return Err(damaged("its header names no known encoding")),
        };
        let root = |at| width.read(&mut ByteCursor::at(&header, at)).or_damaged(CUT_SHORT);
        let (nodes_root, blocks_root) = (root(nodes_at)?, root(blocks_at)?);
        let verifies_checksums = !cfg!(fuzzing);
        Ok(Self { bytes, width, cipher, nodes_root, blocks_root, verifies_checksums, pages: Mutex::default() })
    }

    pub(super) fn size(&self) -> u64 {
        self.bytes.size()
    }

    pub(super) fn page(&self, index: PstIndex, offset: u64) -> Result<Arc<Page>> {
        let cache = || self.pages.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(page) = cache().get(&(index, offset)) {
            return Ok(Arc::clone(page));
        }
        let mut bytes = [0; PAGE_BYTES];
        fill(&*self.bytes, &mut bytes, offset)?;
        let page = Arc::new(self.parse_page(index, &bytes).or_damaged("a page of its index is corrupt")?);
        let mut cache = cache();
        if cache.len() == CACHED_PAGES {
            cache.clear();
        }
        cache.insert((index, offset), Arc::clone(&page));
        Ok(page)
    }

    fn parse_page(&self, index: PstIndex, bytes: &[u8; PAGE_BYTES]) -> Option<Page> {
        let width = self.width;
        let (counts_at, trailer_at, checksum_at) = if width == Width::Ansi { (496, 500, 508) } else { (488, 496, 500) };
        let [count, _, entry_size, level] = ByteCursor::at(bytes, counts_at).array()?;
        if bytes[trailer_at] != index as u8 {
            return None;
        }
        let mut list = ByteCursor::new(&bytes[..counts_at]);
        let entry = |_| {
            let mut entry = ByteCursor::new(list.take(entry_size.into())?);
            let (key, first, second) = (width.read(&mut entry)?, width.read(&mut entry)?, width.read(&mut entry)?);
            // A node's id has 32 bits in a field of any width.
            let key = if index == PstIndex::Nodes { key & u64::from(u32::MAX) } else { key & !RESERVED };
            Some(PageEntry { key, first, second, parent: entry.u32().unwrap_or(0) })
        };
        let entries = (0..count).map(entry).collect::<Option<_>>()?;
        let has_right_checksum = self.has_checksum(&bytes[..trailer_at], ByteCursor::at(bytes, checksum_at).u32()?);
        Some(Page { level, has_right_checksum, entries })
    }

    pub(super) fn find(&self, index: PstIndex, key: u64) -> Result<Option<PageEntry>> {
        let mut page = self.page(index, if index == PstIndex::Nodes { self.nodes_root } else { self.blocks_root })?;
        while page.level > 0 {
            let Some(entry) = page.entries.iter().rfind(|entry| entry.key <= key) else { return Ok(None) };
            let lower = self.page(index, entry.second)?;
            if lower.level >= page.level {
                return Err(damaged("its index has a loop"));
            }
            page = lower;
        }
        Ok(page.entries.iter().find(|entry| entry.key == key).copied())
    }

    /// A block's trailer repeats what the index says of it, so the checksums of index pages need no check here.
    pub(super) fn block(&self, id: u64) -> Result<Vec<u8>> {
        const MAX_STORED_BYTES: usize = 8192;
        let id = id & !RESERVED;
        let entry = self.find(PstIndex::Blocks, id)?.or_damaged("a block is missing")?;
        let (length, trailer_size) = (usize::from(entry.second as u16), 8 + self.width as usize);
        let mut bytes = vec![0; (length + trailer_size).next_multiple_of(64).min(MAX_STORED_BYTES)];
        fill(&*self.bytes, &mut bytes, entry.first)?;
        let (data, trailer) = bytes.split_at(bytes.len() - trailer_size);
        let (id_at, checksum_at) = if self.width == Width::Ansi { (4, 8) } else { (8, 4) };
        let is_sound = || {
            Some(
                usize::from(ByteCursor::new(trailer).u16()?) == length
                    && self.width.read(&mut ByteCursor::at(trailer, id_at))? & !RESERVED == id
                    && self.has_checksum(data.get(..length)?, ByteCursor::at(trailer, checksum_at).u32()?),
            )
        };
        if is_sound() != Some(true) {
            return Err(damaged("a block is corrupt"));
        }
        bytes.truncate(length);
        if id & INTERNAL == 0 {
            self.cipher.decode(&mut bytes, id);
        }
        Ok(bytes)
    }

    fn has_checksum(&self, bytes: &[u8], stored: u32) -> bool {
        !self.verifies_checksums || checksum(bytes) == stored
    }
}

/// CRC-32 without the inversions at its start and end (MS-PST 5.3).
pub fn checksum(bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(!0);
    hasher.update(bytes);
    !hasher.finalize()
}

fn fill(bytes: &dyn ReadAt, buffer: &mut [u8], offset: u64) -> Result<()> {
    if offset.saturating_add(buffer.len() as u64) > bytes.size() {
        return Err(damaged(CUT_SHORT));
    }
    bytes.fill(buffer, offset).map_err(Error::at("the Outlook data file"))
}
