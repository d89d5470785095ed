//! The one MIME writer, behind `BodyCT` and `BranchableCT`, `build` and the readers of Outlook's formats.
//!
//! A message is a list of [`part::ComposePart`]. [`tree`] writes it, and refuses what would not read back as the same
//! tree. It encodes no header: [`field`], [`parameter`], [`address`] and [`attachment`] do that beforehand, where the
//! caller asks for it. [`stable`] builds a list whose bytes depend on nothing but its content.

pub mod address;
pub mod attachment;
pub mod boundary;
mod checks;
mod clash;
pub mod field;
pub mod header;
pub mod lines;
pub mod parameter;
pub mod part;
pub mod stable;
pub mod tree;

pub use self::checks::{check_depth, check_length, excerpt, too_long};
