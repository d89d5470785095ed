//! Converts an mbox that was saved as UTF-16, or with lines that end in CR alone, so that it can be split.

use std::io::{self, Cursor, Read};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::candidate::ByteStream;
use crate::mime::bom;

/// The conversions that one file needs.
pub struct Transcoder {
    utf16: Option<&'static Encoding>,
    has_bare_cr: bool,
}

impl Transcoder {
    /// `None` if the file that starts with `head` can be split as it is.
    pub fn for_file(head: &[u8]) -> Option<Self> {
        let (utf16, has_bare_cr) = (bom::sniff_utf16(head), !head.contains(&b'\n') && head.contains(&b'\r'));
        (utf16.is_some() || has_bare_cr).then_some(Self { utf16, has_bare_cr })
    }

    /// A reader of the converted bytes of `file`.
    pub fn wrap(self, mut file: ByteStream) -> ByteStream {
        if self.utf16.is_some() {
            file = Box::new(DecodeReaderBytesBuilder::new().encoding(self.utf16).build(file));
        }
        if self.has_bare_cr { Box::new(CrToCrLf { file, converted: Cursor::default() }) } else { file }
    }
}

/// Adds an LF after each CR.
struct CrToCrLf {
    file: ByteStream,
    converted: Cursor<Vec<u8>>,
}

impl Read for CrToCrLf {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.converted.position() == self.converted.get_ref().len() as u64 {
            let count = self.file.read(buffer)?;
            let lines: Vec<_> = buffer[..count].split(|&byte| byte == b'\r').collect();
            self.converted = Cursor::new(lines.join(&b"\r\n"[..]));
        }
        self.converted.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mailbox::candidate::FileBytes;

    #[test]
    fn all_text_before_a_read_error_is_converted() {
        let text = "From a\rSubject: ä😀\r".repeat(2000);
        let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<_>>()
        };
        for bytes in [text.clone().into_bytes(), utf16("\u{feff}", u16::to_be_bytes), utf16("", u16::to_le_bytes)] {
            let transcoder = Transcoder::for_file(&bytes).unwrap();
            let file = FileBytes::Stream(Box::new(io::empty())).with_head(bytes, Some(io::Error::other("cut")));
            let mut converted = Vec::new();
            assert_eq!(transcoder.wrap(file).read_to_end(&mut converted).unwrap_err().to_string(), "cut");
            assert!(converted == text.replace('\r', "\r\n").as_bytes());
        }
    }
}
