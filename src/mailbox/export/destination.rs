//! Where a run writes: a folder of files, or one stream of records.

use std::path::Path;

use super::{
    chosen::{Output, OutputFile},
    index::CsvIndex,
    plan::{OutputFormat, Plan},
    report::{Report, SavedFile, Totals},
    store::{Status, Store},
};
use crate::{
    error::{Error, Result},
    save::StreamedFile,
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
    list_files: bool,
}

impl Destination {
    pub fn open(plan: &Plan) -> Result<Self> {
        Ok(match (plan.format, &plan.output) {
            (None | Some(OutputFormat::Eml), _) => Self::Folder(OutputFolder::open(plan)?.into()),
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

    /// Returns what is to be printed.
    pub fn end_step(&mut self) -> Vec<u8> {
        if let Self::StandardOutput(pending) = self { std::mem::take(pending) } else { Vec::new() }
    }

    /// To be called only if all of the input was read.
    pub fn finish(self) -> Result<()> {
        match self {
            Self::Folder(folder) => folder.index.map_or(Ok(()), CsvIndex::save),
            Self::File(file) => file.finish(),
            Self::StandardOutput(_) | Self::Nowhere => Ok(()),
        }
    }
}

impl OutputFolder {
    fn open(plan: &Plan) -> Result<Self> {
        // Checked before the folder is created, so that a refused run changes nothing.
        let index = plan.csv.as_ref().map(|path| CsvIndex::new(path, &plan.shown_output)).transpose()?;
        Ok(Self { store: Store::open(plan)?, index, list_files: plan.list_files })
    }

    fn write(&mut self, file: OutputFile, report: &mut Report, totals: &mut Totals) -> Result<()> {
        let OutputFile { content, names, digest, attachment } = file;
        let (path, status) = match self.store.put(&names, content.bytes(), digest) {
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
}

/// A name or a size that the file system refuses. A full or read-only disk would refuse every later file too.
fn concerns_one_file(error: &Error) -> bool {
    matches!(error.code().as_str(), "ENAMETOOLONG" | "EILSEQ" | "EINVAL" | "EFBIG")
}
