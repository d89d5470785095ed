//! Nodes (MS-PST 2.2.2.8.3). Each has data and may have sub-nodes, and both are trees of blocks of a fixed height.

use std::{cell::Cell, collections::BTreeMap};

use super::{
    fault::{OrDamaged, damaged},
    file::{INTERNAL, PageEntry, PstFile, Width},
};
use crate::{
    error::{ErrorCode, Result},
    formats::cursor::ByteCursor,
    limits::Budget,
};

/// Blocks can be shared, as when a file is attached twice. But an item that is this many times as large as the whole
/// file is a decompression bomb.
const MAX_SHARING: u64 = 16;
/// What a block takes in the file even if it is empty.
const LEAST_BLOCK_BYTES: usize = 64;
const DATA_LIST: u8 = 1;
const SUB_NODE_LIST: u8 = 2;
const BAD_LIST: &str = "a list of blocks is corrupt";

/// The ids of the blocks at the roots of a node's two trees. 0 stands for none.
#[derive(Debug, Clone, Copy)]
pub struct PstNode {
    data: u64,
    sub_nodes: u64,
}

impl From<PageEntry> for PstNode {
    fn from(entry: PageEntry) -> Self {
        Self { data: entry.first, sub_nodes: entry.second }
    }
}

/// The low bits of a node's id say what it is.
pub fn type_of(id: u32) -> u32 {
    id & 0x1f
}

/// Reads the nodes of one item, and counts the bytes against the limits.
pub struct NodeReader<'f> {
    file: &'f PstFile,
    pub budget: &'f Budget,
    bytes_read: Cell<usize>,
    bytes_copied: Cell<usize>,
}

impl<'f> NodeReader<'f> {
    pub fn new(file: &'f PstFile, budget: &'f Budget) -> Self {
        Self { file, budget, bytes_read: Cell::new(0), bytes_copied: Cell::new(0) }
    }

    pub fn bytes_read(&self) -> usize {
        self.bytes_read.get()
    }

    /// Counts a value that is taken out of a block, as many properties may name the same one.
    pub fn count_copy(&self, length: usize) -> Result<()> {
        self.count(&self.bytes_copied, length)
    }

    /// `None` for damage that the rest of the item outlives. A limit, a bomb or an I/O error still fails it.
    pub fn unless_damaged<T>(&self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if error.code() == ErrorCode::MailDamaged => {
                self.count(&self.bytes_read, 0).and_then(|()| self.count_copy(0)).map(|()| None)
            }
            result => result.map(Some),
        }
    }

    fn count(&self, counter: &Cell<usize>, length: usize) -> Result<()> {
        counter.set(counter.get().saturating_add(length));
        if counter.get() as u64 / MAX_SHARING > self.file.size() {
            return Err(damaged("an item is far larger than the file"));
        }
        self.budget.check_input(counter.get())
    }

    fn block(&self, id: u64) -> Result<Vec<u8>> {
        let block = self.file.block(id)?;
        self.count(&self.bytes_read, block.len().max(LEAST_BLOCK_BYTES))?;
        Ok(block)
    }

    /// Gives `visit` each block of the node's data, in order.
    pub fn for_each_block(&self, node: PstNode, mut visit: impl FnMut(Vec<u8>)) -> Result<()> {
        if node.data & INTERNAL == 0 {
            return if node.data == 0 { Ok(()) } else { self.block(node.data).map(visit) };
        }
        let top = self.list(node.data, DATA_LIST)?;
        let mut visit_all = |list: &BlockList| {
            list.fields.iter().try_for_each(|&id| match id & INTERNAL {
                0 => self.block(id).map(&mut visit),
                _ => Err(damaged(BAD_LIST)),
            })
        };
        match top.level {
            1 => visit_all(&top),
            _ => top.fields.iter().try_for_each(|&id| visit_all(&self.list(id, DATA_LIST)?)),
        }
    }

    pub fn data(&self, node: PstNode) -> Result<Vec<u8>> {
        let mut data = Vec::new();
        self.for_each_block(node, |block| if data.is_empty() { data = block } else { data.extend(block) })?;
        Ok(data)
    }

    /// By their ids, which mean nothing outside this node.
    pub fn sub_nodes(&self, node: PstNode) -> Result<BTreeMap<u32, PstNode>> {
        let mut nodes = BTreeMap::new();
        if node.sub_nodes == 0 {
            return Ok(nodes);
        }
        let mut add_all = |leaf: &BlockList| {
            let entries = leaf.fields.as_chunks().0.iter();
            nodes.extend(entries.map(|&[id, data, sub_nodes]| (id as u32, PstNode { data, sub_nodes })));
        };
        let top = self.list(node.sub_nodes, SUB_NODE_LIST)?;
        if top.level == 0 {
            add_all(&top);
        } else {
            for &[_, id] in top.fields.as_chunks().0 {
                add_all(&Some(self.list(id, SUB_NODE_LIST)?).filter(|leaf| leaf.level == 0).or_damaged(BAD_LIST)?);
            }
        }
        Ok(nodes)
    }

    fn list(&self, id: u64, kind: u8) -> Result<BlockList> {
        BlockList::parse(&self.block(id)?, kind, self.file.width).or_damaged(BAD_LIST)
    }
}

/// A block that lists other blocks.
struct BlockList {
    level: u8,
    /// The fields of all its entries, flattened.
    fields: Vec<u64>,
}

impl BlockList {
    fn parse(block: &[u8], kind: u8, width: Width) -> Option<Self> {
        let mut cursor = ByteCursor::new(block);
        let (found, level, count) = (cursor.u8()?, cursor.u8()?, usize::from(cursor.u16()?));
        let fields_per_entry = match (found, level) {
            _ if found != kind => return None,
            (DATA_LIST, 1 | 2) => 1,
            (SUB_NODE_LIST, 0) => 3,
            (SUB_NODE_LIST, 1) => 2,
            _ => return None,
        };
        // The total length of the data, or padding.
        if kind == DATA_LIST || width == Width::Unicode {
            cursor.u32()?;
        }
        let fields = (0..count * fields_per_entry).map(|_| width.read(&mut cursor)).collect::<Option<_>>()?;
        Some(Self { level, fields })
    }
}
