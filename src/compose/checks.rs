//! Limits on what is composed, and the errors for exceeding them.

use crate::{
    error::{Error, ErrorCode, Result},
    limits::{MAX_COMPOSE_DEPTH, MAX_STRING_LENGTH},
};

/// `length` is in UTF-8 bytes, which are never fewer than a string's UTF-16 code units.
pub fn check_length(length: usize) -> Result<()> {
    if length > MAX_STRING_LENGTH { Err(too_long()) } else { Ok(()) }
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
