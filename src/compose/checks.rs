//! Limits on what is composed, and the errors for exceeding them.

use crate::{
    error::{Error, ErrorCode, Result},
    limits::MAX_COMPOSE_DEPTH,
};

/// The longest string that V8 can hold. Counted in UTF-8 bytes, which are never fewer than UTF-16 code units.
const MAX_OUTPUT_BYTES: usize = (1 << 29) - 24;

pub fn check_length(length: usize) -> Result<()> {
    if length > MAX_OUTPUT_BYTES { Err(too_long()) } else { Ok(()) }
}

pub fn too_long() -> Error {
    ErrorCode::MimeTooLong.error("The result is too long for a JavaScript string, which holds about 512 MiB")
}

/// `levels` is how deep multiparts nest.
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
