//! The index of a run, as a CSV file for a spreadsheet: a row for each time that a file was seen.
//!
//! Nearly every cell is a stranger's text, and a spreadsheet runs a cell that looks like a formula.

use std::{
    fs,
    io::{ErrorKind, Read},
    path::{Path, PathBuf},
};

use mail_parser::DateTime;

use super::{
    plan::shown_path,
    report::{Attachment, Report, SavedFile},
    store::to_hex,
    wanted::name_and_address,
};
use crate::{
    error::{Error, ErrorCode, Result},
    save,
};

/// Without the byte order mark, Excel does not read UTF-8.
const HEADER_ROW: &str = "\u{feff}date,sender,subject,folder,name,type,size,sha256,path,status\r\n";
/// Each row repeats its message's text, so this is far below the 32,767 characters that Excel allows.
const MAX_CELL_BYTES: usize = 4096;

pub struct CsvIndex {
    path: PathBuf,
    shown_output: String,
    text: String,
}

impl CsvIndex {
    pub fn new(path: &str, shown_output: &str) -> Result<Self> {
        check_replaceable(Path::new(path))?;
        Ok(Self { path: path.into(), shown_output: shown_output.into(), text: HEADER_ROW.to_owned() })
    }

    pub fn add(&mut self, report: &Report, saved: &SavedFile) {
        let Some(Attachment { file, .. }) = &saved.attachment else { return };
        let cells = [
            &report.time.map(spreadsheet_date).unwrap_or_default(),
            &name_and_address(report.summary.from.as_ref()),
            report.summary.subject.as_deref().unwrap_or_default(),
            &report.source.folders.join(", "),
            &file.filename,
            &file.content_type,
            &saved.size.to_string(),
            &to_hex(&saved.digest),
            &saved.path.as_ref().map(|path| shown_path(&self.shown_output, path)).unwrap_or_default(),
            saved.status.as_str(),
        ];
        self.text += &cells.map(cell).join(",");
        self.text += "\r\n";
    }

    pub fn save(self) -> Result<()> {
        // A run can take hours, in which someone may have saved a file there.
        check_replaceable(&self.path)?;
        save::replace_file(&self.path, |out| out.write_all(self.text.as_bytes()))
    }
}

/// The index may replace only an earlier index, or an empty file such as `mktemp` makes.
fn check_replaceable(path: &Path) -> Result<()> {
    let mut start = Vec::new();
    let is_file = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        metadata => metadata.map_err(Error::at(path))?.is_file(),
    };
    if is_file {
        let read = fs::File::open(path).and_then(|file| file.take(HEADER_ROW.len() as u64).read_to_end(&mut start));
        read.map_err(Error::at(path))?;
    }
    if is_file && (start.is_empty() || start == HEADER_ROW.as_bytes()) {
        return Ok(());
    }
    let message = format!("--csv would replace '{}', which is not an index that mailsift wrote", path.display());
    Err(ErrorCode::InvalidArgType.error(message))
}

/// In UTC. Excel takes this form for a date in any language, and ISO's `T` and `Z` for text.
fn spreadsheet_date(seconds: i64) -> String {
    let DateTime { year, month, day, hour, minute, second, .. } = DateTime::from_timestamp(seconds);
    format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
}

fn cell(text: &str) -> String {
    let text = text[..text.floor_char_boundary(MAX_CELL_BYTES)].replace(char::is_control, " ");
    let escaped = |piece: &str| {
        let start = piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    // In locales whose list separator is a semicolon, Excel starts a cell after each, even inside these quotes.
    let text: String = text.split_inclusive(';').map(escaped).collect();
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_is_a_formula_or_breaks_its_row() {
        let cells = ["a-b", "=1", "\t+1", "@a", "a;=1", "a,\"b\"\r\n"].map(cell);
        assert_eq!(cells, ["a-b", "'=1", "' +1", "'@a", "\"a;'=1\"", "\"a,\"\"b\"\"  \""]);
    }
}
