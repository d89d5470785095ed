//! The list of `--seen`: the files that earlier runs wrote, wherever they have gone since.
//!
//! **This format is stored, so every later release must read it.** It is that of `sha256sum`: 64 hex digits, two
//! spaces, a path and LF. If the path has a backslash or a line break, those are escaped and the line starts with a
//! backslash. Only the digits are read.
//!
//! A line is appended only once its file is on the disk. So a crash can make a file come again, but never lose one.

use std::{
    collections::{BTreeSet, HashSet},
    fs,
    io::{self, BufRead, BufReader, ErrorKind, Write},
    path::{Path, PathBuf},
};

use super::store::{Digest, to_hex};
use crate::{
    error::{Error, ErrorCode, Result},
    mime::{bom, hex_pair},
    save,
};

const DIGEST_DIGITS: usize = 64;

pub struct SeenList {
    path: PathBuf,
    /// As the list was when the run began.
    digests: HashSet<Digest>,
    end: ListEnd,
    /// `None` in a dry run.
    file: Option<fs::File>,
    /// The lines that wait for [`Self::commit`], and the folders that it has to flush first.
    pending: String,
    unflushed_folders: BTreeSet<PathBuf>,
}

#[derive(Clone, Copy)]
enum ListEnd {
    Whole,
    /// The last line says something, or nothing shows that it is ours, so it stays.
    NoLineEnd,
    /// The line at this offset was cut short before the end of its digest.
    Fragment(u64),
}

enum ListLine {
    Entry(Digest),
    /// The start of a digest. Only the last line can be one, as each run mends the end of the list.
    Fragment,
    /// Nothing, or the zeros that a power cut can leave.
    Blank,
    Comment,
    Foreign,
}

impl SeenList {
    /// Changes nothing. It refuses a file that is not such a list, as that may be a mailbox that was named by mistake.
    pub fn read(path: &Path) -> Result<Self> {
        let (digests, pending, unflushed_folders) = Default::default();
        let mut list = Self { path: path.into(), digests, end: ListEnd::Whole, file: None, pending, unflushed_folders };
        let is_list = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(true),
            metadata => metadata.and_then(|metadata| Ok(metadata.is_file() && list.read_lines()?)),
        };
        if is_list.map_err(Error::at(path))? {
            return Ok(list);
        }
        let message = format!("--seen would add to '{}', which is not a list of SHA-256 checksums", path.display());
        Err(ErrorCode::InvalidArgType.error(message))
    }

    /// False if more lines are foreign than are entries.
    fn read_lines(&mut self) -> io::Result<bool> {
        /// With this many more, the rest of a large file need not be read.
        const CLEARLY_FOREIGN: usize = 1000;
        let (mut reader, mut line) = (BufReader::new(fs::File::open(&self.path)?), Vec::new());
        let (mut offset, mut entries, mut foreign) = (0, 0, 0);
        while foreign < entries + CLEARLY_FOREIGN && reader.read_until(b'\n', &mut line)? > 0 {
            let is_cut = !line.ends_with(b"\n");
            self.end = if is_cut { ListEnd::NoLineEnd } else { ListEnd::Whole };
            match parse_line(&line) {
                ListLine::Entry(digest) => {
                    self.digests.insert(digest);
                    entries += 1;
                }
                ListLine::Fragment | ListLine::Blank if is_cut && entries > 0 => self.end = ListEnd::Fragment(offset),
                ListLine::Fragment if is_cut && !is_other_id(&line) => {}
                ListLine::Blank | ListLine::Comment => {}
                ListLine::Fragment | ListLine::Foreign => foreign += 1,
            }
            offset += line.len() as u64;
            line.clear();
        }
        Ok(foreign <= entries)
    }

    /// Creates the list if need be, and removes a last line that was cut short.
    pub fn open_for_appending(&mut self) -> Result<()> {
        self.path.parent().map_or(Ok(()), save::create_folder)?;
        let open = || {
            let file = fs::File::options().append(true).create(true).open(&self.path)?;
            if let ListEnd::Fragment(offset) = self.end {
                truncate(&self.path, offset)?;
            }
            Ok(file)
        };
        self.file = Some(open().map_err(Error::at(&self.path))?);
        self.path.ancestors().skip(1).for_each(save::flush_folder);
        Ok(())
    }

    pub fn contains(&self, digest: &Digest) -> bool {
        self.digests.contains(digest)
    }

    /// The content of the file at the absolute path `stored` must be on the disk already.
    pub fn add(&mut self, digest: &Digest, shown_path: &str, stored: &Path) {
        if self.file.is_some() {
            if let ListEnd::NoLineEnd = std::mem::replace(&mut self.end, ListEnd::Whole) {
                self.pending.push('\n');
            }
            self.pending += &format_line(digest, shown_path);
            // Any of them may be new.
            self.unflushed_folders.extend(stored.ancestors().skip(1).map(Path::to_owned));
        }
    }

    /// Puts the names of the added files on the disk, and only then their lines.
    pub fn commit(&mut self) -> Result<()> {
        let Some(file) = self.file.as_mut().filter(|_| !self.pending.is_empty()) else { return Ok(()) };
        std::mem::take(&mut self.unflushed_folders).iter().for_each(|folder| save::flush_folder(folder));
        let lines = std::mem::take(&mut self.pending);
        let length = file.metadata().map_err(Error::at(&self.path))?.len();
        // A full disk leaves no half line for `sha256sum --check` to trip over.
        let written = file.write_all(lines.as_bytes()).inspect_err(|_| drop(truncate(&self.path, length)));
        written.and_then(|()| save::flush(file)).map_err(Error::at(&self.path))
    }
}

/// Through a handle of its own, as Windows does not truncate through one for appending.
fn truncate(path: &Path, length: u64) -> io::Result<()> {
    fs::File::options().write(true).open(path)?.set_len(length)
}

fn format_line(digest: &Digest, path: &str) -> String {
    let escaped = path.replace('\\', "\\\\").replace('\n', "\\n").replace('\r', "\\r");
    format!("{}{}  {escaped}\n", if escaped == path { "" } else { "\\" }, to_hex(digest))
}

/// Whether hex digits that are all that a file holds are rather a number, or a whole MD5, SHA-1 or SHA-224.
fn is_other_id(digits: &[u8]) -> bool {
    matches!(digits.len(), 32 | 40 | 56) || digits.iter().all(u8::is_ascii_digit)
}

fn parse_line(line: &[u8]) -> ListLine {
    let line = bom::strip_utf8(line).trim_ascii();
    let line = line.strip_prefix(b"\\").unwrap_or(line);
    let (digits, rest) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_hexdigit()).count());
    match (digits.len(), rest) {
        (DIGEST_DIGITS, [] | [b' ' | b'\t' | 0, ..]) => {
            ListLine::Entry(std::array::from_fn(|index| hex_pair(&digits[2 * index..]).unwrap_or_default()))
        }
        (0, _) if rest.iter().all(|&byte| byte == 0) => ListLine::Blank,
        (..DIGEST_DIGITS, _) if rest.iter().all(|&byte| byte == 0) => ListLine::Fragment,
        (0, [b'#', ..]) => ListLine::Comment,
        _ => ListLine::Foreign,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_as_sha256sum_writes_it() {
        let digits = "ab".repeat(32);
        assert_eq!(format_line(&[0xab; 32], "out/ä b.pdf"), format!("{digits}  out/ä b.pdf\n"));
        assert_eq!(format_line(&[0xab; 32], "a\\b\r\n"), format!("\\{digits}  a\\\\b\\r\\n\n"));
    }

    #[test]
    fn a_file_with_no_entry_is_refused_or_keeps_its_bytes() {
        let dir = tempfile::tempdir().unwrap();
        let (path, md5) = (dir.path().join("seen"), "d4".repeat(16));
        for other in ["1001\n1002\n1003", "1001", "cafe\n", "cafe\nbabe", &md5, &format!("{md5}\n")] {
            fs::write(&path, other).unwrap();
            assert!(SeenList::read(&path).is_err(), "{other}");
        }
        for cut in ["a7937b", "\\a7", "\0\0"] {
            fs::write(&path, cut).unwrap();
            let mut list = SeenList::read(&path).unwrap();
            list.open_for_appending().unwrap();
            assert_eq!(fs::read_to_string(&path).unwrap(), cut);
            list.add(&[3; 32], "d", Path::new(""));
            list.commit().unwrap();
            assert!(
                SeenList::read(&path).unwrap().contains(&[3; 32])
                    && fs::read(&path).unwrap().starts_with(cut.as_bytes())
            );
        }
    }

    #[test]
    fn a_list_that_is_cut_anywhere_takes_further_lines() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("seen");
        let (first, second) = (format_line(&[1; 32], "a"), format_line(&[2; 32], "b\\c"));
        for (length, zeros) in (0..=second.len()).flat_map(|length| [(length, ""), (length, "\0\0")]) {
            fs::write(&path, format!("{first}{}{zeros}", &second[..length])).unwrap();
            let mut list = SeenList::read(&path).unwrap();
            list.open_for_appending().unwrap();
            list.add(&[3; 32], "d", Path::new(""));
            list.commit().unwrap();
            let list = SeenList::read(&path).unwrap();
            assert_eq!([1, 2, 3].map(|byte| list.contains(&[byte; 32])), [true, length > DIGEST_DIGITS, true]);
        }
    }
}
