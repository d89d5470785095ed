//! A zip, tar or gzip, as the files in it. Nothing is unpacked to the disk.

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
        candidate::{Candidate, Content, Reader},
        classify::OLM,
        folders,
        source::Source,
        stored::Stored,
        walk::is_named_as_mail,
    },
};

/// Deflate packs at most 1,032 bytes into one, and each layer counts. Only archives in archives can pass this.
const MAX_GROWTH: u64 = 4096;
const ALWAYS_ALLOWED_BYTES: u64 = 64 << 20;
const BOMB: &str = "it unpacks to thousands of times its size";
/// How the folders of an `.olm` are named.
const OLM_MARK: &str = "com.microsoft.__";

/// What has been read of an archive on the disk, and what it and those in it have given.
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

/// What a source gives.
pub enum Step {
    Item(Stored),
    File(Candidate),
}

pub struct ArchiveLayer {
    members: MemberReader,
    format: ArchiveFormat,
    source: Source,
    path: PathBuf,
    is_expected: bool,
    is_outermost: bool,
    /// Of the member that was given last.
    member: Source,
    is_over: bool,
    /// Something in it was a message, or failed.
    pub has_mail: bool,
}

impl ArchiveLayer {
    /// `outer` is the meter of the archives around it.
    pub fn new(format: ArchiveFormat, file: Candidate, outer: Option<&Arc<Meter>>) -> Self {
        let Candidate { source, path, content, is_expected } = file;
        let reader: Reader = Box::new(content);
        let (meter, is_outermost) = (outer.cloned().unwrap_or_default(), outer.is_none());
        let reader = if is_outermost { Box::new(Metered { reader, meter: Arc::clone(&meter) }) } else { reader };
        let members = MemberReader { archive: Arc::new(Mutex::new(Archive::new(format, reader))), meter };
        let member = source.clone();
        Self { members, format, source, path, is_expected, is_outermost, member, is_over: false, has_mail: false }
    }

    pub fn meter(&self) -> &Arc<Meter> {
        &self.members.meter
    }

    fn candidate(&mut self, path: Option<String>) -> Candidate {
        let mut source = self.source.clone();
        let (path, is_expected) = match path {
            Some(path) => {
                let maildir = maildir_of(path.as_ref());
                let is_expected = is_named_as_mail(path.as_ref(), maildir.is_some());
                source.folders = Vec::from_iter(maildir.map(|maildir| folders::of_maildir(maildir, false)));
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
        Candidate { source, path, content: Content::Stream(Box::new(self.members.clone())), is_expected }
    }

    fn end(&mut self, failure: Option<Error>) -> Option<Step> {
        self.is_over = true;
        Some(Step::Item(Stored::failed(self.source.clone(), failure?)))
    }
}

impl Iterator for ArchiveLayer {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if self.is_over {
            return None;
        }
        // A member that was passed over is still checked, as damage may be why it did not look like mail.
        let rest = io::copy(&mut self.members, &mut io::sink());
        if self.meter().is_bomb() {
            let error = ErrorCode::MailLimit.error(format!("The rest of the archive was not read, as {BOMB}"));
            return self.end(self.is_outermost.then_some(error));
        }
        if let Err(error) = rest {
            return Some(Step::Item(Stored::failed(self.member.clone(), self.source.error(error))));
        }
        let member = self.members.archive().next_member();
        match member {
            Ok(Some(member)) if member.path.as_ref().is_some_and(|path| path.contains(OLM_MARK)) => {
                self.end(Some(ErrorCode::MailboxFormat.error(format!("The file is {OLM}"))))
            }
            Ok(Some(member)) => Some(Step::File(self.candidate(member.path))),
            // A gzip's one member has answered for it.
            Ok(None) if self.is_expected && !self.has_mail && self.format != ArchiveFormat::Gzip => {
                self.end(Some(ErrorCode::NotEmail.error("The file is an archive that holds no mail")))
            }
            Ok(None) => self.end(None),
            Err(error) => self.end(Some(self.source.error(error))),
        }
    }
}

/// A stream cannot be asked what else is in a folder. So a Maildir is known by a file in `cur` or `new` whose name
/// starts with a digit, as the time of delivery does.
fn maildir_of(member: &Path) -> Option<&Path> {
    let has_time = member.file_name()?.as_encoded_bytes().first()?.is_ascii_digit() && !is_named_as_mail(member, false);
    member.parent().filter(|parent| has_time && (parent.ends_with("cur") || parent.ends_with("new")))?.parent()
}

/// Reads the current member. The layer above has one, and the archive's own layer takes over when that is done.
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
    reader: Reader,
    meter: Arc<Meter>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| _ = self.meter.packed.fetch_add(count as u64, Relaxed))
    }
}
