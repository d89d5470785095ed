//! The files of `unpack`.

use std::{
    io::{self, Write},
    path::{Component, Path},
};

use crate::{
    error::{Error, Result},
    mime::names::{TakenNames, for_saving},
    save::{self, WriteContent},
};

const BODY_FILES: [&str; 2] = ["index.txt", "index.html"];

/// A file that the options `parsedJsonFile` and `readJsonFile` ask for.
pub struct JsonFile<'a> {
    /// Relative to the output folder. The caller chose it, so it is not sanitised.
    pub path: &'a Path,
    pub pieces: Vec<JsonPiece<'a>>,
}

pub enum JsonPiece<'a> {
    Text(&'a str),
    /// Written as numbers with commas between them. As one string, they would take 35 times their size in memory.
    Bytes(&'a [u8]),
}

/// A body or an attachment.
pub struct PartFile<'a> {
    pub name: &'a str,
    pub content: &'a [u8],
    pub is_incomplete: bool,
}

/// Writes all the files or none, and returns the names that `parts` got. No part gets the name `spared`, or that of a
/// JSON file. With `simulate`, only the JSON files are written.
pub fn write(
    directory: &Path,
    json_files: &[JsonFile<'_>],
    parts: &[PartFile<'_>],
    spared: Option<&str>,
    simulate: bool,
) -> Result<Vec<String>> {
    save::create_folder(directory)?;
    let mut taken = TakenNames::default();
    spared.map(|name| taken.insert(name));
    let mut files: Vec<(_, Box<WriteContent<'_>>)> = Vec::new();
    for JsonFile { path, pieces } in json_files {
        files.push((directory.join(path), Box::new(|out| pieces.iter().try_for_each(|piece| piece.write(out)))));
        if let Some(Component::Normal(name)) = path.components().next() {
            taken.insert(&name.to_string_lossy());
        }
    }
    let names: Vec<_> = parts.iter().map(|part| taken.claim(&for_saving(part.name, part.is_incomplete))).collect();
    for (part, name) in parts.iter().zip(&names).filter(|_| !simulate) {
        files.push((directory.join(name), Box::new(|out| out.write_all(part.content))));
    }
    // A body that this message lacks would be taken for its own.
    let is_ours = |body: &str| spared == Some(body) || files.iter().any(|(path, _)| *path == directory.join(body));
    let others = BODY_FILES.iter().filter(|body| !simulate && !is_ours(body));
    if let Some(path) = others.map(|body| directory.join(body)).find(|path| path.symlink_metadata().is_ok()) {
        let why = "the file is not of this message, and would be taken for its body";
        return Err(Error::at(&path)(io::Error::new(io::ErrorKind::AlreadyExists, why)));
    }
    save::create_files(&files)?;
    Ok(names)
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
