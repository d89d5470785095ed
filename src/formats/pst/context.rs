//! The two things that a heap can hold: a set of properties (MS-PST 2.3.3), and a table of them (2.3.4).

use super::{
    fault::{OrDamaged, damaged},
    heap::{BAD_HEAP, Heap, HeapKind},
    node::{NodeReader, PstNode},
};
use crate::{
    error::Result,
    formats::{
        cursor::ByteCursor,
        mapi::{
            Properties, PropertyValue,
            tag::{self, kind},
        },
    },
};

#[derive(Clone, Copy)]
pub struct StoredProperty {
    pub id: u16,
    pub kind: u16,
    /// The value if it fits, or else its id in the heap.
    pub slot: u32,
}

pub struct PropertySet<'r> {
    pub heap: Heap<'r>,
    stored: Vec<StoredProperty>,
}

impl<'r> PropertySet<'r> {
    pub fn read(reader: &'r NodeReader<'r>, node: PstNode) -> Result<Self> {
        let heap = Heap::read(reader, node, HeapKind::Properties)?;
        let parse = |record| {
            let mut record = ByteCursor::new(record);
            Some(StoredProperty { id: record.u16()?, kind: record.u16()?, slot: record.u32()? })
        };
        let stored = heap.records(heap.root).and_then(|records| records.into_iter().map(parse).collect());
        Ok(Self { stored: stored.or_damaged(BAD_HEAP)?, heap })
    }

    pub fn find(&self, id: u16) -> Option<StoredProperty> {
        self.stored.iter().find(|property| property.id == id).copied()
    }

    /// The properties that the MAPI model uses, except an attachment's content.
    pub fn properties(&self) -> Result<Properties<'static>> {
        let mut properties = Properties::default();
        for &StoredProperty { id, kind, slot } in self.stored.iter().filter(|property| is_wanted(property.id)) {
            let bytes = match kind {
                kind::ANSI | kind::UNICODE | kind::BINARY | kind::TIME => self.heap.value(slot)?,
                kind::BOOLEAN => vec![slot as u8, 0],
                _ => slot.to_le_bytes().to_vec(),
            };
            set(&mut properties, id, kind, bytes);
        }
        Ok(properties)
    }
}

pub struct Table<'r> {
    heap: Heap<'r>,
    layout: TableLayout,
    /// The blocks that hold the rows. No row spans two of them.
    blocks: Vec<Vec<u8>>,
}

struct TableLayout {
    columns: Vec<Column>,
    row_count: usize,
    row_size: usize,
    /// The offset in a row of the bitmap that says which cells have a value.
    bitmap_offset: usize,
    rows_id: u32,
}

struct Column {
    kind: u16,
    id: u16,
    offset: u16,
    size: u8,
    bit: u8,
}

impl<'r> Table<'r> {
    pub fn read(reader: &'r NodeReader<'r>, node: PstNode) -> Result<Self> {
        let heap = Heap::read(reader, node, HeapKind::Table)?;
        let layout = TableLayout::parse(&heap).or_damaged(BAD_HEAP)?;
        let table = Self { blocks: heap.value_blocks(layout.rows_id)?, heap, layout };
        if table.rows().count() < table.layout.row_count {
            return Err(damaged("a table has lost rows"));
        }
        Ok(table)
    }

    /// The raw rows. Each starts with its four-byte id.
    pub fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.blocks.iter().flat_map(|block| block.chunks_exact(self.layout.row_size)).take(self.layout.row_count)
    }

    pub fn properties(&self, row: &[u8]) -> Result<Properties<'static>> {
        let mut properties = Properties::default();
        for &Column { kind, id, offset, size, bit } in &self.layout.columns {
            let bits = row.get(self.layout.bitmap_offset + usize::from(bit / 8));
            if bits.is_none_or(|bits| bits & (0x80 >> (bit % 8)) == 0) {
                continue;
            }
            let cell = ByteCursor::at(row, offset.into()).take(size.into()).or_damaged(BAD_HEAP)?;
            let bytes = match kind {
                kind::ANSI | kind::UNICODE | kind::BINARY => {
                    self.heap.value(ByteCursor::new(cell).u32().or_damaged(BAD_HEAP)?)?
                }
                _ => cell.to_vec(),
            };
            set(&mut properties, id, kind, bytes);
        }
        Ok(properties)
    }
}

impl TableLayout {
    fn parse(heap: &Heap<'_>) -> Option<Self> {
        let mut info = ByteCursor::new(heap.get(heap.root)?);
        let [_signature, column_count] = info.array()?;
        let _ends_of_wider_cells = info.take(4)?;
        let (bitmap_offset, row_size) = (info.u16()?.into(), info.u16().filter(|&size| size >= 4)?.into());
        let (row_count, rows_id) = (heap.records(info.u32()?)?.len(), info.u32()?);
        let _deprecated = info.u32()?;
        let column = |_| {
            Some(Column { kind: info.u16()?, id: info.u16()?, offset: info.u16()?, size: info.u8()?, bit: info.u8()? })
        };
        let mut columns: Vec<_> = (0..column_count).map(column).collect::<Option<_>>()?;
        columns.retain(|column| is_wanted(column.id));
        Some(Self { columns, row_count, row_size, bitmap_offset, rows_id })
    }
}

fn is_wanted(id: u16) -> bool {
    tag::is_used(id) && id != tag::ATTACH_DATA
}

fn set(properties: &mut Properties<'static>, id: u16, kind: u16, mut bytes: Vec<u8>) {
    // A subject may start with U+0001, and then a character that gives the length of its "Re: ".
    let marker = match (id, kind, &bytes[..]) {
        (tag::SUBJECT, kind::ANSI, [1, _, ..]) => 2,
        (tag::SUBJECT, kind::UNICODE, [1, 0, _, _, ..]) => 4,
        _ => 0,
    };
    bytes.drain(..marker);
    if let Some(value) = PropertyValue::parse(kind, bytes.into()) {
        properties.set(id, value);
    }
}
