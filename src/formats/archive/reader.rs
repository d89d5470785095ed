//! An archive of any of the formats, as its members one after another.

use std::io::{self, Read};

use super::{
    gzip::Gzip,
    input::ArchiveInput,
    member::{Member, MemberFraming},
    tar::Tar,
    zip::Zip,
};
use crate::formats::detect::ArchiveFormat;

/// Reading it gives the bytes of the current member. Each fault is reported once, and then
/// [`Self::next_member`] goes on as far as the format allows.
pub struct Archive<'r> {
    input: ArchiveInput<'r>,
    /// `None` after the last member.
    framing: Option<Box<dyn MemberFraming>>,
    is_in_member: bool,
}

impl<'r> Archive<'r> {
    pub fn new(format: ArchiveFormat, reader: Box<dyn Read + Send + 'r>) -> Self {
        let framing: Box<dyn MemberFraming> = match format {
            ArchiveFormat::Zip => Box::<Zip>::default(),
            ArchiveFormat::Tar => Box::<Tar>::default(),
            ArchiveFormat::Gzip => Box::<Gzip>::default(),
        };
        Self { input: ArchiveInput::new(reader), framing: Some(framing), is_in_member: false }
    }

    /// The member before it must have been read to its end or to an error, or else its checksum goes unchecked.
    pub fn next_member(&mut self) -> io::Result<Option<Member>> {
        let Some(framing) = self.framing.as_mut().filter(|_| !self.input.is_broken) else { return Ok(None) };
        let member = framing.next_member(&mut self.input);
        self.is_in_member = matches!(member, Ok(Some(_)));
        self.framing.take_if(|_| !self.is_in_member);
        member
    }
}

impl Read for Archive<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let Some(framing) = self.framing.as_mut().filter(|_| self.is_in_member && !output.is_empty()) else {
            return Ok(0);
        };
        let count = framing.read(&mut self.input, output);
        self.is_in_member = matches!(count, Ok(1..));
        count
    }
}
