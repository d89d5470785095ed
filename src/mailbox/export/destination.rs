//! Where a run writes: a folder of files, or one stream of records.

use std::path::{Path, PathBuf};

use super::{
    chosen::{Output, OutputFile},
    index::CsvIndex,
    plan::{OutputFormat, Plan, shown_path},
    report::{Report, SavedFile, Totals},
    seen::SeenList,
    store::{Digest, Status, Store},
};
use crate::{
    error::{Error, Result},
    save::{self, StreamedFile},
};

pub enum Destination {
    Folder(Box<OutputFolder>),
    File(StreamedFile),
    /// The records that JavaScript has yet to print.
    StandardOutput(Vec<u8>),
    /// The records of a dry run are only counted.
    Nowhere,
}

pub struct OutputFolder {
    store: Store,
    index: Option<CsvIndex>,
    seen: Option<SeenList>,
    shown_output: String,
    list_files: bool,
}

impl Destination {
    /// `inputs` are the real paths of what the run reads.
    pub fn open(plan: &Plan, inputs: &[PathBuf]) -> Result<Self> {
        Ok(match (plan.format, &plan.output) {
            (None | Some(OutputFormat::Eml), _) => Self::Folder(OutputFolder::open(plan, inputs)?.into()),
            _ if plan.dry_run => Self::Nowhere,
            (_, Some(path)) => Self::File(StreamedFile::create(Path::new(path))?),
            (_, None) => Self::StandardOutput(Vec::new()),
        })
    }

    /// An error ends the run. One that concerns only this output is added to the report.
    pub fn write(&mut self, output: Output, report: &mut Report, totals: &mut Totals) -> Result<()> {
        let (status, size) = match (self, output) {
            (Self::Folder(folder), Output::File(file)) => return folder.write(*file, report, totals),
            (Self::File(file), Output::Record(record)) => {
                file.write(&record)?;
                (if file.is_new() { Status::Written } else { Status::Existing }, record.len())
            }
            (Self::StandardOutput(pending), Output::Record(record)) => {
                pending.extend_from_slice(&record);
                (Status::Written, record.len())
            }
            (Self::Nowhere, Output::Record(record)) => (Status::Written, record.len()),
            _ => return Err(Error::Internal("an output does not suit its destination".to_owned())),
        };
        totals.count(status, size);
        Ok(())
    }

    /// How many bytes wait for [`Self::end_step`].
    pub fn pending_len(&self) -> usize {
        if let Self::StandardOutput(pending) = self { pending.len() } else { 0 }
    }

    /// Lists the files of this step as seen, and returns what is to be printed.
    pub fn end_step(&mut self) -> Result<Vec<u8>> {
        match self {
            Self::Folder(folder) => folder.seen.as_mut().map_or(Ok(()), SeenList::commit).map(|()| Vec::new()),
            Self::StandardOutput(pending) => Ok(std::mem::take(pending)),
            Self::File(_) | Self::Nowhere => Ok(Vec::new()),
        }
    }

    /// To be called only once the input has ended. Returns the name that a file got because it is incomplete.
    pub fn finish(self, totals: &Totals) -> Result<Option<String>> {
        match self {
            Self::Folder(folder) => folder.index.map_or(Ok(()), CsvIndex::save).map(|()| None),
            // Under its own name, either of these would block the run that completes it.
            Self::File(_) if totals.readable == 0 => Ok(None),
            Self::File(file) => file.finish(totals.has_input_failed),
            Self::StandardOutput(_) | Self::Nowhere => Ok(None),
        }
    }
}

impl OutputFolder {
    fn open(plan: &Plan, inputs: &[PathBuf]) -> Result<Self> {
        // Checked before the folder is created, so that a refused run changes nothing.
        let index = plan.csv.as_ref().map(|path| CsvIndex::new(path, &plan.shown_output)).transpose()?;
        let mut seen = plan.seen.as_ref().map(|path| SeenList::read(Path::new(path))).transpose()?;
        seen.as_mut().filter(|_| !plan.dry_run).map_or(Ok(()), SeenList::open_for_appending)?;
        Ok(Self {
            store: Store::open(plan, inputs)?,
            index,
            seen,
            shown_output: plan.shown_output.clone(),
            list_files: plan.list_files,
        })
    }

    fn write(&mut self, file: OutputFile, report: &mut Report, totals: &mut Totals) -> Result<()> {
        let OutputFile { content, names, digest, attachment } = file;
        let (path, status) = match self.put(&names, content.bytes(), digest) {
            Err(error) if concerns_one_file(&error) => {
                report.errors.push(error);
                return Ok(());
            }
            stored => stored?,
        };
        let saved = SavedFile { path, status, digest, size: content.bytes().len(), attachment };
        totals.count(status, saved.size);
        if let Some(index) = &mut self.index {
            index.add(report, &saved);
        }
        report.files.extend(self.list_files.then_some(saved));
        Ok(())
    }

    fn put(&mut self, names: &[String], content: &[u8], digest: Digest) -> Result<(Option<String>, Status)> {
        if self.seen.as_ref().is_some_and(|seen| seen.contains(&digest)) {
            return Ok((None, Status::Seen));
        }
        let (path, status) = self.store.put(names, content, digest)?;
        if let Some(seen) = &mut self.seen {
            let stored = self.store.absolute(&path);
            // One that is there already may be from a run that was killed before it could list it.
            if status == Status::Written || (status == Status::Existing && save::flush_file(&stored).is_ok()) {
                seen.add(&digest, &shown_path(&self.shown_output, &path), &stored);
            }
        }
        Ok((Some(path), status))
    }
}

/// A name or a size that the file system refuses. A full or read-only disk would refuse every later file too.
fn concerns_one_file(error: &Error) -> bool {
    matches!(error.code().as_str(), "ENAMETOOLONG" | "EILSEQ" | "EINVAL" | "EFBIG")
}
