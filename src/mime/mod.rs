//! Bytes to a tree of parts, and the syntax of their headers.
//!
//! [`split::split`] makes a [`part::PartTree`] whose parts are slices of the input. Nothing is decoded until a caller
//! asks for it. Where readers differ on broken mail, the caller says what it wants with [`Quirks`].

pub mod address;
pub mod base64;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod base64_simd;
pub mod base64_text;
pub mod bom;
pub mod charset;
pub mod comments;
pub mod content;
pub mod date;
mod flowed;
pub mod headers;
pub mod media_type;
pub mod names;
pub mod params;
pub mod part;
mod quirks;
pub mod quoted;
pub mod split;
mod text;
pub mod transfer;
pub mod uuencode;
pub mod words;

pub use quirks::Quirks;
pub(crate) use text::byte_set;
pub use text::{
    all_bytes, head, hex_pair, is_blank, is_invisible, is_space, line_end, lines, offset_in, starts_with_ignore_case,
    tail, trim, utf16_len,
};
