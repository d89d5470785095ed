//! The `extract` command. Threads choose, name and hash the files; one writer stores them in the order of the input,
//! so that who gets `name.pdf` and who `name (2).pdf` does not depend on timing.
//!
//! A [`Plan`] says what to do, an [`Export`] does it, and each of its steps ends in a report for JavaScript to print.

mod filter;
mod glob;
mod index;
mod plan;
mod report;
mod run;
mod store;
mod template;
mod wanted;

pub use filter::Filter;
pub use plan::Plan;
pub use report::{Report, SavedFile, StepReport, Totals};
pub use run::Export;
pub use template::Template;
pub use wanted::{Folded, Wanted};
