//! mailparser: how it reads a message, and the shape of its result. email-attachment-extractor is built on it.

mod addresses;
pub mod body;
mod header_map;
mod opened_message;
mod parsed_mail;

pub use parsed_mail::{ParseRawEmail, READING, content_type};
