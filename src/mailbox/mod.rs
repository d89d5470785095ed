//! Many messages: folders, archives, mbox files and Outlook data files, read on all cores.
//!
//! ```text
//! paths -> walk -> layers (zip > gzip > mbox) -> pool -> reader, or export (filter, template, store)
//! ```
//!
//! | Module | Job |
//! | --- | --- |
//! | `source`, `folders` | where a message came from, and the folders that it is in |
//! | `thunderbird`, `apple_mail` | how those two programs keep mail on disk |
//! | `walk` | paths to files, in a stable order |
//! | `candidate` | a file that may hold mail, from a folder or an archive |
//! | `classify`, `transcode` | what to do with a file, and its text in a form that can be split |
//! | `stream` | an mbox to messages, one in memory at a time |
//! | `layers` | the files that hold others: archives, mbox files and Outlook data files |
//! | `feed` | all of those together: paths to stored messages |
//! | `stored` | one such message, and how reading it can end |
//! | `arrival` | when it was received |
//! | `pool` | work on threads, with results in order and a bound on memory |
//! | `reader` | `extractMailbox` and `siftMailbox`: runs the caller's work on each message |
//! | [`export`] | the `extract` and `convert` commands: what to write, under what names, and each once |

mod apple_mail;
mod arrival;
mod candidate;
mod classify;
pub mod export;
mod feed;
mod folders;
mod layers;
mod pool;
mod reader;
mod source;
mod stored;
mod stream;
#[cfg(test)]
mod tests;
mod thunderbird;
mod transcode;
mod walk;

pub use pool::{Pool, Stopper, Threads};
pub use reader::{ExtractedItem, SiftedItem, read_each};
pub use source::Source;
pub use stored::{Fetched, State};
pub use walk::{MailboxPath, total_bytes};
