//! Expands paths into files: the inputs in order, and each folder depth first, with its names sorted bytewise.

use std::{
    collections::HashSet,
    ffi::OsString,
    fs, io,
    path::{Path, PathBuf},
};

use super::{
    apple_mail,
    folders::{self, has_extension},
    thunderbird,
};
use crate::{
    error::{Error, ErrorCode, Result},
    save,
};

pub const NOT_DELIVERED: &str = "in a Maildir's tmp, so not delivered yet";

#[derive(Debug, Clone)]
pub struct MailboxPath {
    /// Absolute. `None` is standard input.
    pub path: Option<PathBuf>,
    /// As the caller wrote it.
    pub shown: PathBuf,
}

/// A path that the walk has come to, and what is there.
pub struct Found {
    pub input: MailboxPath,
    pub kind: Result<Finding>,
}

pub enum Finding {
    /// `is_expected` if the caller named it, or its name or location says that it is mail.
    File {
        size: u64,
        is_expected: bool,
        /// The mail folder, for a message in a Maildir.
        folder: Option<String>,
        /// The directories between the input and the file.
        directories: PathBuf,
    },
    Skipped(&'static str),
}

pub struct Walk {
    inputs: std::vec::IntoIter<MailboxPath>,
    open: Vec<OpenFolder>,
    /// The canonical paths of the folders entered, so that symbolic links cannot make a loop.
    visited: HashSet<PathBuf>,
    output: Option<PathBuf>,
}

/// A folder that the walk is in, and the names in it that are still to come.
struct OpenFolder {
    path: PathBuf,
    shown: PathBuf,
    names: std::vec::IntoIter<OsString>,
    found_in: FoundIn,
    /// The mail folder of the Maildir that it belongs to.
    folder: Option<String>,
}

/// Where a path was found, which decides whether it is expected to be mail.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FoundIn {
    /// The caller named it.
    Named,
    Folder,
    Maildir,
    MaildirTmp,
}

impl Walk {
    /// Fails if an input does not exist, so that a mistyped one is known before hours of work.
    pub fn new(inputs: Vec<MailboxPath>) -> Result<Self> {
        for input in &inputs {
            input.path.as_ref().map(fs::metadata).transpose().map_err(Error::at(&input.shown))?;
        }
        Ok(Self { inputs: inputs.into_iter(), open: Vec::new(), visited: HashSet::new(), output: None })
    }

    /// Keeps the walk out of the folder or file `output`, where it would find the messages that the run itself writes.
    pub fn avoid(&mut self, output: &Path) -> Result<()> {
        let output = real_path(output);
        if self.inputs.as_slice().iter().filter_map(|input| input.path.as_deref()).any(|path| real_path(path) == output)
        {
            return Err(ErrorCode::InvalidArgType.error("the output must not be one of the inputs".to_owned()));
        }
        self.output = Some(output);
        Ok(())
    }

    fn next_path(&mut self) -> Option<(MailboxPath, FoundIn)> {
        while let Some(open) = self.open.last_mut() {
            if let Some(name) = open.names.next() {
                let input = MailboxPath { path: Some(open.path.join(&name)), shown: open.shown.join(&name) };
                return Some((input, open.found_in));
            }
            self.open.pop();
        }
        Some((self.inputs.next()?, FoundIn::Named))
    }

    /// `None` for a folder, whose entries come next.
    fn visit(&mut self, input: &MailboxPath, found_in: FoundIn) -> io::Result<Option<Finding>> {
        let Some(path) = &input.path else {
            return Ok(Some(Finding::File { size: 0, is_expected: true, folder: None, directories: PathBuf::new() }));
        };
        let metadata = match fs::metadata(path) {
            // Thunderbird's lock is such a link.
            Err(_) if found_in == FoundIn::Folder && path.is_symlink() && !has_mail_extension(path) => {
                return Ok(Some(Finding::Skipped("a link that leads nowhere")));
            }
            metadata => metadata?,
        };
        if metadata.is_dir() {
            return self.enter(path, &input.shown);
        }
        let is_expected = found_in == FoundIn::Named || is_named_as_mail(path, found_in == FoundIn::Maildir);
        let folder = self.open.last().and_then(|open| open.folder.clone());
        let directories = self.open.iter().skip(1).filter_map(|open| open.path.file_name()).collect();
        Ok(Some(match found_in {
            FoundIn::MaildirTmp => Finding::Skipped(NOT_DELIVERED),
            FoundIn::Folder | FoundIn::Maildir if self.is_output_file(path) => Finding::Skipped("mailsift's output"),
            // Opening a pipe would wait for a writer.
            FoundIn::Folder | FoundIn::Maildir if !metadata.is_file() => Finding::Skipped("not a regular file"),
            _ => Finding::File { size: metadata.len(), is_expected, folder, directories },
        }))
    }

    fn is_output_file(&self, path: &Path) -> bool {
        let name = folders::name_of(path);
        let is_output = |output: &PathBuf| {
            let own = folders::name_of(output);
            (name == own || save::is_incomplete_copy(&name, &own)) && output.with_file_name(&name) == real_path(path)
        };
        save::is_unfinished(&name) || self.output.as_ref().is_some_and(is_output)
    }

    fn enter(&mut self, path: &Path, shown: &Path) -> io::Result<Option<Finding>> {
        let real = match fs::canonicalize(path) {
            Err(error) if path.is_symlink() => return Err(error),
            real => real.unwrap_or_else(|_| real_path(path)),
        };
        if self.output.as_ref() == Some(&real) {
            return Ok(Some(Finding::Skipped("the output folder")));
        }
        if !self.open.is_empty() && apple_mail::is_attachments_folder(path) {
            return Ok(Some(Finding::Skipped("Apple Mail's files, which are read with their messages")));
        }
        if !self.visited.insert(real) {
            return Ok(Some(Finding::Skipped("a folder that was read already")));
        }
        let mut names = fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
        names.sort_unstable();
        // A mail reader moves messages from `new` to `cur`. In the other order, one could be missed in both.
        if let (Ok(cur), Ok(new)) = (names.binary_search(&"cur".into()), names.binary_search(&"new".into())) {
            names.swap(cur, new);
        }
        let in_maildir = || path.parent().is_some_and(is_maildir);
        let found_in = match path.file_name().and_then(|name| name.to_str()) {
            Some("cur" | "new") if in_maildir() => FoundIn::Maildir,
            // A caller who names tmp wants what is in it.
            Some("tmp") if !self.open.is_empty() && in_maildir() => FoundIn::MaildirTmp,
            _ => FoundIn::Folder,
        };
        let maildir = path.parent().filter(|_| found_in == FoundIn::Maildir);
        let folder = maildir.map(folder_of);
        let names = names.into_iter();
        self.open.push(OpenFolder { path: path.to_owned(), shown: shown.to_owned(), names, found_in, folder });
        Ok(None)
    }
}

impl Iterator for Walk {
    type Item = Found;

    fn next(&mut self) -> Option<Found> {
        loop {
            let (input, found_in) = self.next_path()?;
            if let Some(kind) = self.visit(&input, found_in).transpose() {
                return Some(Found { kind: kind.map_err(Error::at(&input.shown)), input });
            }
        }
    }
}

/// The size of all that a run will read, for a progress bar. A pipe counts for nothing.
pub fn total_bytes(inputs: Vec<MailboxPath>, output: Option<&Path>) -> Result<u64> {
    let mut walk = Walk::new(inputs)?;
    output.map(|output| walk.avoid(output)).transpose()?;
    Ok(walk.map(|found| if let Ok(Finding::File { size, .. }) = found.kind { size } else { 0 }).sum())
}

/// The canonical form of an absolute path, or what that will be once the file exists. Only two such forms can be
/// compared: they have no links, and on Windows they start with `\\?\`.
pub fn real_path(path: &Path) -> PathBuf {
    let through = |ancestor: &Path| {
        let mut real = fs::canonicalize(ancestor).ok()?;
        real.extend(path.strip_prefix(ancestor).ok()?);
        Some(real)
    };
    path.ancestors().find_map(through).unwrap_or_else(|| path.to_owned())
}

/// Thunderbird's has no `new`, and a copy may have lost the directories that were empty.
fn is_maildir(folder: &Path) -> bool {
    let has = |name| folder.join(name).is_dir();
    let is_top = |top: &Path| has_messages(top) || folders::name_of(top).eq_ignore_ascii_case("maildir");
    let is_thunderbirds = || thunderbird::folder_of(folder, thunderbird::has_index(folder)).is_some();
    (has("cur") && (has("new") || has("tmp") || is_thunderbirds()))
        || (is_hidden(folder) && folder.parent().is_some_and(is_top))
}

fn has_messages(maildir: &Path) -> bool {
    maildir.join("cur").is_dir() || maildir.join("new").is_dir()
}

fn folder_of(maildir: &Path) -> String {
    let is_thunderbirds = thunderbird::has_index(maildir) || thunderbird::is_subfolder(maildir);
    if let Some(folder) = thunderbird::folder_of(maildir, true).filter(|_| is_thunderbirds) {
        return folder;
    }
    // mbsync puts the Maildir of `Trash/Old` inside that of `Trash`.
    let outer = maildir.ancestors().skip(1).take_while(|outer| !is_hidden(maildir) && outer.join("cur").is_dir());
    let mut names = vec![folders::of_maildir(maildir, has_dotted_folders(maildir))];
    names.extend(outer.map(|outer| folders::of_maildir(outer, false)));
    names.reverse();
    names.join("/")
}

fn has_dotted_folders(maildir: &Path) -> bool {
    let is_dotted_folder = |path: PathBuf| is_hidden(&path) && has_messages(&path);
    fs::read_dir(maildir).is_ok_and(|entries| entries.flatten().any(|entry| is_dotted_folder(entry.path())))
}

/// Whether its name or its location says that a file is mail.
pub fn is_named_as_mail(path: &Path, is_in_maildir: bool) -> bool {
    !is_hidden(path) && (is_in_maildir || has_mail_extension(path))
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn has_mail_extension(path: &Path) -> bool {
    has_extension(path, &["eml", "emlx", "msg", "mbox", "mbx", "pst", "ost"])
}
