//! Cuts a body into the sender's words, the signature and the history, and says where its pictures stand among them.
//!
//! ```text
//! markup or plain -> Outline -> heads -> turns -> history, signature -> Segments -> latest, or surroundings
//! ```
//!
//! An `Outline` is a body as lines, each with its quote depth and the marks that a client put on it. `heads` finds the
//! attributions and header blocks in it, which divide it into turns: runs of lines by one author. `history` decides
//! where the quoted history starts, with `answers` for replies typed inside it, and `signature` and `small_print` how a turn ends.
//! [`latest`] then cuts the text and the HTML, and `surroundings` describes each picture for the rules in `sift`.
//!
//! To cut a person's words is far worse than to leave a quote, so every doubt is settled by keeping.

mod answers;
mod clean;
mod conversation;
mod forwards;
mod heads;
mod history;
mod html_cut;
mod latest;
mod line;
mod markup;
mod outline;
mod pictures;
mod plain;
mod shapes;
mod signature;
mod small_print;
mod surroundings;
mod targets;
#[cfg(test)]
mod tests;
mod turns;
mod usage;
mod words;

pub use conversation::{Conversation, split_subject};
pub use forwards::inner_authors;
pub use latest::{Latest, latest, spend_on_latest};
pub use markup::HtmlReader;
pub use pictures::{BodyContext, read_html, read_text};
pub use targets::{Targets, data_key};
pub use usage::Use;
pub use words::{FORWARD_PREFIXES, REPLY_PREFIXES};
