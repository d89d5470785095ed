//! What the flags of the `extract` command ask for. `lib/cli/` has turned their text into values.

use super::{filter::Filter, template::Template};
use crate::{mail::Summary, mailbox::pool::Threads, options::options};

options! {
    pub struct Plan {
        /// Absolute.
        "output" => output: String,
        "template" => template: Template,
        "filter" => filter: Filter,
        /// In seconds since 1970.
        "since" => since: Option<i64>,
        "before" => before: Option<i64>,
        "keepDuplicates" => keep_duplicates: bool,
        "dryRun" => dry_run: bool,
        /// Whether to report each file, and not only problems.
        "listFiles" => list_files: bool,
        "threads" => threads: Threads,
    }
}

impl Plan {
    pub fn has_dates(&self) -> bool {
        self.since.is_some() || self.before.is_some()
    }

    /// A message with no date is never outside, as nothing shows that it is unwanted.
    pub fn is_outside_dates(&self, message: &Summary) -> bool {
        let wanted = self.since.unwrap_or(i64::MIN)..self.before.unwrap_or(i64::MAX);
        message.date.is_some_and(|date| !wanted.contains(&date))
    }
}
