//! A file in an archive, and the trait that the reader of each format implements.

use std::io;

use super::input::ArchiveInput;

pub struct Member {
    /// As the archive has it, with `/` between names, and so not safe to write to. A gzip's member has none.
    pub path: Option<String>,
}

pub trait MemberFraming: Send {
    /// Goes to the next file, from the end of one or from an error in it. Folders and links are skipped.
    fn next_member(&mut self, input: &mut ArchiveInput<'_>) -> io::Result<Option<Member>>;

    /// `output` is not empty. After 0 or an error, it is not called again for this member.
    fn read(&mut self, input: &mut ArchiveInput<'_>, output: &mut [u8]) -> io::Result<usize>;
}

/// Copies as much as fits, and returns how much that was.
pub fn copy(bytes: &[u8], output: &mut [u8]) -> usize {
    let count = bytes.len().min(output.len());
    output[..count].copy_from_slice(&bytes[..count]);
    count
}
