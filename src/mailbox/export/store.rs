//! The output folder, in which each file is stored once.
//!
//! What the folder holds is the only record of earlier runs, so no record can be stale after a crash. A file that is
//! there is hashed only when a new one has its size.

use std::{
    collections::{HashMap, VecDeque, hash_map::Entry},
    fs,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use sha2::{Digest as _, Sha256};

use super::plan::Plan;
use crate::{
    error::{Error, Result},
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
    is_durable: bool,
    dry_run: bool,
    keep_duplicates: bool,
    /// Keyed by the case-folded path that the template renders.
    folders: HashMap<String, Subfolder>,
    /// Files from before the run, by size, until they are hashed.
    unhashed: HashMap<u64, Vec<String>>,
    /// Those files once hashed, by digest and [`Self::path_key`], until a file of this run matches them.
    existing: HashMap<(Digest, String), VecDeque<String>>,
    seen: HashMap<Digest, Box<str>>,
}

struct Subfolder {
    path: String,
    folder: Folder,
}

impl Store {
    pub fn open(plan: &Plan) -> Result<Self> {
        let (folders, unhashed, existing, seen) = Default::default();
        let Plan { dry_run, keep_duplicates, .. } = *plan;
        let root = plan.output.as_deref().map(PathBuf::from).unwrap_or_default();
        let dry_run = dry_run || plan.output.is_none();
        let reserved = plan.csv.iter().chain(&plan.seen).map(PathBuf::from).collect();
        let is_durable = plan.seen.is_some();
        let mut store =
            Self { root, reserved, is_durable, dry_run, keep_duplicates, folders, unhashed, existing, seen };
        if plan.output.is_none() {
            store.folders.insert(String::new(), Subfolder { path: String::new(), folder: store.folder_at("") });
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
        self.hash_files_of_size(content.len() as u64);
        let key = (digest, self.path_key(&names.join("/")));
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
            if metadata.is_dir() && depth > 0 {
                self.list(format!("{path}{name}/"), depth - 1)?;
            } else if metadata.is_file() && !save::is_temporary(&name) {
                self.unhashed.entry(metadata.len()).or_default().push(format!("{path}{name}"));
            } else if metadata.is_file() && !self.dry_run {
                let _ = fs::remove_file(entry.path());
            }
        }
        self.folders.entry(names::fold(&path)).or_insert(Subfolder { path, folder });
        Ok(())
    }

    fn hash_files_of_size(&mut self, size: u64) {
        let mut paths = self.unhashed.remove(&size).unwrap_or_default();
        // The order in which they were written: `a`, `a (2)`, `a (10)`.
        paths.sort_by_key(String::len);
        for path in paths {
            if let Ok(digest) = hash_file(&self.root.join(&path)) {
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
        let dry_run = self.dry_run;
        let (name, folders) = names.split_last().ok_or_else(|| Error::Internal("a path with no name".to_owned()))?;
        let Subfolder { path, folder } = self.subfolder(folders)?;
        let name = if dry_run { folder.claim(name) } else { folder.write(name, content)? };
        Ok(format!("{path}{name}"))
    }

    fn subfolder(&mut self, names: &[String]) -> Result<&mut Subfolder> {
        let key = names::fold(&names.iter().map(|name| format!("{name}/")).collect::<String>());
        let created = match names.split_last() {
            Some((name, parents)) if !self.folders.contains_key(&key) => Some(self.create(parents, name)?),
            _ => None,
        };
        match (self.folders.entry(key), created) {
            (Entry::Occupied(entry), _) => Ok(entry.into_mut()),
            (Entry::Vacant(entry), Some(created)) => Ok(entry.insert(created)),
            (Entry::Vacant(_), None) => Err(Error::Internal("the output folder was not listed".to_owned())),
        }
    }

    /// Creates a subfolder. If a file or link has its name, it is numbered, so nothing is written through a link.
    fn create(&mut self, parents: &[String], name: &str) -> Result<Subfolder> {
        let parent = self.subfolder(parents)?;
        let path = format!("{}{}/", parent.path, parent.folder.claim(name));
        let folder = self.folder_at(&path);
        if !self.dry_run {
            folder.create()?;
        }
        Ok(Subfolder { path, folder })
    }

    fn folder_at(&self, path: &str) -> Folder {
        let folder = Folder::at(self.root.join(path), WhenTaken::NumberUnlessSame).durable_if(self.is_durable);
        for path in self.reserved.iter().filter(|path| path.parent() == Some(folder.path())) {
            folder.reserve(&path.file_name().unwrap_or_default().to_string_lossy());
        }
        folder
    }
}

fn hash_file(path: &Path) -> io::Result<Digest> {
    let mut hasher = Sha256::new();
    io::copy(&mut io::BufReader::with_capacity(64 << 10, fs::File::open(path)?), &mut hasher)?;
    Ok(hasher.finalize().into())
}
