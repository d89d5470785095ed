//! Bytes to parts.

pub mod media_type;
pub mod wrappers;
