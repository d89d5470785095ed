//! eml-format and its fork: `parse`, `read`, `unpack` and their helpers. Its `build` is in `write`.

pub mod addresses;
mod body;
mod header_object;
mod options;
mod parse;
mod read;
mod tree;
pub mod unpack;
pub mod unquote;

pub use body::Form;
pub use options::{Circumstances, Options};
pub use parse::Parse;
pub use read::Read;
pub use tree::Node;
