//! The files of `unpack`.

use std::{
    io::{self, Write},
    path::{Component, Path},
};

use crate::{
    error::Result,
    save::{self, Folder, WhenTaken},
};

/// A file that the options `parsedJsonFile` and `readJsonFile` ask for.
pub struct JsonFile<'a> {
    /// From the folder. The caller chose it, so it is used as it is.
    pub path: &'a Path,
    pub pieces: Vec<JsonPiece<'a>>,
}

pub enum JsonPiece<'a> {
    Text(&'a str),
    /// Written as numbers with commas between them. As one string, they would take 35 times their size in memory.
    Bytes(&'a [u8]),
}

/// Writes the JSON files, then each name and content, and returns the names that the latter got. None of them gets
/// the name `spared`, or that of a JSON file.
pub fn write<'a>(
    directory: &Path,
    json_files: &[JsonFile<'_>],
    files: impl Iterator<Item = (&'a str, &'a [u8])>,
    spared: Option<&str>,
    simulate: bool,
) -> Result<Vec<String>> {
    let folder = Folder::open(directory, WhenTaken::Replace)?;
    spared.inspect(|name| folder.reserve(name));
    for JsonFile { path, pieces } in json_files {
        save::replace_file(&directory.join(path), |out| pieces.iter().try_for_each(|piece| piece.write(out)))?;
        if let Some(Component::Normal(name)) = path.components().next() {
            folder.reserve(&name.to_string_lossy());
        }
    }
    files.map(|(name, content)| if simulate { Ok(folder.claim(name)) } else { folder.write(name, content) }).collect()
}

impl JsonPiece<'_> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Text(text) => out.write_all(text.as_bytes()),
            Self::Bytes([]) => Ok(()),
            Self::Bytes([first, rest @ ..]) => {
                write!(out, "{first}")?;
                rest.iter().try_for_each(|byte| write!(out, ",{byte}"))
            }
        }
    }
}
