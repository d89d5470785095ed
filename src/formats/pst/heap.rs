//! The heap in a node's data (MS-PST 2.3.1), and the B-trees of records that are kept in it (2.3.2).

use std::collections::BTreeMap;

use super::{
    fault::OrDamaged,
    node::{NodeReader, PstNode, type_of},
};
use crate::{error::Result, formats::cursor::ByteCursor};

const HEAP_SIGNATURE: u8 = 0xec;
const TREE_SIGNATURE: u8 = 0xb5;
pub const BAD_HEAP: &str = "the properties of an item are corrupt";

/// What a heap holds, by its signature.
#[derive(Clone, Copy)]
pub enum HeapKind {
    Table = 0x7c,
    Properties = 0xbc,
}

pub struct Heap<'r> {
    reader: &'r NodeReader<'r>,
    blocks: Vec<Vec<u8>>,
    /// The node's sub-nodes, which also hold the values that are too large for the heap.
    pub sub_nodes: BTreeMap<u32, PstNode>,
    /// The id of the value that describes the rest.
    pub root: u32,
}

impl<'r> Heap<'r> {
    pub fn read(reader: &'r NodeReader<'r>, node: PstNode, kind: HeapKind) -> Result<Self> {
        let mut blocks = Vec::new();
        reader.for_each_block(node, |block| blocks.push(block))?;
        let root = blocks.first().and_then(|first| {
            let mut header = ByteCursor::at(first, 2);
            (header.array()? == [HEAP_SIGNATURE, kind as u8]).then(|| header.u32())?
        });
        Ok(Self { reader, root: root.or_damaged(BAD_HEAP)?, blocks, sub_nodes: reader.sub_nodes(node)? })
    }

    /// The id 0 stands for an empty value.
    pub fn get(&self, id: u32) -> Option<&[u8]> {
        if id == 0 {
            return Some(&[]);
        }
        let block = self.blocks.get(id as usize >> 16)?;
        let index = usize::from(id as u16 >> 5).checked_sub(1)?;
        let mut map = ByteCursor::at(block, ByteCursor::new(block).u16()?.into());
        map.u16().filter(|&count| index < count.into())?;
        let mut offsets = ByteCursor::at(map.rest, 2 + 2 * index);
        block.get(offsets.u16()?.into()..offsets.u16()?.into())
    }

    /// A value that is in the heap or in a sub-node, as its id tells.
    pub fn value(&self, id: u32) -> Result<Vec<u8>> {
        if type_of(id) != 0 {
            return self.reader.data(self.sub_node(id)?);
        }
        let value = self.get(id).or_damaged(BAD_HEAP)?;
        self.reader.count_copy(value.len())?;
        Ok(value.to_vec())
    }

    /// As [`Self::value`], but split into the blocks in which it is stored.
    pub fn value_blocks(&self, id: u32) -> Result<Vec<Vec<u8>>> {
        if type_of(id) == 0 {
            return Ok(vec![self.value(id)?]);
        }
        let mut blocks = Vec::new();
        self.reader.for_each_block(self.sub_node(id)?, |block| blocks.push(block))?;
        Ok(blocks)
    }

    pub fn sub_node(&self, id: u32) -> Result<PstNode> {
        self.sub_nodes.get(&id).copied().or_damaged("a part of an item is missing")
    }

    /// Every record, with its key, of the B-tree whose header has that id.
    pub fn records(&self, id: u32) -> Option<Vec<&[u8]>> {
        /// Far more than 32-bit keys can fill.
        const MAX_LEVELS: u8 = 8;
        let mut header = ByteCursor::new(self.get(id)?);
        let [TREE_SIGNATURE, key_size @ 1..=16, data_size, levels @ ..=MAX_LEVELS] = header.array()? else {
            return None;
        };
        let key_size = usize::from(key_size);
        // A tree that is larger than its heap refers to some value twice, and is corrupt.
        let mut room: usize = self.blocks.iter().map(Vec::len).sum();
        let mut split = |ids: &[u32], size: usize| {
            let mut records = Vec::new();
            for &id in ids {
                let value = self.get(id)?;
                room = room.checked_sub(value.len())?;
                records.extend(value.chunks_exact(key_size + size));
            }
            Some(records)
        };
        let mut ids = vec![header.u32()?];
        for _ in 0..levels {
            ids = split(&ids, 4)?.iter().map(|record| ByteCursor::at(record, key_size).u32()).collect::<Option<_>>()?;
        }
        split(&ids, data_size.into())
    }
}
