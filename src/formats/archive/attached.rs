//! The files in an attached archive, within the limits of a call.

use std::io::{self, Read};

use super::{document::is_document, fault::Fault, gzip::unpacked_name, reader::Archive};
use crate::{
    error::Result,
    formats::{
        detect::{ArchiveFormat, Format, detect},
        wrapper::Unreadable,
    },
    limits::{Budget, Work},
    mime::names,
};

/// An archive that unpacks to more is measured first and read again, so a zip bomb is refused before it takes memory.
const SINGLE_PASS_BYTES: usize = 8 << 20;

#[derive(Debug, Default)]
pub struct Unpacked {
    /// Those that are whole, in the order of the archive. An archive among them is not opened.
    pub files: Vec<ArchivedFile>,
    /// The first reason why a file may be missing: `Encrypted` or `Damaged`.
    pub damage: Option<Unreadable>,
}

#[derive(Debug)]
pub struct ArchivedFile {
    /// Without its folders, and never a path.
    pub name: Option<String>,
    pub bytes: Vec<u8>,
}

/// `None` for what is no zip, tar or gzip, and for a document such as a `.docx`. A tar in a gzip is one archive.
///
/// It fails only at a limit. The bytes are counted by `Budget::add_unwrapped`; the files are not yet counted as parts.
pub fn open_attached(bytes: &[u8], name: Option<&str>, budget: &Budget) -> Result<Option<Unpacked>> {
    let Format::Archive(format) = detect(bytes) else { return Ok(None) };
    if is_document(bytes, name) {
        return Ok(None);
    }
    budget.spend(Work::Parse, bytes.len())?;
    let mut total = 0;
    let mut count = |length| {
        total += length;
        budget.add_unwrapped(length)?;
        budget.spend(Work::Decode, length).map(|()| total <= SINGLE_PASS_BYTES)
    };
    let mut contents = ArchiveContents::read(format, bytes, budget, &mut count)?;
    if total > SINGLE_PASS_BYTES {
        contents = ArchiveContents::read(format, bytes, budget, &mut |_| Ok(true))?;
    }
    if let (ArchiveFormat::Gzip, [only]) = (format, &mut contents.members[..]) {
        only.path = name.map(unpacked_name);
        if detect(&only.bytes) == Format::Archive(ArchiveFormat::Tar) {
            budget.spend(Work::Parse, only.bytes.len())?;
            let inner = ArchiveContents::read(ArchiveFormat::Tar, &only.bytes, budget, &mut |_| Ok(true))?;
            contents = ArchiveContents { damage: contents.damage.or(inner.damage), members: inner.members };
        }
    }
    let files = contents.members.into_iter().filter_map(ReadMember::into_file).collect();
    Ok(Some(Unpacked { files, damage: contents.damage }))
}

#[derive(Default)]
struct ArchiveContents {
    members: Vec<ReadMember>,
    damage: Option<Unreadable>,
}

struct ReadMember {
    path: Option<String>,
    bytes: Vec<u8>,
    is_whole: bool,
}

impl ArchiveContents {
    /// `count` gets the length of each unpacked chunk, and returns whether to keep it.
    fn read(
        format: ArchiveFormat,
        bytes: &[u8],
        budget: &Budget,
        count: &mut dyn FnMut(usize) -> Result<bool>,
    ) -> Result<Self> {
        let (mut archive, mut contents) = (Archive::new(format, Box::new(bytes)), Self::default());
        let mut buffer = vec![0; 32 << 10];
        while let Some(member) = contents.record_damage(archive.next_member(), None).flatten() {
            budget.check_more_parts(contents.members.len() + 1)?;
            let mut bytes = Vec::new();
            let is_whole = loop {
                match contents.record_damage(archive.read(&mut buffer), member.path.as_deref()) {
                    Some(length @ 1..) if count(length)? => bytes.extend_from_slice(&buffer[..length]),
                    Some(1..) => {}
                    end => break end.is_some(),
                }
            };
            contents.members.push(ReadMember { path: member.path, bytes, is_whole });
        }
        Ok(contents)
    }

    fn record_damage<T>(&mut self, result: io::Result<T>, path: Option<&str>) -> Option<T> {
        let describe = |error: io::Error| match path {
            _ if Fault::of(&error) == Some(Fault::Encrypted) => Unreadable::Encrypted,
            Some(path) => Unreadable::Damaged(format!("\"{path:.200}\" in the archive {error}")),
            None => Unreadable::Damaged(format!("the archive {error}")),
        };
        result.map_err(|error| self.damage.get_or_insert(describe(error))).ok()
    }
}

impl ReadMember {
    /// `None` for a truncated member, and for the metadata files that macOS adds to an archive.
    fn into_file(self) -> Option<ArchivedFile> {
        let name = self.path.as_deref().and_then(|path| names::without_path(path.rsplit(['/', '\\']).next()?));
        let is_added =
            name.as_ref().is_some_and(|name| name.starts_with('.')) && detect(&self.bytes) == Format::Housekeeping;
        (self.is_whole && !is_added).then_some(ArchivedFile { name, bytes: self.bytes })
    }
}
