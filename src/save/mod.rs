//! The one way to write a file.

pub mod folder;
