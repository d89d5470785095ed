//! A run of the `extract` command: [`choose`] on the threads, and [`Export::step`] as the one writer.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use sha2::{Digest as _, Sha256};

use super::{
    index::CsvIndex,
    plan::Plan,
    report::{Report, SavedFile, StepReport, Totals},
    store::{Digest, Status, Store},
};
use crate::{
    compat::extractor::{ExtractOptions, Extraction, JudgedFile},
    error::{Error, Result},
    mail::File,
    mailbox::{
        feed::Feed,
        pool::{Pool, Stopper},
        stored::{Fetched, State, Stored, summary_of, take_summary},
        walk::{MailboxPath, Walk},
    },
    mime::names::for_saving,
};

/// How many reports one step may gather.
const STEP_REPORTS: usize = 512;

pub struct Export {
    pool: Pool<Chosen>,
    store: Store,
    index: Option<CsvIndex>,
    list_files: bool,
    totals: Totals,
}

/// A message as a thread hands it to the writer.
#[derive(Default)]
struct Chosen {
    /// Its `files` are added by the writer.
    report: Report,
    files: Vec<ChosenFile>,
    input_len: u64,
    left_out: Option<LeftOut>,
    dropped: usize,
    filtered: usize,
}

/// Why a message was not opened.
#[derive(Clone, Copy, PartialEq)]
enum LeftOut {
    OutsideDates,
    Unwanted,
}

struct ChosenFile {
    file: File,
    bytes: Vec<u8>,
    /// The components of its path: the folders, then the file name.
    names: Vec<String>,
    digest: Digest,
}

impl Export {
    pub fn start(paths: Vec<MailboxPath>, options: ExtractOptions, plan: Plan) -> Result<Self> {
        let mut walk = Walk::new(paths)?;
        let index = plan.csv.as_ref().map(|path| CsvIndex::new(path, &plan.shown_output)).transpose()?;
        // Checked before the folder is created, so that a refused run changes nothing, and after, for its real path.
        let mut avoid_output = || plan.output.iter().try_for_each(|output| walk.avoid(Path::new(output)));
        avoid_output()?;
        let store = Store::open(&plan)?;
        avoid_output()?;
        let (list_files, batches) = (plan.list_files, Feed::new(walk, options.limits).batches());
        let pool = Pool::start(batches, plan.threads, move |stored| {
            let chosen = choose(stored, &options, &plan);
            let weight = chosen.files.iter().map(|file| file.bytes.len()).sum();
            (chosen, weight)
        });
        Ok(Self { pool, store, index, list_files, totals: Totals::default() })
    }

    pub fn stopper(&self) -> Stopper {
        self.pool.stopper()
    }

    /// Writes files until about `time` has passed, and reports on them.
    pub fn step(&mut self, time: Duration) -> StepReport {
        let mut step = StepReport::default();
        let deadline = Instant::now() + time;
        while !step.is_last
            && step.reports.len() < STEP_REPORTS
            && let Some(timeout) = deadline.checked_duration_since(Instant::now())
        {
            let written = self.pool.next(timeout).and_then(|messages| {
                step.is_last = messages.is_none();
                messages.into_iter().flatten().try_for_each(|chosen| self.write(chosen, &mut step.reports))?;
                self.index.take_if(|_| step.is_last).map_or(Ok(()), CsvIndex::save)
            });
            step.fatal = written.err();
            step.is_last |= step.fatal.is_some();
        }
        StepReport { totals: self.totals, ..step }
    }

    fn write(&mut self, chosen: Chosen, reports: &mut Vec<Report>) -> Result<()> {
        let mut report = chosen.report;
        self.totals.readable += usize::from(report.skipped.is_none() && report.errors.is_empty());
        let result = chosen.files.into_iter().try_for_each(|file| self.write_file(file, &mut report));
        let totals = &mut self.totals;
        totals.bytes_read += chosen.input_len;
        totals.messages += usize::from(report.skipped.is_none());
        totals.skipped += usize::from(report.skipped.is_some());
        totals.failed += usize::from(!report.errors.is_empty());
        totals.outside_dates += usize::from(chosen.left_out == Some(LeftOut::OutsideDates));
        totals.unwanted += usize::from(chosen.left_out == Some(LeftOut::Unwanted));
        totals.dropped += chosen.dropped;
        totals.filtered += chosen.filtered;
        totals.warnings += report.warnings.len();
        reports.extend(Some(report).filter(|report| !report.is_empty()));
        result
    }

    fn write_file(&mut self, ChosenFile { file, bytes, names, digest }: ChosenFile, report: &mut Report) -> Result<()> {
        let (path, status) = match self.store.put(&names, &bytes, digest) {
            Err(error) if concerns_one_file(&error) => {
                report.errors.push(error);
                return Ok(());
            }
            stored => stored?,
        };
        match status {
            Status::Written => {
                self.totals.written += 1;
                self.totals.bytes_written += bytes.len() as u64;
            }
            Status::Duplicate => self.totals.duplicates += 1,
            Status::Existing => self.totals.existing += 1,
        }
        let saved = SavedFile { path, status, digest, size: bytes.len(), file };
        if let Some(index) = &mut self.index {
            index.add(report, &saved);
        }
        report.files.extend(self.list_files.then_some(saved));
        Ok(())
    }
}

/// Extracts, filters, names and hashes a message's files, on a worker. An unwanted message is not parsed.
fn choose(stored: Stored, options: &ExtractOptions, plan: &Plan) -> Chosen {
    let Fetched { source, input_len, message, state } = stored.fetch(options.limits);
    let message = message.bytes();
    let left_out = why_left_out(message, &source.folders, plan);
    let mut state = state.and_then(|storage| match left_out {
        Some(_) => State::Read(Extraction::default()),
        None => storage.extract(message, options),
    });
    let report = Report { source, summary: take_summary(&mut state, message), ..Report::default() };
    let mut chosen = Chosen { report, input_len, ..Chosen::default() };
    match state {
        State::Read(extraction) => {
            (chosen.report.warnings, chosen.left_out) = (extraction.warnings, left_out);
            extraction.files.into_iter().for_each(|file| chosen.add(file, message, plan));
        }
        State::Failed(error) => chosen.report.errors.push(error),
        State::Skipped(why) => chosen.report.skipped = Some(why),
    }
    chosen
}

fn why_left_out(message: &[u8], folders: &[String], plan: &Plan) -> Option<LeftOut> {
    if !plan.wanted.allows_folders(folders) {
        return Some(LeftOut::Unwanted);
    }
    let summary = plan.needs_summary().then(|| summary_of(message))?;
    if plan.is_outside_dates(&summary) {
        return Some(LeftOut::OutsideDates);
    }
    (!plan.wanted.allows_summary(&summary)).then_some(LeftOut::Unwanted)
}

impl Chosen {
    fn add(&mut self, JudgedFile { file, content, verdict }: JudgedFile, message: &[u8], plan: &Plan) {
        if !verdict.kept {
            self.dropped += 1;
            return;
        }
        let filter = &plan.filter;
        let is_allowed = |bytes: &Vec<u8>| {
            filter.allows_size(bytes.len()) && filter.allows_type(&file.filename, &file.content_type, bytes)
        };
        let Some(bytes) = filter.allows_name(&file.filename).then(|| content.into_bytes(message)).filter(is_allowed)
        else {
            self.filtered += 1;
            return;
        };
        let mut names = plan.template.render(&self.report.summary, &self.report.source.folders, &file.filename);
        if let Some(name) = names.last_mut() {
            *name = for_saving(name, file.is_incomplete);
        }
        self.files.push(ChosenFile { names, digest: Sha256::digest(&bytes).into(), bytes, file });
    }
}

/// A name or a size that the file system refuses. A full or read-only disk would refuse every later file too.
fn concerns_one_file(error: &Error) -> bool {
    matches!(error.code().as_str(), "ENAMETOOLONG" | "EILSEQ" | "EINVAL" | "EFBIG")
}
