//! JavaScript's values: options in, packed results out.

pub mod options;
pub mod packed;
