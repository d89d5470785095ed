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

pub use body::InputForm;
pub use header_object::HeaderObject;
pub use options::{AddressFormat, EmlOptions};
pub use parse::{ParsedBody, ParsedEml, ParsedPart, RawBody, parse};
pub use read::{BodyValue, EmlAddresses, EmlAttachment, EmlData, read, read_parts};
pub use tree::{GivenPart, TraceEvent};
