//! The HTML of mail: one tokenizer, and what is built on it.

pub mod depth;
pub mod from_text;
pub mod link_images;
pub mod lookahead;
pub mod meta_charset;
pub mod references;
pub mod resolve;
pub mod safe;
pub mod splice;
pub mod text;
pub mod tokens;
mod word;
