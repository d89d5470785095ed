//! Finds the files that Apple Mail took out of a `.partial.emlx`.
//!
//! No path is made of text from the message, and no symbolic link is followed, so nothing outside `Attachments` is read.

use std::{
    fs,
    io::Read,
    path::{Path, PathBuf},
};

use unicode_normalization::UnicodeNormalization;

use crate::{error::Result, limits::Budget, mailbox::folders::name_of};

/// The directory with the files of one message.
pub struct DetachedFiles(PathBuf);

impl DetachedFiles {
    /// `None` unless `message` is a `.partial.emlx` in a store that has files for it.
    pub fn of(message: &Path) -> Option<Self> {
        let id = message.file_name()?.to_str()?.strip_suffix(".partial.emlx")?;
        let attachments = message.parent().filter(|parent| parent.ends_with("Messages"))?.with_file_name("Attachments");
        let is_number = !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit());
        let own = attachments.join(id);
        (is_number && is_real_folder(&attachments) && is_real_folder(&own)).then_some(Self(own))
    }

    /// The content of the part with that number and name. `None` if it was not downloaded or cannot be read. It fails
    /// if the file and `other_bytes` are past the limit on input.
    pub fn read(
        &self,
        number: &str,
        name: Option<&str>,
        other_bytes: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<u8>>> {
        let Some((file, size)) = self.open(number, name) else { return Ok(None) };
        budget.check_input(usize::try_from(size).unwrap_or(usize::MAX).saturating_add(other_bytes))?;
        let mut content = Vec::new();
        Ok(file.take(size).read_to_end(&mut content).is_ok_and(|length| length > 0).then_some(content))
    }

    /// Mail shortens names and makes up missing ones, so the name decides only among several files.
    fn open(&self, number: &str, name: Option<&str>) -> Option<(fs::File, u64)> {
        let entries = fs::read_dir(Some(self.0.join(number)).filter(|folder| is_real_folder(folder))?).ok()?;
        let files = entries.flatten().filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
        let mut paths: Vec<_> = files.map(|entry| entry.path()).collect();
        paths.retain(|path| !(path.ends_with(".DS_Store") || name_of(path).starts_with("._")));
        let has_name = |path: &&PathBuf| name.is_some_and(|name| name.nfc().eq(name_of(path).nfc()));
        let file = fs::File::open(paths.iter().find(|path| paths.len() == 1 || has_name(path))?).ok()?;
        let size = file.metadata().ok()?.len();
        Some((file, size))
    }
}

fn is_real_folder(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|metadata| metadata.is_dir())
}
