//! What the flags of the `extract` command ask for. `lib/cli/` has turned their text into values.

use super::{filter::Filter, template::Template, wanted::Wanted};
use crate::{mail::Summary, mailbox::pool::Threads};

#[derive(Debug, Clone, Default)]
pub struct Plan {
    /// Absolute. A dry run needs none.
    pub output: Option<String>,
    /// As the user wrote it.
    pub shown_output: String,
    /// Where the index goes. Absolute.
    pub csv: Option<String>,
    pub template: Template,
    pub wanted: Wanted,
    pub filter: Filter,
    /// In seconds since 1970.
    pub since: Option<i64>,
    pub before: Option<i64>,
    pub keep_duplicates: bool,
    pub dry_run: bool,
    /// Whether to report each file, and not only problems.
    pub list_files: bool,
    pub threads: Threads,
}

impl Plan {
    pub fn needs_summary(&self) -> bool {
        self.since.is_some() || self.before.is_some() || self.wanted.needs_summary()
    }

    /// A message with no date is never outside, as nothing shows that it is unwanted.
    pub fn is_outside_dates(&self, message: &Summary) -> bool {
        let wanted = self.since.unwrap_or(i64::MIN)..self.before.unwrap_or(i64::MAX);
        message.date.is_some_and(|date| !wanted.contains(&date))
    }
}
