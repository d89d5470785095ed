//! The `extract` and `convert` commands. Threads choose, name and hash what is to be written; one writer stores it in
//! the order of the input, so that who gets `name.pdf` and who `name (2).pdf` does not depend on timing.
//!
//! A [`Plan`] says what to do, an [`Export`] does it, and each of its steps ends in a report for JavaScript to print.
//!
//! ```text
//! on the threads: extract or convert -> Chosen        the writer: run -> destination -> store, a file or a pipe
//! ```

mod chosen;
mod convert;
mod destination;
mod extract;
mod file_kind;
mod filter;
mod flags;
mod glob;
mod index;
mod plan;
mod report;
mod run;
mod seen;
mod store;
mod template;
mod wanted;

pub use file_kind::FileKind;
pub use filter::Filter;
pub use plan::{OutputFormat, Plan};
pub use report::{Report, SavedFile, StepReport, Totals};
pub use run::Export;
pub use store::{Digest, to_hex};
pub use template::Template;
pub use wanted::{Folded, Wanted};
