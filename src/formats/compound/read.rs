//! Finds the storages and streams of a compound file.

use std::{borrow::Cow, cell::Cell};

use super::layout::{
    DirectoryEntry, ENTRY_SIZE, HEADER_TABLE_LIST, MAGIC, MINI_CUTOFF, MINI_SECTOR_SIZE, NO_ENTRY, ROOT, ROOT_STORAGE,
    STORAGE, STREAM,
};
use crate::formats::cursor::ByteCursor;

/// Offsets in the header: of the power of two that is the size of a sector, and of the first sector of three chains.
const SECTOR_SHIFT_AT: usize = 30;
const DIRECTORY_AT: usize = 48;
const MINI_TABLE_AT: usize = 60;
const MORE_TABLE_LIST_AT: usize = 68;

/// Sectors of equal size, chained by an allocation table (the FAT or the mini FAT).
struct Sectors<'a> {
    bytes: Cow<'a, [u8]>,
    size: usize,
    table: Vec<u8>,
    taken: Vec<Cell<bool>>,
}

impl<'a> Sectors<'a> {
    fn new(bytes: Cow<'a, [u8]>, size: usize, table: Vec<u8>) -> Self {
        Self { taken: vec![Cell::new(false); bytes.len().div_ceil(size)], bytes, size, table }
    }

    /// `None` if it was taken before. The last sector may be short.
    fn take(&self, sector: u32) -> Option<&[u8]> {
        if self.taken.get(sector as usize)?.replace(true) {
            return None;
        }
        self.bytes[sector as usize * self.size..].chunks(self.size).next()
    }

    fn take_whole(&self, sector: u32) -> Option<&[u8]> {
        self.take(sector).filter(|bytes| bytes.len() == self.size)
    }

    /// The content of a sector chain, as far as it is intact, up to `limit` bytes.
    fn chain(&self, mut sector: u32, limit: usize) -> Vec<u8> {
        let mut content = Vec::new();
        while content.len() < limit
            && let Some(bytes) = self.take(sector)
        {
            content.extend_from_slice(&bytes[..bytes.len().min(limit - content.len())]);
            match ByteCursor::at(&self.table, sector as usize * 4).u32() {
                Some(next) if bytes.len() == self.size => sector = next,
                _ => break,
            }
        }
        content
    }

    /// Loads the FAT. The header lists its first sectors, and that list (the DIFAT) continues in the sector `more`.
    fn load_table(&mut self, header_list: &[u8], mut more: u32) {
        let mut list = header_list.to_vec();
        let needed = (self.taken.len() * 4).div_ceil(self.size);
        while list.len() / 4 < needed
            && let Some((sectors, next)) = self.take_whole(more).and_then(<[u8]>::split_last_chunk)
        {
            list.extend_from_slice(sectors);
            more = u32::from_le_bytes(*next);
        }
        let mut table = Vec::new();
        for &sector in list.as_chunks().0.iter().take(needed) {
            let end = table.len() + self.size;
            table.extend_from_slice(self.take(u32::from_le_bytes(sector)).unwrap_or_default());
            table.resize(end, 0xff);
        }
        self.table = table;
    }
}

pub struct CompoundFile<'a> {
    /// The entries that `children` reach from [`ROOT`] form a tree.
    pub entries: Vec<DirectoryEntry>,
    /// Some entries may be unreachable from the root.
    pub has_broken_directory: bool,
    sectors: Sectors<'a>,
    mini_sectors: Sectors<'a>,
}

impl<'a> CompoundFile<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let field = |offset| ByteCursor::at(bytes, offset).u32();
        let shift = ByteCursor::at(bytes, SECTOR_SHIFT_AT)
            .u16()
            .filter(|shift| matches!(shift, 9 | 12) && bytes.starts_with(&MAGIC))?;
        let size = 1 << shift;
        let mut sectors = Sectors::new(bytes.get(size..)?.into(), size, Vec::new());
        sectors.load_table(&bytes[HEADER_TABLE_LIST], field(MORE_TABLE_LIST_AT)?);

        let directory = sectors.chain(field(DIRECTORY_AT)?, usize::MAX);
        let entries = directory.chunks_exact(ENTRY_SIZE);
        let entries: Vec<_> = entries.map_while(|entry| DirectoryEntry::parse(entry, shift == 12)).collect();
        let root = entries.first().filter(|root| root.kind == ROOT_STORAGE)?;
        let mini_table = sectors.chain(field(MINI_TABLE_AT)?, usize::MAX);
        let mini_stream = sectors.chain(root.start, root.size);
        let mini_sectors = Sectors::new(mini_stream.into(), MINI_SECTOR_SIZE, mini_table);

        let mut file = Self { entries, has_broken_directory: false, sectors, mini_sectors };
        file.link_children();
        Some(file)
    }

    fn link_children(&mut self) {
        let mut seen = vec![false; self.entries.len()];
        let mut pending = vec![(ROOT, self.entries[ROOT].first_child)];
        while let Some((parent, link)) = pending.pop() {
            let id = link as usize;
            match self.entries.get(id) {
                Some(entry) if matches!(entry.kind, STORAGE | STREAM) && !seen[id] => {
                    seen[id] = true;
                    pending.extend(entry.siblings.map(|sibling| (parent, sibling)));
                    if entry.kind == STORAGE {
                        pending.push((id, entry.first_child));
                    }
                    self.entries[parent].children.push(id);
                }
                _ => self.has_broken_directory |= link != NO_ENTRY,
            }
        }
    }

    pub fn children(&self, storage: usize) -> impl Iterator<Item = (usize, &DirectoryEntry)> {
        self.entries[storage].children.iter().map(|&id| (id, &self.entries[id]))
    }

    pub fn child(&self, storage: usize, name: &str) -> Option<usize> {
        self.children(storage).find(|(_, entry)| entry.name.eq_ignore_ascii_case(name)).map(|(id, _)| id)
    }

    /// `None` if it is no stream, is cut short, or has sectors that were read before.
    pub fn take_stream(&self, id: usize) -> Option<Vec<u8>> {
        let entry = Some(&self.entries[id]).filter(|entry| entry.is_stream())?;
        let sectors = if entry.size < MINI_CUTOFF { &self.mini_sectors } else { &self.sectors };
        Some(sectors.chain(entry.start, entry.size)).filter(|content| content.len() == entry.size)
    }
}
