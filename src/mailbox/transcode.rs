//! An mbox that was saved as UTF-16, or with lines that end in CR alone, as bytes that can be split.

use std::io::{self, Cursor, Read};

use encoding_rs::Decoder;

use crate::formats::detect::{Format, detect};

const PIECE: u64 = 64 << 10;

pub struct Transcoder {
    decoder: Option<Decoder>,
    has_bare_cr: bool,
    converted: Cursor<Vec<u8>>,
}

impl Transcoder {
    /// `None` if the file that starts with `head` can be split as it is.
    pub fn for_file(head: &[u8]) -> Option<Self> {
        let encoding = if let Format::Utf16(encoding) = detect(head) { Some(encoding) } else { None };
        let has_bare_cr = !head.contains(&b'\n') && head.contains(&b'\r');
        let decoder = encoding.map(|encoding| encoding.new_decoder());
        (decoder.is_some() || has_bare_cr).then(|| Self { decoder, has_bare_cr, converted: Cursor::default() })
    }

    pub fn reading(self, file: impl Read + Send) -> impl Read + Send {
        Transcoded { transcoder: self, file, failure: None }
    }

    fn convert(&mut self, mut piece: Vec<u8>) -> Vec<u8> {
        if let Some(decoder) = &mut self.decoder {
            let mut text = String::with_capacity(piece.len() * 2 + 16);
            let _ = decoder.decode_to_string(&piece, &mut text, false);
            piece = text.into_bytes();
        }
        if self.has_bare_cr {
            piece = piece.split(|&byte| byte == b'\r').collect::<Vec<_>>().join(&b"\r\n"[..]);
        }
        piece
    }
}

struct Transcoded<R> {
    transcoder: Transcoder,
    file: R,
    /// It waits until the text before it has been given.
    failure: Option<io::Error>,
}

impl<R: Read> Read for Transcoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.transcoder.converted.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let mut piece = Vec::new();
            if self.failure.is_none() {
                self.failure = self.file.by_ref().take(PIECE).read_to_end(&mut piece).err();
            }
            if piece.is_empty() {
                return self.failure.take().map_or(Ok(0), Err);
            }
            self.transcoder.converted = Cursor::new(self.transcoder.convert(piece));
        }
    }
}
