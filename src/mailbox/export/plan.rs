//! What the flags of `extract` or `convert` ask for. `lib/cli/` has turned their text into values.

use std::path::{Component, Path, PathBuf};

use super::{filter::Filter, template::Template, wanted::Wanted};
use crate::mailbox::pool::Threads;

#[derive(Debug, Clone, Default)]
pub struct Plan {
    /// What `convert` makes of each message. `None` for `extract`.
    pub format: Option<OutputFormat>,
    /// Absolute. A dry run needs none, and JSON lines then go to standard output.
    pub output: Option<String>,
    /// As the command prints it.
    pub shown_output: String,
    /// Where the index goes. Absolute.
    pub csv: Option<String>,
    /// The list of files that are not to be written again. Absolute.
    pub seen: Option<String>,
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutputFormat {
    Eml,
    Mbox,
    Jsonl,
}

impl Plan {
    pub fn has_dates(&self) -> bool {
        self.since.is_some() || self.before.is_some()
    }

    /// A message with no time at all is never outside, as nothing shows that it is unwanted.
    pub fn is_outside_dates(&self, time: Option<i64>) -> bool {
        let wanted = self.since.unwrap_or(i64::MIN)..self.before.unwrap_or(i64::MAX);
        time.is_some_and(|time| !wanted.contains(&time))
    }

    /// Finding who first sent a file takes reading the body, so it is done only for a flag that uses it.
    pub fn needs_earlier_senders(&self) -> bool {
        self.list_files || !self.wanted.senders.is_empty() || self.template.has_original_sender()
    }

    /// How many folders may lie between the output folder and a file.
    pub fn depth(&self) -> usize {
        if self.format.is_some() { self.template.depth_for_messages() } else { self.template.depth() }
    }
}

/// A path in the output folder as the command prints it.
pub fn shown_path(shown_output: &str, path: &str) -> String {
    let joined = Path::new(shown_output).join(path);
    let shown: PathBuf = joined.components().filter(|component| *component != Component::CurDir).collect();
    shown.to_string_lossy().into_owned()
}
