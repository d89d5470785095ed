//! Writes MIME, for `BodyCT` and `BranchableCT` and for `build`.
//!
//! [`tree`] joins parts, and refuses what would not read back as the same tree. It encodes no header: [`field`],
//! [`parameter`] and [`attachment`] do that beforehand, where the caller asks for it.

pub mod attachment;
pub mod boundary;
pub mod field;
pub mod header;
pub mod lines;
mod output;
pub mod parameter;
pub mod tree;

use crate::{
    error::{Error, ErrorCode, Result},
    limits::MAX_COMPOSE_DEPTH,
};

/// The longest string that V8 can hold. Counted in UTF-8 bytes, which are never fewer than its own units.
const MAX_OUTPUT_BYTES: usize = (1 << 29) - 24;

pub fn check_length(length: usize) -> Result<()> {
    if length > MAX_OUTPUT_BYTES { Err(too_long()) } else { Ok(()) }
}

pub fn too_long() -> Error {
    let message = "The result is too long for a JavaScript string, which holds about 512 MiB".to_owned();
    ErrorCode::MimeTooLong.error(message)
}

/// `levels` counts multiparts, one inside the other.
pub fn check_depth(levels: usize) -> Result<()> {
    if levels <= MAX_COMPOSE_DEPTH {
        return Ok(());
    }
    let message = format!("Multiparts are nested more than {MAX_COMPOSE_DEPTH} levels deep");
    Err(ErrorCode::MimeDepth.error(message))
}

/// The caller's text for an error message: quoted, escaped and short.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
