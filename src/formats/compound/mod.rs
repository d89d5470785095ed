//! Reads compound files (MS-CFB), the container of `.msg` files and OLE objects.
//!
//! The reader is ours because `cfb` 0.17 lets any number of streams share the same sectors, so that a small file can
//! expand without bound. Only its strict mode refuses that, and that mode also refuses a file for any other flaw. Here
//! each sector and directory entry is handed out once, so a stream can be read only once.

mod layout;
mod read;
mod write;

pub use self::{
    layout::{MAGIC, ROOT},
    read::CompoundFile,
};
