//! Iterates over the files in a zip, tar or gzip. Nothing is unpacked to the disk.

use std::{
    io::{self, Read},
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use crate::{
    error::{Error, ErrorCode},
    formats::{
        archive::{Archive, unpacked_name},
        detect::ArchiveFormat,
    },
    mailbox::{
        candidate::{ByteStream, CandidateFile, FileBytes},
        classify::OLM,
        folders::{self, has_extension},
        source::Source,
        stored::{State, Stored},
        thunderbird,
        walk::{NOT_DELIVERED, is_named_as_mail},
    },
};

/// The ratio at which an archive is a zip bomb. Deflate reaches 1,032 to 1, so only nested archives can exceed it.
const MAX_GROWTH: u64 = 4096;
const ALWAYS_ALLOWED_BYTES: u64 = 64 << 20;
const BOMB: &str = "it unpacks to thousands of times its size";
/// How the folders of an `.olm` are named.
const OLM_MARK: &str = "com.microsoft.__";

/// Counts the compressed bytes read from an outermost archive, and the bytes unpacked from it and all inside it.
#[derive(Default)]
pub struct Meter {
    packed: AtomicU64,
    unpacked: AtomicU64,
    reported: AtomicU64,
}

impl Meter {
    /// The bytes that were read from the disk since the last call.
    pub fn take_progress(&self) -> u64 {
        let packed = self.packed.load(Relaxed);
        packed - self.reported.swap(packed, Relaxed)
    }

    fn is_bomb(&self) -> bool {
        self.unpacked.load(Relaxed).saturating_sub(ALWAYS_ALLOWED_BYTES) / MAX_GROWTH > self.packed.load(Relaxed)
    }
}

/// What a layer or the walk yields: a message, or a file that still has to be opened.
pub enum LayerItem {
    Message(Stored),
    File(CandidateFile),
    /// An archive that the caller named has ended with no mail in it.
    NoMail(Source),
}

pub struct ArchiveLayer {
    members: MemberReader,
    format: ArchiveFormat,
    source: Source,
    path: PathBuf,
    is_expected: bool,
    is_outermost: bool,
    /// The source of the current member.
    member: Source,
    is_finished: bool,
    /// At least one member was a message, or failed to be read.
    pub has_mail: bool,
}

impl ArchiveLayer {
    /// `outer` is the meter of the archives around it.
    pub fn new(format: ArchiveFormat, file: CandidateFile, outer: Option<&Arc<Meter>>) -> Self {
        let CandidateFile { source, path, content, is_expected } = file;
        let reader: ByteStream = Box::new(content);
        let (meter, is_outermost) = (outer.cloned().unwrap_or_default(), outer.is_none());
        let reader = if is_outermost { Box::new(Metered { reader, meter: Arc::clone(&meter) }) } else { reader };
        let members = MemberReader { archive: Arc::new(Mutex::new(Archive::new(format, reader))), meter };
        let member = source.clone();
        Self { members, format, source, path, is_expected, is_outermost, member, is_finished: false, has_mail: false }
    }

    pub fn meter(&self) -> &Arc<Meter> {
        &self.members.meter
    }

    fn candidate(&mut self, path: Option<String>) -> CandidateFile {
        let mut source = self.source.clone();
        let (path, is_expected) = match path {
            Some(path) => {
                let maildir = maildir_of(path.as_ref());
                let is_expected = is_named_as_mail(path.as_ref(), maildir.is_some());
                source.folders = Vec::from_iter(maildir.map(folder_of));
                source.extend_location(Path::new(&path).parent().unwrap_or(Path::new("")));
                source.inside.push(path.clone());
                (PathBuf::from(path), is_expected)
            }
            None => {
                let path = PathBuf::from(unpacked_name(&self.path.to_string_lossy()));
                let is_expected = self.is_expected || is_named_as_mail(&path, false);
                (path, is_expected)
            }
        };
        self.member = source.clone();
        CandidateFile { source, path, content: FileBytes::Stream(Box::new(self.members.clone())), is_expected }
    }

    fn end(&mut self, failure: Option<Error>) -> Option<LayerItem> {
        self.is_finished = true;
        Some(LayerItem::Message(Stored::failed(self.source.clone(), failure?)))
    }
}

impl Iterator for ArchiveLayer {
    type Item = LayerItem;

    fn next(&mut self) -> Option<LayerItem> {
        if self.is_finished {
            return None;
        }
        // A skipped member is still read to its checksum, as damage may be why it did not look like mail.
        let rest = io::copy(&mut self.members, &mut io::sink());
        if self.meter().is_bomb() {
            let error = ErrorCode::MailLimit.error(format!("The rest of the archive was not read, as {BOMB}"));
            return self.end(self.is_outermost.then_some(error));
        }
        if let Err(error) = rest {
            return Some(LayerItem::Message(Stored::failed(self.member.clone(), self.source.error(error))));
        }
        let member = self.members.archive().next_member();
        match member {
            Ok(Some(member)) if member.path.as_ref().is_some_and(|path| path.contains(OLM_MARK)) => {
                self.end(Some(ErrorCode::MailboxFormat.error(format!("The file is {OLM}"))))
            }
            Ok(Some(member)) => Some(match self.candidate(member.path) {
                file if is_undelivered(&file.path) && self.format != ArchiveFormat::Gzip => {
                    LayerItem::Message(Stored::new(file.source, Vec::new(), State::Skipped(NOT_DELIVERED)))
                }
                file => LayerItem::File(file),
            }),
            // A gzip's only member has already reported that it is not mail.
            Ok(None) if self.is_expected && !self.has_mail && self.format != ArchiveFormat::Gzip => {
                self.is_finished = true;
                Some(LayerItem::NoMail(self.source.clone()))
            }
            Ok(None) => self.end(None),
            Err(error) => self.end(Some(self.source.error(error))),
        }
    }
}

/// A streamed archive cannot list a folder. So a Maildir is recognized by a file in `cur` or `new` whose name
/// starts with a digit, as the time of delivery does, or by an `.eml` in `cur`, as Thunderbird writes them.
fn maildir_of(member: &Path) -> Option<&Path> {
    let (parent, has_time) = (member.parent()?, starts_with_digit(member) && !is_named_as_mail(member, false));
    let is_in_cur = parent.ends_with("cur") && (has_time || has_extension(member, &["eml"]));
    parent.parent().filter(|_| is_in_cur || (parent.ends_with("new") && has_time))
}

fn starts_with_digit(member: &Path) -> bool {
    member.file_name().and_then(|name| name.as_encoded_bytes().first()).is_some_and(u8::is_ascii_digit)
}

fn folder_of(maildir: &Path) -> String {
    let subfolder = thunderbird::folder_of(maildir, false).filter(|_| thunderbird::is_subfolder(maildir));
    subfolder.unwrap_or_else(|| folders::of_maildir(maildir, false))
}

/// Only in a Thunderbird profile does the path alone tell a maildir's `tmp` from any other.
fn is_undelivered(member: &Path) -> bool {
    let maildir = member.parent().filter(|parent| parent.ends_with("tmp")).and_then(Path::parent);
    starts_with_digit(member) && maildir.is_some_and(|maildir| thunderbird::folder_of(maildir, false).is_some())
}

/// Reads the current member. The member's layer has one clone, and the archive's layer drains the rest with another.
#[derive(Clone)]
struct MemberReader {
    archive: Arc<Mutex<Archive<'static>>>,
    meter: Arc<Meter>,
}

impl MemberReader {
    fn archive(&self) -> MutexGuard<'_, Archive<'static>> {
        self.archive.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for MemberReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.meter.is_bomb() {
            return Err(io::Error::other(BOMB));
        }
        self.archive().read(buffer).inspect(|&count| _ = self.meter.unpacked.fetch_add(count as u64, Relaxed))
    }
}

struct Metered {
    reader: ByteStream,
    meter: Arc<Meter>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| _ = self.meter.packed.fetch_add(count as u64, Relaxed))
    }
}
