//! Writes one storage as a compound file of its own, which is what an embedded Word or Excel document is on disk.

use super::{
    layout::{
        DirectoryEntry, END_OF_CHAIN, ENTRY_SIZE, HEADER_TABLE_LIST, MAGIC, MINI_CUTOFF, MINI_SECTOR_SIZE, NO_ENTRY,
        ROOT, ROOT_STORAGE,
    },
    read::CompoundFile,
};

/// Marks, in the allocation table, a sector that holds the table itself.
const TABLE_SECTOR: u32 = u32::MAX - 2;

/// The sectors written so far, and the allocation table that chains them.
struct Chains {
    size: usize,
    bytes: Vec<u8>,
    table: Vec<u32>,
}

impl Chains {
    fn new(size: usize) -> Self {
        Self { size, bytes: Vec::new(), table: Vec::new() }
    }

    /// Returns the first sector.
    fn add(&mut self, content: &[u8]) -> u32 {
        if content.is_empty() {
            return END_OF_CHAIN;
        }
        let start = self.table.len() as u32;
        self.table.extend((1..content.len().div_ceil(self.size) as u32).map(|next| start + next));
        self.table.push(END_OF_CHAIN);
        self.bytes.extend_from_slice(content);
        self.bytes.resize(self.table.len() * self.size, 0);
        start
    }
}

impl CompoundFile<'_> {
    /// `None` if a stream cannot be read, or if they come to more than about 450 MB.
    pub fn take_storage(&self, storage: usize) -> Option<Vec<u8>> {
        let mut entries =
            vec![DirectoryEntry { name: "Root Entry".into(), kind: ROOT_STORAGE, ..self.unlinked(storage) }];
        let mut sources = vec![storage];
        let mut streams = Vec::new();
        while let Some(&source) = sources.get(streams.len()) {
            let mut children = self.entries[source].children.clone();
            children.sort_by_cached_key(|&id| {
                let name = &self.entries[id].name;
                (name.encode_utf16().count(), name.to_uppercase())
            });
            let first = entries.len();
            entries.extend(children.iter().map(|&id| self.unlinked(id)));
            entries[streams.len()].first_child = link_siblings(&mut entries[first..], first);
            sources.extend(children);
            streams.push(if self.entries[source].is_stream() { self.take_stream(source)? } else { Vec::new() });
        }
        // More programs read the small sectors of version 3, which reach about 7 MB.
        [9, 12].into_iter().find_map(|shift| assemble(&mut entries, &streams, shift))
    }

    /// A copy of an entry with no links to other entries and no content.
    fn unlinked(&self, id: usize) -> DirectoryEntry {
        let DirectoryEntry { ref name, kind, class, .. } = self.entries[id];
        let (siblings, first_child) = ([NO_ENTRY; 2], NO_ENTRY);
        DirectoryEntry {
            name: name.clone(),
            children: Vec::new(),
            kind,
            class,
            siblings,
            first_child,
            start: 0,
            size: 0,
        }
    }
}

/// Makes a balanced tree of sorted entries whose ids begin at `first`, and returns its root.
fn link_siblings(entries: &mut [DirectoryEntry], first: usize) -> u32 {
    let middle = entries.len() / 2;
    let (before, rest) = entries.split_at_mut(middle);
    let Some((top, after)) = rest.split_first_mut() else { return NO_ENTRY };
    top.siblings = [link_siblings(before, first), link_siblings(after, first + middle + 1)];
    (first + middle) as u32
}

/// A sector has `1 << shift` bytes. `None` if the header cannot list all the sectors of the allocation table.
fn assemble(entries: &mut [DirectoryEntry], streams: &[Vec<u8>], shift: u16) -> Option<Vec<u8>> {
    let size = 1 << shift;
    let (mut sectors, mut mini) = (Chains::new(size), Chains::new(MINI_SECTOR_SIZE));
    for (entry, content) in entries.iter_mut().zip(streams).filter(|(entry, _)| entry.is_stream()) {
        entry.size = content.len();
        entry.start = if content.len() < MINI_CUTOFF { mini.add(content) } else { sectors.add(content) };
    }
    (entries[ROOT].start, entries[ROOT].size) = (sectors.add(&mini.bytes), mini.bytes.len());
    let mini_table = table_bytes(&mini.table, size);
    let mini_table_start = sectors.add(&mini_table);
    let directory = directory_bytes(entries, size);
    let directory_start = sectors.add(&directory);

    let table_start = sectors.table.len();
    let table_sectors = table_start.div_ceil(size / 4 - 1);
    if table_sectors > HEADER_TABLE_LIST.len() / 4 {
        return None;
    }
    sectors.table.resize(table_start + table_sectors, TABLE_SECTOR);

    let (version, directory_sectors) = if shift == 9 { (3, 0) } else { (4, directory.len() / size) };
    let mut file = MAGIC.to_vec();
    file.extend([0; 16]);
    file.extend([0x3e, version, 0xfffe, shift, 6, 0, 0, 0].into_iter().flat_map(u16::to_le_bytes));
    let fields = [directory_sectors as u32, table_sectors as u32, directory_start, 0, MINI_CUTOFF as u32];
    let fields = fields.into_iter().chain([mini_table_start, (mini_table.len() / size) as u32, END_OF_CHAIN, 0]);
    file.extend(fields.chain(table_start as u32..sectors.table.len() as u32).flat_map(u32::to_le_bytes));
    file.resize(HEADER_TABLE_LIST.end, 0xff);
    file.resize(size, 0);
    file.extend_from_slice(&sectors.bytes);
    file.extend(table_bytes(&sectors.table, size));
    Some(file)
}

fn table_bytes(table: &[u32], sector_size: usize) -> Vec<u8> {
    let mut bytes: Vec<u8> = table.iter().flat_map(|next| next.to_le_bytes()).collect();
    bytes.resize(bytes.len().next_multiple_of(sector_size), 0xff);
    bytes
}

fn directory_bytes(entries: &[DirectoryEntry], sector_size: usize) -> Vec<u8> {
    const BLACK: u8 = 1;
    let mut bytes = vec![0; (entries.len() * ENTRY_SIZE).next_multiple_of(sector_size)];
    for (id, slot) in bytes.chunks_mut(ENTRY_SIZE).enumerate() {
        slot[68..80].fill(0xff);
        let Some(entry) = entries.get(id) else { continue };
        let mut put = |offset: usize, value: &[u8]| slot[offset..offset + value.len()].copy_from_slice(value);
        let name: Vec<u8> = entry.name.encode_utf16().flat_map(u16::to_le_bytes).collect();
        put(0, &name);
        put(64, &[name.len() as u8 + 2, 0, entry.kind, BLACK]);
        put(68, [entry.siblings[0], entry.siblings[1], entry.first_child].map(u32::to_le_bytes).as_flattened());
        put(80, &entry.class);
        put(116, &entry.start.to_le_bytes());
        put(120, &(entry.size as u64).to_le_bytes());
    }
    bytes
}
