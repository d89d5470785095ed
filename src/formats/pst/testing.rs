//! A writer of small Outlook data files, for the tests. Its blocks and pages hold little, so that every tree has
//! several levels.

use super::{
    cipher::Cipher,
    file::{INTERNAL, PstIndex, Width, checksum},
    item::{ATTACHMENT, ATTACHMENT_TABLE, RECIPIENT_TABLE},
    listing::{MESSAGE, ROOT_FOLDER, STORE, TOP_FOLDER},
};
use crate::formats::{
    mapi::tag::{self, kind},
    testing::{Inner, Property, Sample, binary, compound_file, number, text},
};

const PIECE_BYTES: usize = 1000;
const FAN_OUT: usize = 4;
pub const TOP: u32 = 0x8022;

/// A node's id, and the ids of its two blocks.
type NodeEntry = [u64; 3];

pub struct PstWriter {
    width: Width,
    cipher: Cipher,
    bytes: Vec<u8>,
    /// The entries of the leaves of the two indexes.
    blocks: Vec<Vec<u64>>,
    nodes: Vec<Vec<u64>>,
}

#[derive(Default)]
struct HeapWriter {
    values: Vec<Vec<u8>>,
    sub_nodes: Vec<NodeEntry>,
}

impl HeapWriter {
    fn add(&mut self, value: Vec<u8>) -> [u8; 4] {
        self.values.push(value);
        ((self.values.len() as u32) << 5).to_le_bytes()
    }

    fn add_tree(&mut self, key_size: u8, data_size: u8, records: &[Vec<u8>]) -> [u8; 4] {
        let key = |leaf: &[Vec<u8>]| leaf[0][..key_size.into()].to_vec();
        let upper = records.chunks(FAN_OUT).flat_map(|leaf| [key(leaf), self.add(leaf.concat()).into()]);
        let upper = upper.flatten().collect();
        let root = if records.is_empty() { [0; 4] } else { self.add(upper) };
        self.add([[0xb5, key_size, data_size, 1], root].concat())
    }
}

impl PstWriter {
    pub(super) fn new(width: Width, cipher: Cipher) -> Self {
        let mut writer = Self { width, cipher, bytes: vec![0; 576], blocks: Vec::new(), nodes: Vec::new() };
        let store = [binary(TOP_FOLDER, &[&[0; 20][..], &TOP.to_le_bytes()].concat())];
        writer.add_node(STORE, 0, &Sample::new(&store));
        writer.folder(TOP, ROOT_FOLDER, "Top of Personal Folders");
        writer
    }

    pub fn folder(&mut self, id: u32, parent: u32, name: &str) {
        self.add_node(id, parent, &Sample::new(&[text(tag::DISPLAY_NAME, name)]));
    }

    pub fn message(&mut self, folder: u32, message: &Sample) {
        self.add_node(0x20_0000 | (self.nodes.len() as u32) << 5 | MESSAGE, folder, message);
    }

    /// Where the next block goes.
    pub fn position(&self) -> usize {
        self.bytes.len()
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.nodes.sort();
        let roots =
            [self.index(PstIndex::Nodes, self.nodes.clone()), self.index(PstIndex::Blocks, self.blocks.clone())];
        let (format, roots_at, cipher_at) = if self.width == Width::Ansi { (14, 184, 461) } else { (23, 216, 513) };
        let roots = self.fields(&[0, roots[0], 0, roots[1]]);
        self.bytes[..12].copy_from_slice(&[*b"!BDN", [0; 4], [b'S', b'M', format, 0]].concat());
        self.bytes[roots_at..][..roots.len()].copy_from_slice(&roots);
        self.bytes[cipher_at] = self.cipher as u8;
        self.bytes
    }

    fn add_node(&mut self, id: u32, parent: u32, item: &Sample) {
        let entry = self.item(id, item);
        self.nodes.push([&entry[..], &[parent.into()]].concat());
    }

    fn item(&mut self, id: u32, item: &Sample) -> NodeEntry {
        let (mut heap, mut rows) = (HeapWriter::default(), Vec::new());
        for (number, (properties, inner)) in (0x400..).zip(&item.attachments) {
            const OBJECT: u32 = 0x8004;
            let (mut own, mut properties) = (HeapWriter::default(), properties.clone());
            own.sub_nodes.extend(match inner {
                Inner::None => None,
                Inner::Message(message) => Some(self.item(OBJECT, message)),
                Inner::Object(streams) => Some([OBJECT.into(), self.data(&compound_file(streams), PIECE_BYTES), 0]),
            });
            let bytes = u64::from(OBJECT).to_le_bytes().to_vec();
            properties.extend(own.sub_nodes.first().map(|_| Property {
                id: tag::ATTACH_DATA,
                kind: kind::OBJECT,
                bytes,
            }));
            heap.sub_nodes.push(self.property_set(number << 5 | ATTACHMENT, own, &properties));
            rows.push((number << 5 | ATTACHMENT, Vec::new()));
        }
        let recipients = (0..).zip(item.recipients.iter().cloned()).collect();
        for (id, rows) in [(ATTACHMENT_TABLE, rows), (RECIPIENT_TABLE, recipients)] {
            heap.sub_nodes.extend((!rows.is_empty()).then(|| self.table(id, &rows)));
        }
        self.property_set(id, heap, &item.properties)
    }

    fn property_set(&mut self, id: u32, mut heap: HeapWriter, properties: &[Property]) -> NodeEntry {
        let record =
            |it: &Property| [&it.id.to_le_bytes()[..], &it.kind.to_le_bytes(), &self.slot(&mut heap, it)].concat();
        let records: Vec<_> = properties.iter().map(record).collect();
        let root = heap.add_tree(2, 6, &records);
        self.heap(id, heap, 0xbc, root)
    }

    /// Each cell has four bytes, and there are at most eight columns.
    fn table(&mut self, id: u32, rows: &[(u32, Vec<Property>)]) -> NodeEntry {
        let mut columns: Vec<_> = rows.iter().flat_map(|(_, row)| row).map(|it| [it.kind, it.id]).collect();
        columns.sort_unstable();
        columns.dedup();
        let (mut heap, mut matrix, bits_at) = (HeapWriter::default(), Vec::new(), 4 + 4 * columns.len() as u16);
        for (id, row) in rows {
            let mut bits = 0;
            matrix.extend(id.to_le_bytes());
            for (position, column) in columns.iter().enumerate() {
                let cell = row.iter().find(|it| [it.kind, it.id] == *column).inspect(|_| bits |= 0x80 >> position);
                matrix.extend(cell.map_or([0xff; 4], |it| self.slot(&mut heap, it)));
            }
            matrix.push(bits);
        }
        let index: Vec<_> =
            (0..).zip(rows).map(|(position, row)| [row.0, position].map(u32::to_le_bytes).concat()).collect();
        let mut info = vec![0x7c, columns.len() as u8];
        info.extend([bits_at, bits_at, bits_at, bits_at + 1].map(u16::to_le_bytes).as_flattened());
        info.extend(heap.add_tree(4, 4, &index));
        info.extend(self.value(&mut heap, &matrix, FAN_OUT * usize::from(bits_at + 1)));
        info.extend([0; 4]);
        for (position, [kind, id]) in (0..).zip(columns) {
            info.extend([kind, id, 4 + 4 * position, 4 | position << 8].map(u16::to_le_bytes).as_flattened());
        }
        let root = heap.add(info);
        self.heap(id, heap, 0x7c, root)
    }

    fn slot(&mut self, heap: &mut HeapWriter, property: &Property) -> [u8; 4] {
        match property.kind {
            kind::LONG => property.bytes[..].try_into().unwrap(),
            _ => self.value(heap, &property.bytes, PIECE_BYTES),
        }
    }

    fn value(&mut self, heap: &mut HeapWriter, bytes: &[u8], piece_size: usize) -> [u8; 4] {
        if bytes.len() <= piece_size {
            return heap.add(bytes.to_vec());
        }
        let id = (0x800 + heap.sub_nodes.len() as u32) << 5 | 0x1f;
        heap.sub_nodes.push([id.into(), self.data(bytes, piece_size), 0]);
        id.to_le_bytes()
    }

    fn heap(&mut self, id: u32, mut heap: HeapWriter, signature: u8, root: [u8; 4]) -> NodeEntry {
        let mut block = [[0, 0, 0xec, signature], root, [0; 4]].concat();
        let mut map = vec![heap.values.len() as u16, 0, block.len() as u16];
        for value in &heap.values {
            block.extend(value);
            map.push(block.len() as u16);
        }
        let map_at = block.len() as u16;
        block[..2].copy_from_slice(&map_at.to_le_bytes());
        block.extend(map.into_iter().flat_map(u16::to_le_bytes));

        heap.sub_nodes.sort_unstable();
        let leaves = heap.sub_nodes.chunks(FAN_OUT);
        let leaves: Vec<_> =
            leaves.map(|leaf| [leaf[0][0], self.list(2, 0, leaf.len(), leaf.as_flattened())]).collect();
        let sub_nodes = match leaves[..] {
            [] => 0,
            [[_, only]] => only,
            _ => self.list(2, 1, leaves.len(), leaves.as_flattened()),
        };
        [id.into(), self.block(block, 0), sub_nodes]
    }

    fn data(&mut self, bytes: &[u8], piece_size: usize) -> u64 {
        let ids: Vec<_> = bytes.chunks(piece_size).map(|piece| self.block(piece.to_vec(), 0)).collect();
        let lists: Vec<_> = ids.chunks(FAN_OUT).map(|ids| self.list(1, 1, ids.len(), ids)).collect();
        if let [only] = lists[..] { only } else { self.list(1, 2, lists.len(), &lists) }
    }

    fn list(&mut self, kind: u8, level: u8, count: usize, fields: &[u64]) -> u64 {
        let mut block = [[kind, level], (count as u16).to_le_bytes()].concat();
        block.resize(if kind == 2 && self.width == Width::Ansi { 4 } else { 8 }, 0);
        block.extend(self.fields(fields));
        self.block(block, INTERNAL)
    }

    fn block(&mut self, mut bytes: Vec<u8>, flag: u64) -> u64 {
        // High enough that both halves of the cyclic cipher's key count.
        let id = (0x12_3400 + 4 * self.blocks.len() as u64) | flag;
        if flag == 0 {
            self.cipher.encode(&mut bytes, id);
        }
        self.blocks.push(vec![id, self.bytes.len() as u64, bytes.len() as u64]);
        let trailer = self.trailer((bytes.len() as u16).to_le_bytes(), &bytes, id);
        bytes.resize((bytes.len() + trailer.len()).next_multiple_of(64) - trailer.len(), 0);
        self.bytes.extend([bytes, trailer].concat());
        id
    }

    fn trailer(&self, start: [u8; 2], covered: &[u8], id: u64) -> Vec<u8> {
        let (sum, id) = (checksum(covered).to_le_bytes().to_vec(), self.fields(&[id]));
        let rest = if self.width == Width::Ansi { [id, sum] } else { [sum, id] };
        [&start[..], &[0, 0], &rest.concat()].concat()
    }

    /// Returns the offset of the root page.
    fn index(&mut self, index: PstIndex, mut entries: Vec<Vec<u64>>) -> u64 {
        let mut level = 0;
        loop {
            entries =
                entries.chunks(2 * FAN_OUT).map(|page| vec![page[0][0], 0, self.page(index, level, page)]).collect();
            if let [root] = &entries[..] {
                return root[2];
            }
            level += 1;
        }
    }

    fn page(&mut self, index: PstIndex, level: u8, entries: &[Vec<u64>]) -> u64 {
        let (counts_at, trailer_at) = if self.width == Width::Ansi { (496, 500) } else { (488, 496) };
        let mut page = self.fields(&entries.concat());
        let entry_size = page.len() / entries.len();
        page.resize(counts_at, 0);
        page.extend([entries.len() as u8, 0, entry_size as u8, level]);
        page.resize(trailer_at, 0);
        page.extend(self.trailer([index as u8; 2], &page, 0));
        self.bytes.extend(&page);
        (self.bytes.len() - page.len()) as u64
    }

    fn fields(&self, fields: &[u64]) -> Vec<u8> {
        fields.iter().flat_map(|field| field.to_le_bytes().into_iter().take(self.width as usize)).collect()
    }
}

/// A message with a file in `Inbox`, a contact, and a message whose attachment is only a link.
pub fn small_mailbox() -> Vec<u8> {
    const INBOX: u32 = 0x8042;
    let mut writer = PstWriter::new(Width::Unicode, Cipher::Permute);
    writer.folder(INBOX, TOP, "Inbox");
    writer.message(INBOX, &Sample::default().file("a.bin", &[7; 100_000], &[]));
    writer.message(TOP, &Sample::new(&[text(tag::MESSAGE_CLASS, "IPM.Contact")]));
    writer.message(TOP, &Sample::default().attach(&[number(tag::ATTACH_METHOD, 2)]));
    writer.finish()
}
