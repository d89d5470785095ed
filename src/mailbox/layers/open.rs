//! Opens a file according to its first bytes: as one message, or as a layer that holds more.

use std::{
    io::{Cursor, Read},
    path::Path,
    sync::Arc,
};

use super::{
    archive::{ArchiveLayer, LayerItem, Meter},
    mbox::MboxLayer,
    pst::PstLayer,
};
use crate::{
    error::{Error, ErrorCode, Limit, Result},
    formats::{
        detect::{Format, detect},
        mbox,
    },
    limits::{Budget, Limits},
    mailbox::{
        apple_mail::{self, DetachedFiles},
        candidate::{CandidateFile, FileBytes},
        classify::{HEAD, InputKind, classify_file},
        folders::has_extension,
        source::Source,
        stored::{State, Storage, Stored},
        thunderbird,
        transcode::Transcoder,
    },
};

/// An archive can be made to hold itself. A tgz counts as two.
const MAX_ARCHIVE_DEPTH: usize = 8;

pub enum Layer {
    Archive(Box<ArchiveLayer>),
    Mbox(Box<MboxLayer>),
    Pst(Box<PstLayer>),
}

impl Iterator for Layer {
    type Item = LayerItem;

    fn next(&mut self) -> Option<LayerItem> {
        match self {
            Self::Archive(archive) => archive.next(),
            Self::Mbox(mbox) => mbox.next().map(LayerItem::Message),
            Self::Pst(pst) => pst.next().map(LayerItem::Message),
        }
    }
}

#[allow(clippy::large_enum_variant, reason = "only returned, and nearly always an item")]
pub enum Opening {
    Item(Stored),
    Layer(Layer),
}

#[derive(Clone, Copy)]
pub struct OpenContext<'a> {
    /// How many archives the file is in, and their meter.
    pub depth: usize,
    pub meter: Option<&'a Arc<Meter>>,
    pub max_bytes: usize,
}

pub fn open(candidate: CandidateFile, context: OpenContext<'_>) -> Opening {
    let (source, size) = (candidate.source.clone(), candidate.content.size());
    match try_open(candidate, context).unwrap_or_else(|error| Opening::Item(Stored::failed(source, error))) {
        Opening::Item(stored) => Opening::Item(Stored { input_len: stored.input_len.max(Some(size)), ..stored }),
        layer => layer,
    }
}

fn try_open(
    CandidateFile { mut source, path, mut content, is_expected }: CandidateFile,
    context: OpenContext<'_>,
) -> Result<Opening> {
    let mut head = Vec::with_capacity(content.size().min(HEAD as u64) as usize + 1);
    // What came before a failure may hold whole messages.
    let failure = content.by_ref().take(HEAD as u64).read_to_end(&mut head).err();
    let kind = match classify_file(&head, &path) {
        // An mbox that has lost its first separator.
        InputKind::Message if has_extension(&path, &["mbox", "mbx"]) && detect(&head) != Format::CompoundFile => {
            InputKind::Mbox
        }
        kind => kind,
    };
    let is_on_disk = context.depth == 0;
    let refused = |code: ErrorCode, what: &str| Err(code.error(format!("The file is {what}")));
    let why_skipped = match (kind, failure) {
        (InputKind::Mbox, failure) => {
            let is_in_profile = source.folders.is_empty() && add_folder_of_mbox(&mut source, &path, is_on_disk);
            let transcoder = Transcoder::for_file(&head);
            let mbox = MboxLayer::new(source, content.with_head(head, failure), transcoder, context.max_bytes);
            let mbox = mbox.in_thunderbird(is_in_profile);
            return Ok(Opening::Layer(Layer::Mbox(Box::new(mbox))));
        }
        (InputKind::Archive(format), failure) if context.depth < MAX_ARCHIVE_DEPTH => {
            let content = FileBytes::Stream(content.with_head(head, failure));
            let archive =
                ArchiveLayer::new(format, CandidateFile { source, path, content, is_expected }, context.meter);
            return Ok(Opening::Layer(Layer::Archive(Box::new(archive))));
        }
        (_, Some(failure)) => return Err(source.error(failure)),
        (InputKind::Pst, _) => return Ok(Opening::Layer(Layer::Pst(Box::new(PstLayer::open(source, content, head)?)))),
        (InputKind::Message, _) => {
            source.folders.extend(apple_mail::folder_of(&path, is_on_disk).filter(|_| source.folders.is_empty()));
            let files = is_on_disk.then(|| DetachedFiles::of(&path)).flatten();
            return read_message(source, content, head, files, is_expected, context.max_bytes);
        }
        (InputKind::Archive(_), _) => return refused(ErrorCode::MailLimit, "an archive inside too many others"),
        (InputKind::Unreadable(what), _) => return refused(ErrorCode::MailboxFormat, what),
        (InputKind::Other(what), _) if is_expected => return refused(ErrorCode::NotEmail, what),
        (InputKind::Other(what), _) => what,
        (InputKind::Empty, _) if has_extension(&path, &["eml", "emlx", "msg"]) => {
            return refused(ErrorCode::NotEmail, "empty");
        }
        (InputKind::Empty, _) => "empty",
        (InputKind::Housekeeping, _) => "an index or system file",
    };
    Ok(Opening::Item(Stored::new(source, Vec::new(), State::Skipped(why_skipped))))
}

/// Returns whether the mbox is known to be in a Thunderbird profile.
fn add_folder_of_mbox(source: &mut Source, path: &Path, is_on_disk: bool) -> bool {
    if let Some(folder) = apple_mail::folder_of(path, is_on_disk) {
        source.folders.push(folder);
        // An archive cannot be asked whether the `Junk` around it has a `Junk.mbox` beside it.
        source.folder_alias = (!is_on_disk).then(|| source.location.clone());
        return false;
    }
    source.extend_location(path.file_name().unwrap_or_default().as_ref());
    source.folder_alias = is_on_disk.then(|| thunderbird::unnumbered_folder_of(path)).flatten();
    // In an archive Thunderbird's `.msf` may come later, so a name with no extension counts instead.
    let is_named_as_folder = !source.inside.is_empty() && path.extension().is_none() && !path.ends_with("mbox");
    let in_profile = thunderbird::folder_of(path, is_on_disk && thunderbird::has_index(path));
    source.folders.extend(in_profile.clone().or_else(|| thunderbird::folder_of(path, is_named_as_folder)));
    in_profile.is_some()
}

/// Reads the rest of a message file. `bytes` is its start, which has already been read from `content`.
fn read_message(
    source: Source,
    content: FileBytes,
    mut bytes: Vec<u8>,
    files: Option<DetachedFiles>,
    is_expected: bool,
    max_bytes: usize,
) -> Result<Opening> {
    let size = content.size();
    if size > max_bytes as u64 {
        return Ok(Opening::Item(Stored::new(source, bytes, State::Failed(Error::Limit(Limit::Bytes, max_bytes)))));
    }
    if bytes.len() == HEAD {
        let read_rest = || {
            bytes.try_reserve_exact((size as usize).saturating_sub(HEAD) + 1)?;
            content.take(max_bytes as u64).read_to_end(&mut bytes)
        };
        read_rest().map_err(|error| source.error(error))?;
    }
    let is_text = bytes.len() <= max_bytes && detect(&bytes) == Format::Unknown;
    if is_text && mbox::framing(&bytes, &Budget::new(Limits::default()))? == mbox::Framing::Mbox {
        let mbox = MboxLayer::new(source, Box::new(Cursor::new(bytes)), None, max_bytes);
        return Ok(Opening::Layer(Layer::Mbox(Box::new(mbox))));
    }
    Ok(Opening::Item(match files {
        Some(files) => Stored::partial_emlx(source, bytes, files),
        None => Stored::new(source, bytes, State::Read(Storage::File { is_expected })),
    }))
}
