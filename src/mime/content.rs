//! The bytes of a file, in a form that borrows nothing, so that they can be decoded long after the message was read.

use std::ops::Range;

use super::{base64, text::head};

/// Ranges are of the input of the call.
#[derive(Debug)]
pub enum Content {
    Base64(Range<usize>),
    Verbatim(Range<usize>),
    /// Already decoded, as it is not in the input in one of the other forms.
    Owned(Vec<u8>),
}

impl Content {
    pub fn into_bytes(self, input: &[u8]) -> Vec<u8> {
        match self {
            Self::Base64(range) => base64::decode(&input[range]),
            Self::Verbatim(range) => input[range].to_vec(),
            Self::Owned(bytes) => bytes,
        }
    }

    /// The decoded length, found without holding the bytes.
    pub fn measure(self, input: &[u8]) -> usize {
        let mut decoder = ContentDecoder::new(self);
        while !decoder.is_done() {
            decoder.step(input, &mut []);
        }
        decoder.written()
    }
}

/// Decodes a [`Content`] in short steps, each of which borrows the input and the output afresh.
pub struct ContentDecoder {
    content: Content,
    progress: base64::PieceDecoder,
}

impl ContentDecoder {
    pub fn new(content: Content) -> Self {
        Self { content, progress: base64::PieceDecoder::default() }
    }

    /// The length to give the output. If [`Self::written`] ends at another, [`Self::restart`] with that one.
    pub fn likely_len(&self, input: &[u8]) -> usize {
        match &self.content {
            Content::Base64(range) => base64::likely_len(&input[range.clone()]),
            _ => self.encoded_len(),
        }
    }

    /// Writes the next bytes to their place in `output`. Those that do not fit are only counted. Returns how many
    /// bytes it had to look at.
    pub fn step(&mut self, input: &[u8], output: &mut [u8]) -> usize {
        const COPY_STEP: usize = 256 << 10;
        let start = self.progress.read;
        let verbatim = match &self.content {
            Content::Base64(range) => {
                self.progress.step(&input[range.clone()], output);
                return self.progress.read - start;
            }
            Content::Verbatim(range) => &input[range.clone()],
            Content::Owned(bytes) => bytes,
        };
        let room = output.get_mut(start..).unwrap_or_default();
        let piece = head(&verbatim[start..], room.len().min(COPY_STEP));
        room[..piece.len()].copy_from_slice(piece);
        self.progress.read = if room.is_empty() { verbatim.len() } else { start + piece.len() };
        self.progress.written = self.progress.read;
        piece.len()
    }

    pub fn is_done(&self) -> bool {
        self.progress.read >= self.encoded_len()
    }

    pub fn written(&self) -> usize {
        self.progress.written
    }

    pub fn restart(&mut self) {
        self.progress = base64::PieceDecoder::default();
    }

    fn encoded_len(&self) -> usize {
        match &self.content {
            Content::Base64(range) | Content::Verbatim(range) => range.len(),
            Content::Owned(bytes) => bytes.len(),
        }
    }
}
