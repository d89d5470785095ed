//! The files of `unpack`.

use std::path::Path;

use crate::{
    error::Result,
    save::folder::{Folder, WhenTaken},
};

/// Writes each name and content, and returns the names that they got. None gets a `reserved` one.
pub fn write<'a>(
    directory: &Path,
    reserved: &[String],
    files: impl Iterator<Item = (&'a str, &'a [u8])>,
    simulate: bool,
) -> Result<Vec<String>> {
    let mut folder = Folder::open(directory, WhenTaken::Replace)?;
    reserved.iter().for_each(|name| folder.reserve(name));
    files.map(|(name, content)| if simulate { Ok(folder.claim(name)) } else { folder.write(name, content) }).collect()
}
