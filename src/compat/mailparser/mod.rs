//! mailparser: how it reads a message, and the shape of its result. email-attachment-extractor is built on it.

pub mod addresses;
mod attachments;
pub mod body;
pub mod header_map;
pub mod image_links;
mod opened_message;
mod options;
pub mod otp;
mod parsed_mail;
mod requests;

pub use attachments::{ParsedAttachment, content_type};
pub use options::{Answers, ParserOptions, READING};
pub use parsed_mail::{ParsedMail, parse};
pub use requests::{EncodedText, Requests, requests};
