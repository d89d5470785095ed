//! The bytes of a file, in a form that borrows nothing, so that they can be decoded long after the message was read.

use std::ops::Range;

use super::base64::{self, ChunkDecoder};

/// The ranges are offsets into the call's input.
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
            decoder.step(&input[decoder.input_window()], &mut []);
        }
        decoder.written()
    }
}

/// How many bytes that need no decoding are copied in one step.
const COPY_STEP: usize = 256 << 10;

/// Decodes a [`Content`] in short steps. Each sees only a window of the input and one of the output, so the caller can
/// verify the first and initialise the second just before they are used.
pub struct ContentDecoder {
    content: Content,
    base64: ChunkDecoder,
    read: usize,
    written: usize,
}

impl ContentDecoder {
    pub fn new(content: Content) -> Self {
        Self { content, base64: ChunkDecoder::default(), read: 0, written: 0 }
    }

    /// The length to give the output. It is only a guess: if [`Self::written`] ends at another, [`Self::restart`].
    pub fn likely_len(&self, input: &[u8]) -> usize {
        match &self.content {
            Content::Base64(range) => base64::likely_len(&input[range.clone()]),
            _ => self.encoded_len(),
        }
    }

    /// The range of the input that the next step reads.
    pub fn input_window(&self) -> Range<usize> {
        match &self.content {
            Content::Base64(range) | Content::Verbatim(range) => {
                range.start + self.read..range.start + self.read + self.window_len()
            }
            Content::Owned(_) => 0..0,
        }
    }

    /// The range of the output that the next step may write to. It may reach past the end of the output.
    pub fn output_window(&self) -> Range<usize> {
        let length = match self.content {
            Content::Base64(_) => base64::max_decoded_len(self.window_len()),
            _ => self.window_len(),
        };
        self.written..self.written + length
    }

    /// Takes the two windows. Bytes that do not fit in `output` are only counted. Returns how many bytes it processed.
    pub fn step(&mut self, input: &[u8], output: &mut [u8]) -> usize {
        let remaining = self.encoded_len() - self.read;
        let mut copy = |bytes: &[u8]| {
            let fitting = bytes.len().min(output.len());
            output[..fitting].copy_from_slice(&bytes[..fitting]);
            (bytes.len(), bytes.len())
        };
        let (read, written) = match &self.content {
            Content::Verbatim(_) => copy(input),
            Content::Owned(bytes) => copy(&bytes[self.read..][..self.window_len()]),
            Content::Base64(_) => self.base64.step(input, remaining, output),
        };
        self.read += read;
        self.written += written;
        read
    }

    pub fn is_done(&self) -> bool {
        self.read >= self.encoded_len()
    }

    pub fn written(&self) -> usize {
        self.written
    }

    pub fn restart(&mut self) {
        (self.base64, self.read, self.written) = (ChunkDecoder::default(), 0, 0);
    }

    fn window_len(&self) -> usize {
        let remaining = self.encoded_len() - self.read;
        match self.content {
            Content::Base64(_) => base64::window_len(remaining),
            _ => remaining.min(COPY_STEP),
        }
    }

    fn encoded_len(&self) -> usize {
        match &self.content {
            Content::Base64(range) | Content::Verbatim(range) => range.len(),
            Content::Owned(bytes) => bytes.len(),
        }
    }
}

#[cfg(test)]
mod tests {
    use encodify::base64::STANDARD;

    use super::*;

    #[test]
    fn the_windows_are_all_that_a_step_needs() {
        let file: Vec<u8> = (0..3 * COPY_STEP + 1).map(|offset| (offset * 7 % 251) as u8).collect();
        let encoded = STANDARD.encode(&file).as_bytes().chunks(75).collect::<Vec<_>>().join(&b"\r\n"[..]);
        let input = [b"start", &file[..], &encoded, b"end"].concat();
        let middle = 5 + file.len();
        for content in
            [Content::Verbatim(5..middle), Content::Base64(middle..input.len() - 3), Content::Owned(file.clone())]
        {
            let (mut decoder, mut output) = (ContentDecoder::new(content), Vec::new());
            while !decoder.is_done() {
                let window = decoder.output_window();
                output.resize(window.end, 0);
                decoder.step(&input[decoder.input_window()], &mut output[window]);
                output.truncate(decoder.written());
            }
            assert!(output == file);
        }
    }
}
