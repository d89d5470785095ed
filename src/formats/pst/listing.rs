//! The messages of a file, and the folder of each.
//!
//! They come from the index of nodes, in the order in which they were made, and not from the folders' tables. So a
//! damaged folder loses no mail, and no folder's list is held in memory.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{
    context::PropertySet,
    fault::{OrDamaged, damaged},
    file::{PageEntry, PstFile, PstIndex},
    node::{NodeReader, PstNode, type_of},
};
use crate::{
    error::Result,
    formats::{cursor::ByteCursor, mapi::tag},
    limits::{Budget, Limits},
};

/// The type of a message's node. Views and rules have another.
pub const MESSAGE: u32 = 4;
pub const STORE: u32 = 0x21;
pub const ROOT_FOLDER: u32 = 0x122;
/// The property of the store that names the folder which Outlook shows as the file itself.
pub const TOP_FOLDER: u16 = 0x35e0;
/// What an `.ost` calls that folder.
const OST_TOP_FOLDER: &str = "IPM_SUBTREE";
/// This limit also breaks a cycle of folders.
const MAX_FOLDER_DEPTH: usize = 64;
const MAX_NAME_BYTES: usize = 1024;
const MAX_FOLDER_BYTES: usize = 1 << 20;

pub struct ListedMessage {
    pub node: PstNode,
    /// Its names from the top, with `/` between them.
    pub folder: Option<String>,
}

/// Iterates over the messages. A damaged index page yields an error, and iteration continues after it.
pub struct MessageListing {
    file: Arc<PstFile>,
    /// A stack of what is still to be visited.
    pending: Vec<Pending>,
    seen_pages: HashSet<u64>,
    top_folder: Option<u32>,
    folders: HashMap<u32, Option<PstFolder>>,
}

enum Pending {
    Page(u64),
    Message(PageEntry),
}

struct PstFolder {
    name: String,
    parent: u32,
}

impl MessageListing {
    pub fn new(file: Arc<PstFile>) -> Self {
        let (pending, top_folder) = (vec![Pending::Page(file.nodes_root)], top_folder(&file).ok());
        Self { file, pending, seen_pages: HashSet::new(), top_folder, folders: HashMap::new() }
    }

    fn enter(&mut self, offset: u64) -> Result<()> {
        if !self.seen_pages.insert(offset) {
            return Err(damaged("its index has a loop"));
        }
        let page = self.file.page(PstIndex::Nodes, offset)?;
        self.pending.extend(page.entries.iter().rev().filter_map(|&entry| match page.level {
            0 => (type_of(entry.key as u32) == MESSAGE).then_some(Pending::Message(entry)),
            _ => Some(Pending::Page(entry.second)),
        }));
        // Its entries are still read, as each block has a checksum of its own.
        if page.has_right_checksum { Ok(()) } else { Err(damaged("a page of its index has a wrong checksum")) }
    }

    fn path_of(&mut self, mut id: u32) -> Option<String> {
        let mut names = Vec::new();
        // The top folder is named only for what lies directly in it.
        while id != ROOT_FOLDER && (Some(id) != self.top_folder || names.is_empty()) && names.len() < MAX_FOLDER_DEPTH {
            let folder = self.folders.entry(id).or_insert_with(|| read_folder(&self.file, id));
            let Some(folder) = folder.as_ref().filter(|folder| folder.name != OST_TOP_FOLDER) else { break };
            names.push(folder.name.clone());
            id = folder.parent;
        }
        names.reverse();
        (!names.is_empty()).then(|| names.join("/"))
    }
}

impl Iterator for MessageListing {
    type Item = Result<ListedMessage>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.pending.pop()? {
                Pending::Message(entry) => {
                    return Some(Ok(ListedMessage { node: entry.into(), folder: self.path_of(entry.parent) }));
                }
                Pending::Page(offset) => {
                    if let Err(error) = self.enter(offset) {
                        return Some(Err(error.code().error(format!("{error}; messages may be missing"))));
                    }
                }
            }
        }
    }
}

fn with_properties<T>(file: &PstFile, node: PstNode, take: impl FnOnce(&PropertySet<'_>) -> Result<T>) -> Result<T> {
    let budget = Budget::new(Limits { max_bytes: MAX_FOLDER_BYTES, ..Limits::default() });
    take(&PropertySet::read(&NodeReader::new(file, &budget), node)?)
}

fn top_folder(file: &PstFile) -> Result<u32> {
    const MISSING: &str = "it has no top folder";
    /// An entry id ends in the id of a node, after flags and the id of the file.
    const NODE_ID_AT: usize = 20;
    with_properties(file, file.find(PstIndex::Nodes, STORE.into())?.or_damaged(MISSING)?.into(), |store| {
        let entry_id = store.heap.value(store.find(TOP_FOLDER).or_damaged(MISSING)?.slot)?;
        ByteCursor::at(&entry_id, NODE_ID_AT).u32().or_damaged(MISSING)
    })
}

/// A folder whose name is unreadable is called `unnamed`, so that its mail is still under its ancestors.
fn read_folder(file: &PstFile, id: u32) -> Option<PstFolder> {
    let entry = file.find(PstIndex::Nodes, id.into()).ok()??;
    let name = with_properties(file, entry.into(), |folder| Ok(folder.properties()?.line(tag::DISPLAY_NAME, None)));
    let name = name.ok().flatten().unwrap_or_else(|| "unnamed".to_owned());
    Some(PstFolder { name: name[..name.floor_char_boundary(MAX_NAME_BYTES)].to_owned(), parent: entry.parent })
}
