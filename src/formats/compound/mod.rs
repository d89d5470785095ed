//! Reads compound files (MS-CFB), the container of `.msg` files and OLE objects.
//!
//! The `cfb` crate does not suit untrusted input: it walks the mini stream's whole chain for each 64 bytes that it
//! reads, and lets any number of streams and tables share one sector, so neither time nor memory is linear in the
//! input. Here each sector and each directory entry is handed out once, so a stream can be read only once.

mod write;

use std::{borrow::Cow, cell::Cell, ops::Range};

use super::cursor::Cursor;
use crate::pace::{self, Odometer};

pub const MAGIC: [u8; 8] = [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1];
pub const ROOT: usize = 0;

const NO_ENTRY: u32 = u32::MAX;
const END_OF_CHAIN: u32 = u32::MAX - 1;
const ENTRY_SIZE: usize = 128;
const MINI_SECTOR_SIZE: usize = 64;
/// Smaller streams live in the mini stream.
const MINI_CUTOFF: usize = 4096;
/// Where the header lists the first sectors of the allocation table.
const HEADER_TABLE_LIST: Range<usize> = 76..512;

const STORAGE: u8 = 1;
const STREAM: u8 = 2;
const ROOT_STORAGE: u8 = 5;

pub struct Entry {
    pub name: String,
    pub children: Vec<usize>,
    kind: u8,
    class: [u8; 16],
    siblings: [u32; 2],
    first_child: u32,
    start: u32,
    size: usize,
}

impl Entry {
    pub fn is_stream(&self) -> bool {
        self.kind == STREAM
    }

    fn parse(bytes: &[u8], has_long_sizes: bool) -> Option<Self> {
        let mut cursor = Cursor::new(bytes);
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

/// Equal pieces of `bytes`, chained by a table.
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

    /// The last sector may be short.
    fn take(&self, sector: u32) -> Option<&[u8]> {
        if self.taken.get(sector as usize)?.replace(true) {
            return None;
        }
        self.bytes[sector as usize * self.size..].chunks(self.size).next()
    }

    fn take_whole(&self, sector: u32) -> Option<&[u8]> {
        self.take(sector).filter(|bytes| bytes.len() == self.size)
    }

    /// As much of a chain as is sound, up to `limit` bytes.
    fn chain(&self, mut sector: u32, limit: usize) -> Vec<u8> {
        let mut content = Vec::new();
        let mut odometer = Odometer::default();
        while content.len() < limit
            && let Some(bytes) = self.take(sector)
        {
            content.extend_from_slice(&bytes[..bytes.len().min(limit - content.len())]);
            odometer.reach(content.len());
            match Cursor::at(&self.table, sector as usize * 4).u32() {
                Some(next) if bytes.len() == self.size => sector = next,
                _ => break,
            }
        }
        content
    }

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
    pub entries: Vec<Entry>,
    /// Some entries may be out of reach.
    pub has_broken_directory: bool,
    sectors: Sectors<'a>,
    mini_sectors: Sectors<'a>,
}

impl<'a> CompoundFile<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let field = |offset| Cursor::at(bytes, offset).u32();
        let shift = Cursor::at(bytes, 30).u16().filter(|shift| matches!(shift, 9 | 12) && bytes.starts_with(&MAGIC))?;
        let size = 1 << shift;
        let mut sectors = Sectors::new(bytes.get(size..)?.into(), size, Vec::new());
        sectors.load_table(&bytes[HEADER_TABLE_LIST], field(68)?);

        let directory = sectors.chain(field(48)?, usize::MAX);
        let entries = pace::strides(&directory).flat_map(|stride| stride.chunks_exact(ENTRY_SIZE));
        let entries: Vec<_> = entries.map_while(|entry| Entry::parse(entry, shift == 12)).collect();
        let root = entries.first().filter(|root| root.kind == ROOT_STORAGE)?;
        let mini_table = sectors.chain(field(60)?, usize::MAX);
        let mini_stream = sectors.chain(root.start, root.size);
        let mini_sectors = Sectors::new(mini_stream.into(), MINI_SECTOR_SIZE, mini_table);

        let mut file = Self { entries, has_broken_directory: false, sectors, mini_sectors };
        file.link_children();
        Some(file)
    }

    fn link_children(&mut self) {
        let mut seen = vec![false; self.entries.len()];
        let mut pending = vec![(ROOT, self.entries[ROOT].first_child)];
        let (mut odometer, mut count) = (Odometer::default(), 0);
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
            count += 1;
            odometer.reach(count * ENTRY_SIZE);
        }
    }

    pub fn children(&self, storage: usize) -> impl Iterator<Item = (usize, &Entry)> {
        let mut odometer = Odometer::default();
        self.entries[storage].children.iter().enumerate().map(move |(count, &id)| {
            odometer.reach(count * ENTRY_SIZE);
            (id, &self.entries[id])
        })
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
