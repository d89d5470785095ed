//! Uuencode, as a transfer encoding and as blocks in a text body.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::text::all_bytes;

const BEGIN: &[u8] = b"begin ";
/// The bytes in a full line, for nearly every encoder.
const FULL_LINE: usize = 45;
/// How much larger than its text the content may be. A line that lost all its spaces is 45 zeros in two bytes.
const MAX_GROWTH: usize = 16 << 20;

#[derive(Debug, PartialEq, Eq)]
pub struct UuFile {
    /// As written: in the charset of the text, and perhaps empty or a path.
    pub name: Vec<u8>,
    pub content: Vec<u8>,
    /// False if the block breaks off, or has a line that is not uuencode.
    pub complete: bool,
}

/// Decodes a body whose transfer encoding is uuencode, with or without a `begin` line. `None` if it is not uuencode,
/// or has a corrupt line, since the caller can then keep the body as it is.
pub fn decode_body(body: &[u8]) -> Option<Vec<u8>> {
    let begin = find_begin(body, 0);
    let block = UuBlock::read(&body[begin.map_or(0, |(_, start)| start)..], MAX_GROWTH);
    let is_uuencode = begin.is_some() || block.has_exact_line || block.is_whole();
    (is_uuencode && block.ending != Ending::OtherText).then_some(block.content)
}

/// A fast prefilter: false if [`find_files`] would find none.
pub fn may_hold_files(text: &[u8]) -> bool {
    find_begin(text, 0).is_some()
}

/// The files in a text body.
pub fn find_files(text: &[u8]) -> Vec<UuFile> {
    let mut files = Vec::new();
    let mut position = 0;
    let mut growth_left = MAX_GROWTH;
    while let Some((name, start)) = find_begin(text, position) {
        let block = UuBlock::read(&text[start..], growth_left);
        growth_left = growth_left.saturating_sub(block.content.len().saturating_sub(block.length));
        position = start + block.length;
        let complete = block.is_whole();
        let is_too_large = block.content.len() > MAX_GROWTH;
        if complete || is_too_large || block.has_exact_line && block.content.len() >= FULL_LINE {
            files.push(UuFile { name: name.to_vec(), content: block.content, complete });
        }
    }
    files
}

/// The name in the next `begin` line, and where the line after it starts.
fn find_begin(text: &[u8], from: usize) -> Option<(&[u8], usize)> {
    static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(BEGIN));
    FINDER.find_iter(&text[from..]).map(|offset| from + offset).find_map(|at| {
        let line = first_line(Some(&text[at..]).filter(|_| at == 0 || text[at - 1] == b'\n')?);
        let rest = line[BEGIN.len()..].trim_ascii();
        let digits = rest.iter().take_while(|digit| matches!(digit, b'0'..=b'7')).count();
        let has_mode = (3..=6).contains(&digits) && rest.get(digits).is_none_or(|&next| next == b' ');
        has_mode.then(|| (rest[digits..].trim_ascii(), at + line.len()))
    })
}

/// The first line, with its line end.
fn first_line(text: &[u8]) -> &[u8] {
    memchr::memchr(b'\n', text).map_or(text, |end| &text[..=end])
}

#[derive(Default, PartialEq)]
enum Ending {
    #[default]
    EndOfInput,
    EndLine,
    /// The line of length zero that comes before `end`.
    Terminator,
    OtherText,
}

#[derive(Default)]
struct UuBlock {
    content: Vec<u8>,
    /// How much of the text it takes up.
    length: usize,
    ending: Ending,
    /// A line had just the length that it declares, which prose seldom has.
    has_exact_line: bool,
    has_zero_length_line: bool,
}

impl UuBlock {
    fn read(text: &[u8], max_growth: usize) -> Self {
        let mut block = Self::default();
        while block.length < text.len() {
            let whole_line = first_line(&text[block.length..]);
            let line = whole_line.trim_ascii_end();
            if line == b"end" {
                block.ending = Ending::EndLine;
                break;
            }
            if matches!(line, b"" | b"`" | b"``") {
                // A blank line may be the terminator without its space, but alone it is no sign of a file.
                block.has_zero_length_line |=
                    !block.content.is_empty() || whole_line.starts_with(b" ") || !line.is_empty();
                if !line.is_empty() {
                    block.ending = Ending::Terminator;
                }
            } else if block.ending == Ending::Terminator && !is_exact(line) {
                break;
            } else if block.content.len() <= block.length + max_growth && block.add_line(whole_line) {
                block.ending = Ending::EndOfInput;
            } else {
                block.ending = Ending::OtherText;
                break;
            }
            block.length += whole_line.len();
        }
        block
    }

    fn is_whole(&self) -> bool {
        match self.ending {
            Ending::EndLine => self.has_exact_line || self.has_zero_length_line,
            Ending::Terminator => self.has_exact_line,
            Ending::EndOfInput | Ending::OtherText => false,
        }
    }

    /// Decodes and appends a line. False if it is not uuencode.
    fn add_line(&mut self, whole_line: &[u8]) -> bool {
        let line = whole_line.trim_ascii_end();
        let Some((&first, symbols)) = line.split_first() else { return false };
        let mut count = usize::from(value(first));
        // Some encoders add a check character or two.
        let is_too_long = symbols.len() > count.div_ceil(3) * 4 + 2;
        let is_exact = is_exact(line) || is_exact(whole_line.strip_suffix(b"\r\n").unwrap_or(line));
        if count == 0 || is_too_long || count > FULL_LINE && !is_exact && !self.has_exact_line {
            return false;
        }
        if !all_bytes(line, |symbol| (b' '..=b'`').contains(&symbol)) {
            return false;
        }
        self.has_exact_line |= is_exact;
        // A short line has lost its trailing spaces, unless the input stops in it.
        if !whole_line.ends_with(b"\n") {
            count = count.min((whole_line.len() - 1) * 3 / 4);
        }
        let end = self.content.len() + count;
        let (groups, rest) = symbols.as_chunks::<4>();
        let mut last = [b' '; 4];
        last[..rest.len()].copy_from_slice(rest);
        for group in groups.iter().chain([&last]) {
            let bits = group.iter().fold(0, |bits, &symbol| bits << 6 | u32::from(value(symbol)));
            self.content.extend_from_slice(&bits.to_be_bytes()[1..]);
        }
        self.content.resize(end, 0);
        true
    }
}

fn is_exact(line: &[u8]) -> bool {
    line.split_first().is_some_and(|(&first, symbols)| {
        let count = usize::from(value(first));
        count > 0 && ((count * 4).div_ceil(3)..=count.div_ceil(3) * 4 + 2).contains(&symbols.len())
    })
}

fn value(symbol: u8) -> u8 {
    symbol.wrapping_sub(b' ') & 0x3f
}

#[cfg(test)]
mod tests;
