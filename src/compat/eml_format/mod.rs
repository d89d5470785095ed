//! The eml-format API.

pub mod addresses;
mod body;
pub mod build;
mod header_object;
mod packed;
pub mod parse;
pub mod read;
pub mod source;
pub mod unpack;
pub mod unquote;
