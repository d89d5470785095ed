//! Whether a machine sent a message, and what it reports.
//!
//! [`marks`] reads the headers, and most mail goes no further. A report's machine-readable part is read by [`status`],
//! a bounce that is only text by [`prose`], and the copy that either returns by [`returned`]. No server has a parser of
//! its own.
//!
//! To take a person for a machine loses their mail. So the body alone proves nothing, as people quote bounces and write
//! about being away: a header, the sender or the MIME structure has to agree.

pub(super) mod marks;
mod prose;
mod read;
mod returned;
mod scan;
mod sender;
mod status;
#[cfg(test)]
mod tests;
mod verdict;
mod words;

pub use verdict::{Automatic, ReportedRecipient};
