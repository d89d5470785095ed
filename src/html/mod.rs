//! The HTML of mail: one tokenizer, and what is built on it.

pub mod references;
pub mod text;
pub mod tokens;
