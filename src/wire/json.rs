//! A packed result as JSON, so that `mailsift convert` has the very fields that JavaScript gets.
//!
//! It is what `JSON.stringify` makes of the unpacked result, with two differences. A field that holds a Buffer becomes
//! `sha256`. And characters that a terminal would obey are escaped, as in `lib/boundary/printable.js`; `serde_json`
//! leaves those as they are.

use std::{io::Write, ops::Range};

use mail_parser::DateTime;
use sha2::{Digest, Sha256};

use super::packed::{COMMON_KEYS, Packed, Piece, op};
use crate::{
    error::{Error, Result},
    mime::content::{Content, ContentDecoder},
};

/// One line, with the fields of all the `objects` in one. `input` is what their contents are ranges of.
pub fn line(objects: impl IntoIterator<Item = Packed>, input: &[u8]) -> Result<Vec<u8>> {
    let mut out = vec![b'{'];
    for Packed(pieces) in objects {
        out.reserve(pieces.iter().map(Piece::text_len).sum::<usize>() * 9 / 8 + 512);
        let (pieces, files): (Vec<_>, Vec<_>) = pieces.into_iter().map(|piece| hashed(piece, input)).unzip();
        let written = JsonWriter { pieces: &pieces, files: &files, page: "", out: &mut out }.write_fields();
        written.ok_or_else(|| Error::Internal("a result has no form in JSON".to_owned()))?;
    }
    out.extend_from_slice(b"}\n");
    Ok(out)
}

/// Replaces a file by its size, and gives its digest in hex.
fn hashed(piece: Piece, input: &[u8]) -> (Piece, Option<String>) {
    let (mut hasher, mut size) = (Sha256::new(), 0);
    let mut add = |bytes: &[u8]| {
        hasher.update(bytes);
        size += bytes.len();
    };
    match piece {
        Piece::Bytes(Content::Verbatim(range)) => add(&input[range]),
        Piece::Bytes(Content::Owned(bytes)) => add(&bytes),
        // A step at a time, so that a large file takes no new pages, and is hashed while it is in the CPU cache.
        Piece::Bytes(content) => {
            let (mut decoder, mut window) = (ContentDecoder::new(content), Vec::new());
            while !decoder.is_done() {
                let start = decoder.written();
                window.resize(decoder.output_window().len(), 0);
                decoder.step(&input[decoder.input_window()], &mut window);
                add(&window[..decoder.written() - start]);
            }
        }
        Piece::SizeOf(content) => return (Piece::Size(content.measure(input)), None),
        other => return (other, None),
    }
    (Piece::Size(size), Some(format!("{:x}", hasher.finalize())))
}

/// Its methods return `None` for an instruction that is malformed, or that JSON cannot express.
struct JsonWriter<'a> {
    pieces: &'a [Piece],
    /// By the index of their pieces.
    files: &'a [Option<String>],
    /// What is left of the current page.
    page: &'a str,
    out: &'a mut Vec<u8>,
}

impl<'a> JsonWriter<'a> {
    /// Writes what is inside the outermost object.
    fn write_fields(&mut self) -> Option<()> {
        self.page = self.text_at(0)?.strip_prefix(op::OBJECT)?;
        let (mut key, mut closers) = (None, Vec::new());
        loop {
            match self.next_char()? {
                op::NEXT_PAGE => self.page = self.number().and_then(|index| self.text_at(index))?,
                op::COMMON_KEY => key = Some(*COMMON_KEYS.get(self.number()? as usize)?),
                op::KEY => key = Some(self.text()?),
                op::UNDEFINED if key.is_some() => key = None,
                op::END if closers.is_empty() => return Some(()),
                op::END => self.out.extend(closers.pop()),
                instruction => {
                    if !matches!(self.out.last(), Some(b'{' | b'[')) {
                        self.out.push(b',');
                    }
                    if let Some(key) = key.take() {
                        self.write_string(if instruction == op::BYTES { "sha256" } else { key });
                        self.out.push(b':');
                    }
                    self.write_value(instruction, &mut closers)?;
                }
            }
        }
    }

    fn write_value(&mut self, instruction: char, closers: &mut Vec<u8>) -> Option<()> {
        match instruction {
            op::OBJECT | op::DICTIONARY | op::ARRAY => {
                let [opener, closer] = *if instruction == op::ARRAY { b"[]" } else { b"{}" };
                self.out.push(opener);
                closers.push(closer);
            }
            op::NULL | op::UNDEFINED => self.out.extend_from_slice(b"null"),
            op::TRUE => self.out.extend_from_slice(b"true"),
            op::FALSE => self.out.extend_from_slice(b"false"),
            op::NUMBER => self.number().and_then(|number| write!(self.out, "{number}").ok())?,
            op::TEXT => self.text().map(|text| self.write_string(text))?,
            op::LONG_TEXT => {
                self.out.push(b'"');
                for index in (Range { start: self.number()?, end: self.number()? }) {
                    escape(self.text_at(index)?, self.out);
                }
                self.out.push(b'"');
            }
            op::NAME_AND_VALUE => {
                for start in [r#"{"name":"#, r#","value":"#] {
                    self.out.extend_from_slice(start.as_bytes());
                    self.text().map(|text| self.write_string(text))?;
                }
                self.out.push(b'}');
            }
            op::DATE => {
                let DateTime { year, month, day, hour, minute, second, .. } =
                    DateTime::from_timestamp(self.text()?.parse().ok()?);
                write!(self.out, "\"{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.000Z\"").ok()?;
            }
            op::BYTES => {
                let digest = self.files.get(self.number()? as usize)?.as_ref()?;
                self.write_string(digest);
            }
            op::SIZE => {
                let Piece::Size(size) = self.pieces.get(self.number()? as usize)? else { return None };
                write!(self.out, "{size}").ok()?;
            }
            _ => return None,
        }
        Some(())
    }

    fn write_string(&mut self, text: &str) {
        self.out.push(b'"');
        escape(text, self.out);
        self.out.push(b'"');
    }

    fn text_at(&self, index: u64) -> Option<&'a str> {
        match self.pieces.get(index as usize)? {
            Piece::Text(text) => Some(text),
            Piece::Slice(text, range) => text.get(range.clone()),
            _ => None,
        }
    }

    fn next_char(&mut self) -> Option<char> {
        let mut chars = self.page.chars();
        let next = chars.next();
        self.page = chars.as_str();
        next
    }

    /// A varint of six bits to a character, lowest first, with bit 6 as the continuation flag.
    fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(6) {
            let digit = u64::from(self.next_char()?);
            number |= (digit & 63) << shift;
            if digit & 64 == 0 {
                return Some(number);
            }
        }
        None
    }

    /// Its length is given in UTF-16 units.
    fn text(&mut self) -> Option<&'a str> {
        let (mut units, page) = (self.number()? as usize, self.page);
        if page.as_bytes().get(..units)?.is_ascii() {
            self.page = &page[units..];
        } else {
            while units > 0 {
                units = units.checked_sub(self.next_char()?.len_utf16())?;
            }
        }
        Some(&page[..page.len() - self.page.len()])
    }
}

/// The offset of the first byte with which, in UTF-8, a character that is escaped may start.
fn find_escape(bytes: &[u8]) -> Option<usize> {
    // With no branch and no table, so that a block is tested in a few vector instructions.
    let is_start = |byte: u8| {
        (byte < 0x20) | (byte == b'"') | (byte == b'\\') | (byte == 0x7f) | (byte | 0x20 == 0xe2) | (byte == 0xd8)
    };
    let (blocks, rest) = bytes.as_chunks::<16>();
    let in_blocks = blocks.iter().enumerate().find_map(|(index, block)| {
        let marks = u128::from_le_bytes(block.map(|byte| u8::from(is_start(byte))));
        (marks != 0).then(|| index * 16 + marks.trailing_zeros() as usize / 8)
    });
    in_blocks.or_else(|| Some(bytes.len() - rest.len() + rest.iter().position(|&byte| is_start(byte))?))
}

fn escape(mut text: &str, out: &mut Vec<u8>) {
    while let Some(at) = find_escape(text.as_bytes())
        && let Some(character) = text[at..].chars().next()
    {
        let end = at + character.len_utf8();
        out.extend_from_slice(&text.as_bytes()[..at]);
        match character {
            '\n' => out.extend_from_slice(b"\\n"),
            '\r' => out.extend_from_slice(b"\\r"),
            '\t' => out.extend_from_slice(b"\\t"),
            '"' | '\\' => out.extend_from_slice(&[b'\\', character as u8]),
            _ if is_unprintable(character) => out.extend(format!("\\u{:04x}", u32::from(character)).bytes()),
            _ => out.extend_from_slice(&text.as_bytes()[at..end]),
        }
        text = &text[end..];
    }
    out.extend_from_slice(text.as_bytes());
}

/// Control characters, line separators, and the marks that reorder text.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::packed::{Date, List, Packer};

    fn json(fill: impl FnOnce(&mut Packer)) -> String {
        let packed = Packed::of(|out: &mut Packer| out.object(fill)).unwrap();
        String::from_utf8(line([packed], b"..YWJj").unwrap()).unwrap()
    }

    #[test]
    fn each_kind_of_value_has_its_form() {
        let written = json(|out| {
            let content = out.add_bytes(Content::Base64(2..6));
            out.field("absent", None::<bool>);
            out.field("list", List([Some(u64::MAX), None]));
            out.key("headers").array(|out| out.name_and_value("😀ä", "\"\\\n\0\u{9b}\u{202e}€"));
            out.field("date", Date::At(-1));
            out.field("size", content.size());
            out.field("content", content);
        });
        let expected = concat!(
            r#"{"list":[18446744073709551615,null],"headers":[{"name":"😀ä","value":"\"\\\n\u0000\u009b\u202e€"}],"#,
            r#""date":"1969-12-31T23:59:59.000Z","size":3,"#,
            "\"sha256\":\"ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad\"}\n",
        );
        assert_eq!(written, expected);
    }

    #[test]
    fn a_character_is_escaped_wherever_in_a_block_it_is() {
        for (character, escaped) in [
            ('"', "\\\""),
            ('\u{7f}', "\\u007f"),
            ('\u{9b}', "\\u009b"),
            ('\u{61c}', "\\u061c"),
            ('\u{2066}', "\\u2066"),
            ('€', "€"),
        ] {
            for (before, after) in (0..40).map(|at| ("a".repeat(at), "b".repeat(40 - at))) {
                let mut out = Vec::new();
                escape(&format!("{before}{character}{after}"), &mut out);
                assert_eq!(out, format!("{before}{escaped}{after}").as_bytes());
            }
        }
    }

    #[test]
    fn a_large_file_is_hashed_in_steps() {
        let file: Vec<u8> = (0..700_001).map(|offset| (offset * 7 % 251) as u8).collect();
        let encoded = encodify::base64::STANDARD.encode(&file).as_bytes().chunks(75).collect::<Vec<_>>().join(&b'\n');
        let (size, digest) = hashed(Piece::Bytes(Content::Base64(0..encoded.len())), &encoded);
        assert!(matches!(size, Piece::Size(700_001)) && digest == Some(format!("{:x}", Sha256::digest(&file))));
    }

    #[test]
    fn pages_and_long_texts_are_joined() {
        let (long, many) = ("ä".repeat(100_000), vec!["[ü"; 20_000]);
        let written = json(|out| {
            out.field("text", long.as_str());
            out.field("to", List(many.iter().copied()));
        });
        assert!(written == format!("{{\"text\":\"{long}\",\"to\":[\"{}\"]}}\n", many.join("\",\"")));
    }
}
