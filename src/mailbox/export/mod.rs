//! The `extract` command. Threads choose, name and hash the files; one writer stores them in the order of the input,
//! so that who gets `name.pdf` and who `name (2).pdf` does not depend on timing.

mod filter;
mod store;
mod template;

use std::{
    io::ErrorKind,
    ops::Range,
    path::PathBuf,
    time::{Duration, Instant},
};

pub use filter::Filter;
use sha2::{Digest as _, Sha256};
pub use store::Status;
use store::{Digest, Store};
pub use template::Template;

use super::{
    Failure, Input, Item, Pool, State, Stopper,
    feed::Feed,
    sift::{is_outside, sift},
    walk::Walk,
};
use crate::{
    compat::extractor::{File, Options, Outcome},
    error::{Error, Result},
    mail::envelope::Envelope,
    warning::Warning,
};

/// How many reports one step may gather.
const STEP_REPORTS: usize = 512;

pub struct Plan {
    /// Absolute.
    pub output: PathBuf,
    pub template: Template,
    pub filter: Filter,
    /// In seconds since 1970.
    pub dates: Option<Range<i64>>,
    pub keep_duplicates: bool,
    pub dry_run: bool,
    /// Whether to report each file, and not only problems.
    pub list_files: bool,
}

#[derive(Debug, Default)]
pub struct Report {
    pub files: Vec<Sighting>,
    pub warnings: Vec<Warning>,
    /// Files that the output folder refused.
    pub failures: Vec<Failure>,
}

#[derive(Debug)]
pub struct Sighting {
    /// From the output folder, with `/` between names.
    pub path: String,
    pub status: Status,
    pub digest: Digest,
    pub size: usize,
    pub filename: String,
    pub content_type: String,
    pub incomplete: bool,
}

#[derive(Debug, Default)]
pub struct Totals {
    pub bytes_read: u64,
    pub bytes_written: u64,
    pub messages: usize,
    pub outside_dates: usize,
    pub written: usize,
    pub duplicates: usize,
    pub existing: usize,
    pub filtered: usize,
    pub dropped: usize,
    pub warnings: usize,
    pub skipped: usize,
    pub failed: usize,
}

#[derive(Default)]
pub struct Step {
    pub reports: Vec<Item<Report>>,
    pub is_last: bool,
    /// Why the run cannot go on.
    pub fatal: Option<Error>,
}

/// A message as the threads hand it to the writer.
#[derive(Default)]
struct Chosen {
    files: Vec<ChosenFile>,
    warnings: Vec<Warning>,
    is_outside_dates: bool,
    dropped: usize,
    filtered: usize,
}

struct ChosenFile {
    file: File,
    content_type: String,
    names: Vec<String>,
    digest: Digest,
}

pub struct Export {
    pool: Pool<Item<Chosen>>,
    store: Store,
    list_files: bool,
    pub totals: Totals,
}

impl Export {
    pub fn start(inputs: Vec<Input>, options: Options, plan: Plan, threads: usize) -> Result<Self> {
        let mut walk = Walk::new(inputs)?;
        // Before, so that a refused run changes nothing, and after, as only a folder that exists has a real path.
        walk.avoid(&plan.output)?;
        let store = Store::open(&plan)?;
        walk.avoid(&plan.output)?;
        let list_files = plan.list_files;
        let pool = Pool::start(Feed::new(walk, options.limits).batches(), threads, move |raw| {
            let item = sift(raw, &options, plan.dates.as_ref());
            let weight = item.weight();
            let Item { source, envelope, bytes, state } = item;
            let state = state.map(|outcome| choose(outcome, &envelope, &plan));
            (Item { source, envelope, bytes, state }, weight)
        });
        Ok(Self { pool, store, list_files, totals: Totals::default() })
    }

    pub fn stopper(&self) -> Stopper {
        self.pool.stopper()
    }

    /// Writes for about `time`.
    pub fn step(&mut self, time: Duration) -> Step {
        let mut step = Step::default();
        let deadline = Instant::now() + time;
        while !step.is_last
            && step.reports.len() < STEP_REPORTS
            && let Some(patience) = deadline.checked_duration_since(Instant::now())
        {
            let written = self.pool.next(patience).and_then(|items| {
                step.is_last = items.is_none();
                items.into_iter().flatten().try_for_each(|item| self.write(item, &mut step.reports))
            });
            step.fatal = written.err();
            step.is_last |= step.fatal.is_some();
        }
        step
    }

    fn write(&mut self, item: Item<Chosen>, reports: &mut Vec<Item<Report>>) -> Result<()> {
        let Item { source, envelope, bytes, state } = item;
        let mut result = Ok(());
        let state = state.map(|chosen| {
            let mut report = Report::default();
            result = self.write_files(chosen, &mut report);
            report
        });
        let (is_message, has_failed, is_quiet) = match &state {
            State::Read(Report { files, warnings, failures }) => {
                (true, !failures.is_empty(), files.is_empty() && warnings.is_empty() && failures.is_empty())
            }
            State::Failed(_) => (true, true, false),
            State::Skipped(_) => (false, false, false),
        };
        self.totals.bytes_read += bytes;
        self.totals.messages += usize::from(is_message);
        self.totals.skipped += usize::from(!is_message);
        self.totals.failed += usize::from(has_failed);
        if !is_quiet {
            reports.push(Item { source, envelope, bytes, state });
        }
        result
    }

    fn write_files(&mut self, chosen: Chosen, report: &mut Report) -> Result<()> {
        let totals = &mut self.totals;
        totals.outside_dates += usize::from(chosen.is_outside_dates);
        totals.dropped += chosen.dropped;
        totals.filtered += chosen.filtered;
        totals.warnings += chosen.warnings.len();
        report.warnings = chosen.warnings;
        for ChosenFile { file, content_type, names, digest } in chosen.files {
            let (path, status) = match self.store.put(&names, &file.content, digest) {
                Err(error) if concerns_one_file(&error) => {
                    report.failures.push(error.into());
                    continue;
                }
                stored => stored?,
            };
            let size = file.content.len();
            match status {
                Status::Written => {
                    totals.written += 1;
                    totals.bytes_written += size as u64;
                }
                Status::Duplicate => totals.duplicates += 1,
                Status::Existing => totals.existing += 1,
            }
            if self.list_files {
                let File { filename, incomplete, .. } = file;
                report.files.push(Sighting { path, status, digest, size, filename, content_type, incomplete });
            }
        }
        Ok(())
    }
}

fn choose(outcome: Outcome, envelope: &Envelope, plan: &Plan) -> Chosen {
    let is_outside_dates = is_outside(envelope, plan.dates.as_ref());
    let mut chosen = Chosen { warnings: outcome.warnings, is_outside_dates, ..Chosen::default() };
    for entry in outcome.entries {
        match entry.file {
            None => chosen.dropped += 1,
            Some(file) if !plan.filter.allows(&file.filename, &entry.content_type, entry.size) => chosen.filtered += 1,
            Some(file) => chosen.files.push(ChosenFile {
                names: plan.template.render(envelope, &file.filename),
                digest: Sha256::digest(&file.content).into(),
                content_type: entry.content_type,
                file,
            }),
        }
    }
    chosen
}

/// A name or a size that the file system refuses. A full or read-only disk would refuse every later file too.
fn concerns_one_file(error: &Error) -> bool {
    let Error::Io { source, .. } = error else { return false };
    #[cfg(unix)]
    if source.raw_os_error() == Some(libc::EILSEQ) {
        return true;
    }
    matches!(source.kind(), ErrorKind::InvalidFilename | ErrorKind::InvalidInput | ErrorKind::FileTooLarge)
}
