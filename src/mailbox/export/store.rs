//! The output folder, in which each file is stored once.
//!
//! What the folder holds is the only record of earlier runs, so no record can be stale after a crash. A file that is
//! there is hashed only when a new one has its size, or for a message, its name.

use std::{
    collections::{HashMap, VecDeque},
    fs,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
    sync::Arc,
};

use sha2::{Digest as _, Sha256};

use super::{flags::copy_header_without_flags, plan::Plan};
use crate::{
    error::{Error, Result},
    mailbox::walk::real_path,
    mime::names,
    save::{self, Folder, WhenTaken},
};

pub type Digest = [u8; 32];

pub fn to_hex(digest: &Digest) -> String {
    format!("{:x}", sha2::digest::Output::<Sha256>::from(*digest))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Written,
    /// Seen before in this run.
    Duplicate,
    /// In the folder before this run.
    Existing,
    /// Listed by `--seen`.
    Seen,
}

impl Status {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Written => "written",
            Self::Duplicate => "duplicate",
            Self::Existing => "existing",
            Self::Seen => "seen",
        }
    }
}

/// Paths are relative to `root`, with `/` as the separator. A folder's path ends in `/`, and the root's is empty.
pub struct Store {
    root: PathBuf,
    /// The paths of the CSV index and of the list of `--seen`, which no attachment may take.
    reserved: Vec<PathBuf>,
    /// The folders that the run reads, relative to `root`. Nothing is written into them.
    inputs: Vec<PathBuf>,
    /// Its files are whole messages, which are the same whatever flags a mail reader has set on them.
    holds_messages: bool,
    is_durable: bool,
    dry_run: bool,
    keep_duplicates: bool,
    /// Keyed by the case-folded path. One that had to be numbered is also under the path that was wanted.
    folders: HashMap<String, Arc<Subfolder>>,
    /// Files from before the run, by [`Self::group_of`], until they are hashed.
    unhashed: HashMap<(u64, String), Vec<String>>,
    /// Those files once hashed, by digest and [`Self::path_key`], until a file of this run matches them.
    existing: HashMap<(Digest, String), VecDeque<String>>,
    seen: HashMap<Digest, Box<str>>,
}

struct Subfolder {
    path: String,
    folder: Folder,
}

impl Store {
    /// `inputs` are real paths.
    pub fn open(plan: &Plan, inputs: &[PathBuf]) -> Result<Self> {
        let (folders, unhashed, existing, seen) = Default::default();
        let Plan { dry_run, keep_duplicates, .. } = *plan;
        let root = plan.output.as_deref().map(PathBuf::from).unwrap_or_default();
        let dry_run = dry_run || plan.output.is_none();
        let reserved = plan.csv.iter().chain(&plan.seen).map(PathBuf::from).collect();
        let (is_durable, holds_messages, real_root) = (plan.seen.is_some(), plan.format.is_some(), real_path(&root));
        let inputs =
            inputs.iter().filter_map(|input| input.strip_prefix(&real_root).ok()).map(Path::to_owned).collect();
        let mut store = Self {
            root,
            reserved,
            inputs,
            holds_messages,
            is_durable,
            dry_run,
            keep_duplicates,
            folders,
            unhashed,
            existing,
            seen,
        };
        if plan.output.is_none() {
            store.folders.insert(String::new(), Subfolder { path: String::new(), folder: store.folder_at("") }.into());
            return Ok(store);
        }
        if !dry_run && !store.root.exists() {
            store.folder_at("").create()?;
        }
        store.list(String::new(), plan.depth())?;
        Ok(store)
    }

    /// Stores `content` unless it is there already, and returns its path. `names` are the wanted path's parts.
    pub fn put(&mut self, names: &[String], content: &[u8], digest: Digest) -> Result<(String, Status)> {
        if let Some(path) = self.seen.get(&digest) {
            return Ok((path.to_string(), Status::Duplicate));
        }
        let wanted = names.join("/");
        self.hash_group(&self.group_of(content.len() as u64, &wanted));
        // A first run has nothing to compare with, and so hashes no message a second time.
        let identity = match self.holds_messages && !self.existing.is_empty() {
            true => self.identity_of(content).map_err(Error::at(&wanted))?,
            false => digest,
        };
        let key = (identity, self.path_key(&wanted));
        let stored = match self.existing.get_mut(&key).and_then(VecDeque::pop_front) {
            Some(path) => (path, Status::Existing),
            None => (self.write(names, content)?, Status::Written),
        };
        if !self.keep_duplicates {
            self.existing.remove(&key);
            self.seen.insert(digest, stored.0.as_str().into());
        }
        Ok(stored)
    }

    pub fn absolute(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    /// Lists existing files as deep as the template writes, following no link. Removes a killed run's temporary files.
    fn list(&mut self, path: String, depth: usize) -> Result<()> {
        let folder = self.folder_at(&path);
        let absolute = self.root.join(&path);
        let mut entries = match fs::read_dir(&absolute).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => entries,
            // Such as lost+found.
            Err(_) if !path.is_empty() => return Ok(()),
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            Err(error) => return Err(Error::at(&self.root)(error)),
        };
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            let Ok(name) = entry.file_name().into_string() else { continue };
            folder.reserve(&name);
            let Ok(metadata) = entry.metadata() else { continue };
            if self.reserved.contains(&entry.path()) {
                continue;
            }
            let inner = format!("{path}{name}");
            if metadata.is_dir() && depth > 0 && !self.inputs.iter().any(|input| input == Path::new(&inner)) {
                self.list(inner + "/", depth - 1)?;
            } else if metadata.is_file() && !save::is_temporary(&name) {
                self.unhashed.entry(self.group_of(metadata.len(), &inner)).or_default().push(inner);
            } else if metadata.is_file() && !self.dry_run {
                let _ = fs::remove_file(entry.path());
            }
        }
        self.folders.entry(names::fold(&path)).or_insert(Subfolder { path, folder }.into());
        Ok(())
    }

    /// What two files have in common if they can be the same. A flag may change the size of a message.
    fn group_of(&self, size: u64, path: &str) -> (u64, String) {
        if self.holds_messages { (0, self.path_key(path)) } else { (size, String::new()) }
    }

    fn identity_of(&self, mut content: impl io::BufRead) -> io::Result<Digest> {
        let mut hasher = Sha256::new();
        if self.holds_messages {
            copy_header_without_flags(&mut content, &mut hasher)?;
        }
        io::copy(&mut content, &mut hasher)?;
        Ok(hasher.finalize().into())
    }

    fn hash_group(&mut self, group: &(u64, String)) {
        let mut paths = self.unhashed.remove(group).unwrap_or_default();
        // The order in which they were written: `a`, `a (2)`, `a (10)`.
        paths.sort_by_key(String::len);
        for path in paths {
            let file = fs::File::open(self.root.join(&path));
            if let Ok(digest) = file.and_then(|file| self.identity_of(io::BufReader::with_capacity(64 << 10, file))) {
                self.existing.entry((digest, self.path_key(&path))).or_default().push_back(path);
            }
        }
    }

    /// A key that is equal for all paths under which an earlier run may have stored one file. With `keep_duplicates`
    /// those differ only in numbering, which may also truncate a long name. Without it, any path will do.
    fn path_key(&self, path: &str) -> String {
        if !self.keep_duplicates {
            return String::new();
        }
        let unnumbered = |name| {
            let (mut stem, extension) = names::split_extension(name);
            while let Some((before, number)) = stem.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("))
                && number.parse::<usize>().is_ok()
            {
                stem = before;
            }
            names::fold(&format!("{}{extension}/", &stem[..stem.floor_char_boundary(128)]))
        };
        path.split('/').map(unnumbered).collect()
    }

    fn write(&mut self, names: &[String], content: &[u8]) -> Result<String> {
        let (name, folders) = names.split_last().ok_or_else(|| Error::Internal("a path with no name".to_owned()))?;
        let root = self.folders.get("").cloned();
        let root = root.ok_or_else(|| Error::Internal("the output folder was not listed".to_owned()))?;
        let Subfolder { path, folder } =
            &*folders.iter().try_fold(root, |parent, name| self.subfolder(&parent, name))?;
        let name = if self.dry_run { folder.claim(name) } else { folder.write(name, content)? };
        Ok(format!("{path}{name}"))
    }

    /// Creates it if need be. If a file, a link or an input has its name, it is numbered, alike on every run.
    fn subfolder(&mut self, parent: &Subfolder, name: &str) -> Result<Arc<Subfolder>> {
        let path_of = |name: &str| format!("{}{name}/", parent.path);
        let mut number = 1;
        let subfolder = loop {
            let numbered = names::numbered(name, number);
            let path = path_of(&numbered);
            let key = names::fold(&path);
            if let Some(known) = self.folders.get(&key) {
                break Arc::clone(known);
            }
            if parent.folder.reserve(&numbered) {
                let folder = self.folder_at(&path);
                if !self.dry_run {
                    folder.create()?;
                }
                break Arc::clone(self.folders.entry(key).or_insert(Subfolder { path, folder }.into()));
            }
            number += 1;
        };
        if number > 1 {
            self.folders.insert(names::fold(&path_of(name)), Arc::clone(&subfolder));
        }
        Ok(subfolder)
    }

    fn folder_at(&self, path: &str) -> Folder {
        let folder = Folder::at(self.root.join(path), WhenTaken::NumberUnlessSame).durable_if(self.is_durable);
        for path in self.reserved.iter().filter(|path| path.parent() == Some(folder.path())) {
            folder.reserve(&path.file_name().unwrap_or_default().to_string_lossy());
        }
        folder
    }
}
