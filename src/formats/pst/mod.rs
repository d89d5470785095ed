//! Reads Outlook's data files, `.pst` and `.ost` (MS-PST), by offset and never whole.
//!
//! [`MessageListing`] goes through the messages of a [`PstFile`] without reading them, and [`to_mime`] converts one,
//! on any thread. The reader is ours because the crate `outlook-pst` 1.2.0 read 47 of the 165 messages in ten public
//! samples, and no embedded one.
//!
//! | Module | Job |
//! | --- | --- |
//! | `fault` | why something cannot be read |
//! | `cipher` | the two ways in which blocks are obfuscated |
//! | `file` | the header, the pages of the two indexes, and blocks |
//! | `node` | a node's data and its sub-nodes, each a tree of blocks |
//! | `heap` | small values inside a node's data |
//! | `context` | the sets of properties and the tables that are kept in a heap |
//! | `item` | a message, for the MAPI model |
//! | `listing` | which nodes are messages, and their folders |

mod cipher;
mod context;
mod fault;
mod file;
mod heap;
mod item;
mod listing;
mod node;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use self::{
    file::{PstFile, ReadAt},
    item::{Converted, to_mime},
    listing::{ListedMessage, MessageListing},
    node::PstNode,
};
