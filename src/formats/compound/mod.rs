//! Reads compound files (MS-CFB), the container of `.msg` files and OLE objects.
//!
//! The reader is ours because the `cfb` crate does not suit untrusted input: it walks the mini stream's whole chain for
//! each 64 bytes that it reads, and lets any number of streams and tables share one sector, so neither time nor memory
//! is linear in the input. Here each sector and directory entry is handed out once, so a stream can be read only once.

mod layout;
mod read;
mod write;

pub use self::{
    layout::{MAGIC, ROOT},
    read::CompoundFile,
};
