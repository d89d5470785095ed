//! Base64 as mail has it, decoded a chunk at a time. Decoding never fails.
//!
//! encodify does the work. A chunk that is not well formed takes a slower path, which skips foreign bytes and goes on
//! after padding, as mailparser does. The bytes that come out do not depend on where the chunks end.

use encodify::base64::{Decoder, MIME};
use memchr::memchr;

use super::text::{all_bytes, byte_set, head, lines, tail};
use crate::memory::map_pages;

/// Small enough that a chunk and what it decodes to stay in the CPU cache.
const CHUNK: usize = 128 << 10;
const LONGEST_LINE: usize = 1000;

pub fn decode(body: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(body.len() / 4 * 3 + 8);
    let mut decoder = ChunkDecoder::default();
    let mut rest = body;
    while !rest.is_empty() {
        let chunk = first_chunk(head(rest, window_len(rest.len())), rest.len());
        rest = &rest[chunk.len()..];
        map_pages(bytes.spare_capacity_mut());
        decoder.append(chunk, rest.is_empty(), &mut bytes);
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

/// How many of the `remaining` bytes of a body the next step has to see.
pub fn window_len(remaining: usize) -> usize {
    if remaining <= 2 * CHUNK { remaining } else { CHUNK + LONGEST_LINE }
}

/// The most that one step can write for a window of this length, with the symbols left over from the step before.
pub fn max_decoded_len(window_len: usize) -> usize {
    window_len / 4 * 3 + 6
}

/// All of the last window. Any other is cut at a line end, if there is one near its end.
fn first_chunk(window: &[u8], remaining: usize) -> &[u8] {
    if window.len() == remaining {
        return window;
    }
    &window[..CHUNK + memchr(b'\n', &window[CHUNK..]).map_or(0, |offset| offset + 1)]
}

/// Decodes a body in steps, and borrows nothing between them.
pub struct ChunkDecoder {
    /// Holds the symbols of a group of four that the end of a chunk has cut.
    symbols: Decoder,
    spill: Vec<u8>,
}

impl Default for ChunkDecoder {
    fn default() -> Self {
        Self { symbols: MIME.decoder(), spill: Vec::new() }
    }
}

impl ChunkDecoder {
    /// Decodes a chunk of `window`, the first [`window_len`] of the `remaining` bytes of the body, to the start of
    /// `output`. Returns how many bytes it read and how many they decode to, including those that did not fit.
    pub fn step(&mut self, window: &[u8], remaining: usize, output: &mut [u8]) -> (usize, usize) {
        let chunk = first_chunk(window, remaining);
        let is_last = chunk.len() == remaining;
        if !output.is_empty()
            && self.symbols.is_aligned()
            && let Ok(count) = MIME.decode_slice(chunk, output)
            && (is_last || ends_on_group(chunk, count))
        {
            return (chunk.len(), count);
        }
        let mut spill = std::mem::take(&mut self.spill);
        spill.clear();
        self.append(chunk, is_last, &mut spill);
        let fitting = head(&spill, output.len());
        output[..fitting.len()].copy_from_slice(fitting);
        self.spill = spill;
        (chunk.len(), self.spill.len())
    }

    fn append(&mut self, chunk: &[u8], is_last: bool, out: &mut Vec<u8>) {
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        let chunk = match first_line(chunk).filter(|_| self.symbols.is_aligned()) {
            Some((length, end)) => {
                &chunk[super::base64_simd::decode_lines(chunk, length - end, &chunk[length - end..length], out)..]
            }
            None => chunk,
        };
        let start = out.len();
        if self.symbols.is_aligned()
            && MIME.decode_append(chunk, out).is_ok_and(|count| is_last || ends_on_group(chunk, count))
        {
            return;
        }
        out.truncate(start);
        let (symbols, mut run_start) = (symbols_of(chunk), 0);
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

/// Padding counts as a symbol.
pub fn is_symbol(byte: u8) -> bool {
    const IS_SYMBOL: [bool; 256] = byte_set!(b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'+' | b'/' | b'=');
    IS_SYMBOL[usize::from(byte)]
}

/// Avoids the lookup table of [`is_symbol`], so that the compiler can vectorise it.
pub fn is_all_symbols(bytes: &[u8]) -> bool {
    let is_symbol =
        |byte: u8| (byte | 0x20).is_ascii_lowercase() | matches!(byte, b'/'..=b'9') | (byte == b'+') | (byte == b'=');
    all_bytes(bytes, is_symbol)
}

fn symbols_of(chunk: &[u8]) -> Vec<u8> {
    let mut symbols = Vec::with_capacity(chunk.len());
    for line in lines(chunk).map(<[u8]>::trim_ascii) {
        match is_all_symbols(line) {
            true => symbols.extend_from_slice(line),
            false => symbols.extend(line.iter().filter(|&&byte| is_symbol(byte))),
        }
    }
    symbols
}

/// A chunk may be decoded on its own only if it ends on a whole group of four symbols, which its lengths prove. Line
/// ends are counted only while the lines are as long as the first; counting too few costs time, and does no harm.
fn ends_on_group(chunk: &[u8], decoded_len: usize) -> bool {
    let line_ends = first_line(chunk).map_or(0, |(length, end)| {
        let lines = chunk.chunks_exact(length);
        end * lines.take_while(|line| line[length - 1] == b'\n' && (end == 1 || line[length - 2] == b'\r')).count()
    });
    decoded_len.is_multiple_of(3) && decoded_len / 3 * 4 + line_ends == chunk.len()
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
    fn groups_span_chunks_at_any_line_length_and_into_any_capacity() {
        let file: Vec<u8> = (0..CHUNK * 3 + 1).map(|at| (at * 7 % 251) as u8).collect();
        for width in [73, 74, 75, 76, usize::MAX] {
            let body = wrapped(&file, width, b"\r\n");
            assert!(decode(&body) == file, "{width}");
            for capacity in [0, 1000, CHUNK, file.len() - 1, file.len()] {
                let (mut decoder, mut output) = (ChunkDecoder::default(), vec![0; capacity]);
                let (mut rest, mut written) = (&body[..], 0);
                while !rest.is_empty() {
                    let window = head(rest, window_len(rest.len()));
                    let (read, count) = decoder.step(window, rest.len(), &mut output[written.min(capacity)..]);
                    assert!(count <= max_decoded_len(window.len()));
                    (rest, written) = (&rest[read..], written + count);
                }
                assert!(written == file.len() && output == file[..capacity], "{width} {capacity}");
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
