//! Writes a whole message for `build`.
