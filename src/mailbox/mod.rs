//! Many messages: mbox files and folders, read on all cores.
//!
//! ```text
//! paths -> walk -> classify -> stream -> pool -> reader (for JavaScript), or export (filter, template, store)
//! ```
//!
//! | Module | Job |
//! | --- | --- |
//! | `walk` | paths to files, in a stable order |
//! | `classify`, `transcode` | what to do with a file, and its text in a form that can be split |
//! | `stream` | an mbox to messages, one in memory at a time |
//! | `feed` | all of those together: paths to stored messages |
//! | `stored` | one such message, and how reading it can end |
//! | `pool` | work on threads, with results in order and a bound on memory |
//! | `reader` | `extractMailbox` and `siftMailbox`: each message as a result for JavaScript |
//! | [`export`] | the `extract` command: which files, under what names, and each once |

mod classify;
pub mod export;
mod feed;
mod pool;
mod reader;
mod stored;
mod stream;
mod transcode;
mod walk;

pub use pool::{Pool, Stopper, Threads};
pub use reader::{ReadOptions, Reader};
pub use walk::{MailboxPath, total_bytes};
