//! Base64 as mail has it, decoded a piece at a time. Decoding never fails.
//!
//! encodify does the work. A piece that is not well formed takes a slower path, which skips foreign bytes and goes on
//! after padding, as mailparser does. The bytes that come out do not depend on where the pieces end.

use encodify::base64::{Decoder, MIME};
use memchr::memchr;

use super::text::{all_bytes, byte_set, head, lines, tail};
use crate::memory::map_pages;

/// Small enough that a piece and what it decodes to stay in the processor's cache.
const PIECE: usize = 128 << 10;
const LONGEST_LINE: usize = 1000;

pub fn decode(body: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(body.len() / 4 * 3 + 8);
    let mut decoder = PieceDecoder::default();
    while decoder.read < body.len() {
        let (piece, is_last) = decoder.take_piece(body);
        map_pages(bytes.spare_capacity_mut());
        decoder.append(piece, is_last, &mut bytes);
    }
    bytes
}

/// The decoded length if all lines but the last are alike, as they nearly always are. It reads only the two ends.
pub fn likely_len(body: &[u8]) -> usize {
    let body = &body[head(body, 16).iter().take_while(|byte| byte.is_ascii_whitespace()).count()..];
    let end = tail(body, 16);
    let length = body.len() - (end.len() - end.trim_ascii_end().len());
    let padding = tail(&body[..length], 2).iter().filter(|&&byte| byte == b'=').count();
    let line_ends = first_line(head(&body[..length], LONGEST_LINE)).map_or(0, |(line, end)| length / line * end);
    let symbols = (length - line_ends).saturating_sub(padding);
    symbols / 4 * 3 + symbols % 4 * 3 / 4
}

/// Keeps its place between calls, and borrows nothing between them.
pub struct PieceDecoder {
    /// How many bytes of the body have been taken.
    pub read: usize,
    /// How many bytes they decoded to.
    pub written: usize,
    /// Holds the symbols of a group of four that the end of a piece has cut.
    symbols: Decoder,
    spill: Vec<u8>,
}

impl Default for PieceDecoder {
    fn default() -> Self {
        Self { read: 0, written: 0, symbols: MIME.decoder(), spill: Vec::new() }
    }
}

impl PieceDecoder {
    /// Decodes the next piece of `body` into its place in `output`. Bytes that do not fit are only counted.
    pub fn step(&mut self, body: &[u8], output: &mut [u8]) {
        let (piece, is_last) = self.take_piece(body);
        let room = output.get_mut(self.written..).unwrap_or_default();
        if !room.is_empty()
            && self.symbols.is_aligned()
            && let Ok(count) = MIME.decode_slice(piece, room)
            && (is_last || ends_on_group(piece, count))
        {
            self.written += count;
            return;
        }
        let mut spill = std::mem::take(&mut self.spill);
        self.append(piece, is_last, &mut spill);
        let fitting = head(&spill, room.len());
        room[..fitting.len()].copy_from_slice(fitting);
        self.written += spill.len();
        spill.clear();
        self.spill = spill;
    }

    /// Also tells whether the piece is the last. Others end with a line, if one ends nearby.
    fn take_piece<'a>(&mut self, body: &'a [u8]) -> (&'a [u8], bool) {
        let rest = body.get(self.read..).unwrap_or_default();
        let is_last = rest.len() <= 2 * PIECE;
        let to_line_end = || memchr(b'\n', &rest[PIECE..PIECE + LONGEST_LINE]).map_or(0, |at| at + 1);
        let length = if is_last { rest.len() } else { PIECE + to_line_end() };
        self.read += length;
        (&rest[..length], is_last)
    }

    fn append(&mut self, piece: &[u8], is_last: bool, out: &mut Vec<u8>) {
        let start = out.len();
        if self.symbols.is_aligned()
            && MIME.decode_append(piece, out).is_ok_and(|count| is_last || ends_on_group(piece, count))
        {
            return;
        }
        out.truncate(start);
        let (symbols, mut run_start) = (symbols_of(piece), 0);
        for run_end in memchr::memchr_iter(b'=', &symbols).chain([symbols.len()]) {
            if run_start > 0 && !self.symbols.is_aligned() {
                self.symbols.pad(out);
            }
            if run_end > run_start {
                self.symbols.decode_symbols(&symbols[run_start..run_end], out);
            }
            run_start = run_end + 1;
        }
        if is_last {
            self.symbols.pad(out);
        }
    }
}

/// Padding counts as one.
pub fn is_symbol(byte: u8) -> bool {
    const IS_SYMBOL: [bool; 256] = byte_set!(b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'+' | b'/' | b'=');
    IS_SYMBOL[usize::from(byte)]
}

/// It does without the table of [`is_symbol`], so that it is done in vectors.
pub fn is_all_symbols(bytes: &[u8]) -> bool {
    let is_symbol =
        |byte: u8| (byte | 0x20).is_ascii_lowercase() | matches!(byte, b'/'..=b'9') | (byte == b'+') | (byte == b'=');
    all_bytes(bytes, is_symbol)
}

fn symbols_of(piece: &[u8]) -> Vec<u8> {
    let mut symbols = Vec::with_capacity(piece.len());
    for line in lines(piece).map(<[u8]>::trim_ascii) {
        match is_all_symbols(line) {
            true => symbols.extend_from_slice(line),
            false => symbols.extend(line.iter().filter(|&&byte| is_symbol(byte))),
        }
    }
    symbols
}

/// A piece may be decoded on its own only if it ends on a whole group of four symbols, which its lengths prove. Line
/// ends are counted only while the lines are as long as the first; counting too few costs time, and does no harm.
fn ends_on_group(piece: &[u8], decoded_len: usize) -> bool {
    let line_ends = first_line(piece).map_or(0, |(length, end)| {
        let lines = piece.chunks_exact(length);
        end * lines.take_while(|line| line[length - 1] == b'\n' && (end == 1 || line[length - 2] == b'\r')).count()
    });
    decoded_len.is_multiple_of(3) && decoded_len / 3 * 4 + line_ends == piece.len()
}

/// The length of the first line with its line end, and that of the line end.
fn first_line(text: &[u8]) -> Option<(usize, usize)> {
    let length = memchr(b'\n', text)? + 1;
    Some((length, if text[..length].ends_with(b"\r\n") { 2 } else { 1 }))
}

#[cfg(test)]
mod tests {
    use encodify::base64::STANDARD;

    use super::*;

    fn wrapped(file: &[u8], width: usize, line_end: &[u8]) -> Vec<u8> {
        STANDARD.encode(file).as_bytes().chunks(width).collect::<Vec<_>>().join(line_end)
    }

    #[test]
    fn skips_foreign_bytes_and_goes_on_after_padding() {
        assert_eq!(decode(b"QU-J\xffD\r\nQQ==QkM=Q"), b"ABCABC");
    }

    #[test]
    fn both_tests_for_a_symbol_agree() {
        (0..=u8::MAX).for_each(|byte| assert_eq!(is_all_symbols(&[b'A', byte]), is_symbol(byte), "{byte}"));
    }

    #[test]
    fn groups_span_pieces_at_any_line_length_and_into_any_room() {
        let file: Vec<u8> = (0..PIECE * 3 + 1).map(|at| (at * 7 % 251) as u8).collect();
        for width in [73, 74, 75, 76, usize::MAX] {
            let body = wrapped(&file, width, b"\r\n");
            assert!(decode(&body) == file, "{width}");
            for room in [0, 1000, PIECE, file.len() - 1, file.len()] {
                let (mut decoder, mut output) = (PieceDecoder::default(), vec![0; room]);
                while decoder.read < body.len() {
                    decoder.step(&body, &mut output);
                }
                assert!(decoder.written == file.len() && output == file[..room], "{width} {room}");
            }
        }
    }

    #[test]
    fn the_likely_length_is_right_for_regular_lines() {
        for length in 0..200 {
            for line_end in [&b"\r\n"[..], b"\n"] {
                let body = wrapped(&vec![7; length], 76, line_end);
                let padded = [line_end, &body, line_end].concat();
                assert_eq!([likely_len(&body), likely_len(&padded)], [length; 2]);
            }
        }
    }
}
