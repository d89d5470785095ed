//! Extracts the HTML that Outlook encapsulated in RTF (MS-OXRTFEX), or else its text and pictures.

mod compressed;
mod link;
mod tokens;

use std::collections::BTreeMap;

pub use self::compressed::decompress;
use self::{
    link::OpenField,
    tokens::{RtfToken, hex_digit, tokens},
};
use crate::mime::charset::{self, Charset};

/// Groups that nest deeper share one state.
const MAX_GROUPS: usize = 1024;

#[derive(Default)]
pub struct RtfDocument {
    pub is_html: bool,
    pub content: String,
    pub pictures: Vec<RtfPicture>,
}

pub struct RtfPicture {
    pub media_type: &'static str,
    pub content: Vec<u8>,
}

/// What the text of a group is.
#[derive(Clone, Copy, PartialEq)]
enum RtfDestination {
    Text,
    HtmlTag,
    FieldInstruction,
    FontTable,
    Picture,
    Ignored,
}

/// The state that a `{` saves and its `}` restores.
#[derive(Clone, Copy)]
struct Group {
    destination: RtfDestination,
    /// After `\htmlrtf`: it is there for RTF readers, and was not in the HTML.
    is_rtf_only: bool,
    is_hidden: bool,
    /// By a tracked change.
    is_deleted: bool,
    font: Option<u16>,
    /// How many characters follow `\u` for readers that do not know it.
    fallback_length: usize,
}

struct RtfReader {
    document: RtfDocument,
    group: Group,
    outer_groups: Vec<Group>,
    /// Open groups past [`MAX_GROUPS`].
    untracked_groups: usize,
    charset: Charset,
    default_font: Option<u16>,
    fonts: BTreeMap<u16, Charset>,
    /// Bytes are buffered here, because one character may span several tokens.
    undecoded: Vec<u8>,
    undecoded_charset: Charset,
    high_surrogate: Option<u16>,
    /// How many of the characters that stand in for the last `\u` are still to be skipped.
    fallback_left: usize,
    /// After `\*`, which says to skip the group if its next word is unknown.
    follows_star: bool,
    picture_type: Option<&'static str>,
    picture: Vec<u8>,
    high_nibble: Option<u8>,
    /// A field's instruction is decoded into the content from this offset on, and taken out at its end.
    instruction_start: Option<usize>,
    /// Innermost last.
    links: Vec<OpenField>,
}

pub fn read(rtf: &[u8]) -> RtfDocument {
    let mut first = tokens(rtf).filter(|token| !matches!(token, RtfToken::Text([]))).take(10);
    let is_html = first.any(|token| matches!(token, RtfToken::Word(b"fromhtml", Some(1))));
    let mut reader = RtfReader {
        document: RtfDocument { is_html, ..RtfDocument::default() },
        group: Group {
            destination: RtfDestination::Text,
            is_rtf_only: false,
            is_hidden: false,
            is_deleted: false,
            font: None,
            fallback_length: 1,
        },
        outer_groups: Vec::new(),
        untracked_groups: 0,
        charset: Charset::WINDOWS_1252,
        default_font: None,
        fonts: BTreeMap::new(),
        undecoded: Vec::new(),
        undecoded_charset: Charset::WINDOWS_1252,
        high_surrogate: None,
        fallback_left: 0,
        follows_star: false,
        picture_type: None,
        picture: Vec::new(),
        high_nibble: None,
        instruction_start: None,
        links: Vec::new(),
    };
    for token in tokens(rtf) {
        let is_close = matches!(token, RtfToken::Close);
        reader.token(token);
        if is_close && reader.outer_groups.is_empty() {
            break;
        }
    }
    reader.end_instruction();
    reader.flush();
    reader.document
}

impl RtfReader {
    fn token(&mut self, token: RtfToken) {
        match token {
            RtfToken::Open => self.open(),
            RtfToken::Close => self.close(),
            _ if self.group.destination == RtfDestination::Ignored => {}
            RtfToken::Text(digits) if self.group.destination == RtfDestination::Picture => self.picture_digits(digits),
            RtfToken::Binary(bytes) if self.group.destination == RtfDestination::Picture => self.picture.extend(bytes),
            RtfToken::Text(text) => {
                let skipped = self.fallback_left.min(text.len());
                self.fallback_left -= skipped;
                self.bytes(&text[skipped..]);
            }
            _ if self.fallback_left > 0 => self.fallback_left -= 1,
            RtfToken::Byte(byte) | RtfToken::Symbol(byte @ (b'\\' | b'{' | b'}')) => self.bytes(&[byte]),
            RtfToken::Symbol(b'*') => self.follows_star = true,
            RtfToken::Symbol(b'\r' | b'\n') => self.text("\r\n"),
            RtfToken::Symbol(b'~') => self.text("\u{a0}"),
            RtfToken::Symbol(b'_') => self.text("\u{2011}"),
            RtfToken::Word(word, number) => self.word(word, number),
            RtfToken::Symbol(_) | RtfToken::Binary(_) => {}
        }
    }

    fn open(&mut self) {
        self.fallback_left = 0;
        if self.outer_groups.len() < MAX_GROUPS {
            self.outer_groups.push(self.group);
        } else {
            self.untracked_groups += 1;
        }
    }

    fn close(&mut self) {
        (self.fallback_left, self.follows_star) = (0, false);
        if self.untracked_groups > 0 {
            self.untracked_groups -= 1;
        } else if let Some(outer) = self.outer_groups.pop() {
            if self.group.destination == RtfDestination::Picture && outer.destination != RtfDestination::Picture {
                let content = std::mem::take(&mut self.picture);
                let media_type = self.picture_type.take().filter(|_| !content.is_empty());
                self.document.pictures.extend(media_type.map(|media_type| RtfPicture { media_type, content }));
                self.high_nibble = None;
            }
            let depth = self.outer_groups.len();
            if let Some(link) = self.links.pop_if(|link| link.depth > depth) {
                self.flush();
                link.close(&mut self.document.content);
            }
            self.group = outer;
            if outer.destination == RtfDestination::Text {
                self.end_instruction();
            }
        }
    }

    fn end_instruction(&mut self) {
        let Some(start) = self.instruction_start.take() else { return };
        self.flush();
        let (instruction, depth) = (self.document.content.split_off(start), self.outer_groups.len());
        if self.links.last().is_none_or(|link| link.depth < depth) {
            self.links.extend(OpenField::new(&instruction, depth, start));
        }
    }

    fn word(&mut self, word: &[u8], number: Option<i32>) {
        let follows_star = std::mem::take(&mut self.follows_star);
        let unsigned = number.and_then(|number| u16::try_from(number).ok());
        match word {
            b"htmltag" if self.document.is_html => self.group.destination = RtfDestination::HtmlTag,
            b"shppict" => {}
            b"fldinst" if !self.document.is_html && self.group.destination == RtfDestination::Text => {
                self.flush();
                self.instruction_start = Some(self.document.content.len());
                self.group.destination = RtfDestination::FieldInstruction;
            }
            _ if follows_star => self.group.destination = RtfDestination::Ignored,
            b"fonttbl" => self.group.destination = RtfDestination::FontTable,
            b"pict" if !self.document.is_html => self.group.destination = RtfDestination::Picture,
            b"pict" | b"nonshppict" | b"colortbl" | b"stylesheet" | b"info" | b"header" | b"footer" | b"fldinst" => {
                self.group.destination = RtfDestination::Ignored;
            }
            b"pngblip" => self.picture_type = Some("image/png"),
            b"jpegblip" => self.picture_type = Some("image/jpeg"),
            b"htmlrtf" => self.group.is_rtf_only = self.document.is_html && number != Some(0),
            b"ansicpg" => {
                self.charset = unsigned.and_then(|id| charset::by_code_page(id.into())).unwrap_or(Charset::WINDOWS_1252)
            }
            b"deff" => self.default_font = unsigned,
            b"f" => self.group.font = unsigned,
            b"plain" => (self.group.font, self.group.is_hidden, self.group.is_deleted) = (None, false, false),
            // HTML hides text by its own means, which are kept.
            b"v" => self.group.is_hidden = !self.document.is_html && number != Some(0),
            b"deleted" => self.group.is_deleted = !self.document.is_html && number != Some(0),
            b"fcharset" => self.set_font_code_page(unsigned.and_then(font_code_page)),
            b"cpg" => self.set_font_code_page(unsigned),
            b"uc" => self.group.fallback_length = unsigned.unwrap_or(1).into(),
            // The number is a signed 16-bit one.
            b"u" => self.unicode(number.unwrap_or(0) as u16),
            b"par" | b"line" | b"row" | b"sect" | b"page" => self.text("\r\n"),
            b"tab" | b"cell" => self.text("\t"),
            b"lquote" => self.text("‘"),
            b"rquote" => self.text("’"),
            b"ldblquote" => self.text("“"),
            b"rdblquote" => self.text("”"),
            b"bullet" => self.text("•"),
            b"endash" => self.text("–"),
            b"emdash" => self.text("—"),
            b"enspace" | b"emspace" => self.text(" "),
            _ => {}
        }
    }

    fn set_font_code_page(&mut self, id: Option<u16>) {
        if self.group.destination == RtfDestination::FontTable {
            self.fonts.extend(self.group.font.zip(id.and_then(|id| charset::by_code_page(id.into()))));
        }
    }

    fn picture_digits(&mut self, digits: &[u8]) {
        for nibble in digits.iter().copied().filter_map(hex_digit) {
            match self.high_nibble.take() {
                Some(high) => self.picture.push(high << 4 | nibble),
                None => self.high_nibble = Some(nibble),
            }
        }
    }

    fn is_writing(&self) -> bool {
        match self.group.destination {
            RtfDestination::HtmlTag | RtfDestination::FieldInstruction => true,
            RtfDestination::Text => !(self.group.is_rtf_only || self.group.is_hidden || self.group.is_deleted),
            _ => false,
        }
    }

    fn unicode(&mut self, unit: u16) {
        self.fallback_left = self.group.fallback_length;
        let high = self.high_surrogate.take().filter(|_| (0xdc00..0xe000).contains(&unit));
        if (0xd800..0xdc00).contains(&unit) {
            self.high_surrogate = Some(unit);
        } else if let Some(Ok(character)) = char::decode_utf16(high.into_iter().chain([unit])).next() {
            self.text(character.encode_utf8(&mut [0; 4]));
        }
    }

    fn text(&mut self, text: &str) {
        if self.is_writing() {
            self.flush();
            self.document.content.push_str(text);
        }
    }

    fn bytes(&mut self, bytes: &[u8]) {
        if bytes.is_empty() || !self.is_writing() {
            return;
        }
        let font = self.group.font.or(self.default_font).filter(|_| self.group.destination == RtfDestination::Text);
        let charset = font.and_then(|font| self.fonts.get(&font).copied()).unwrap_or(self.charset);
        if charset != self.undecoded_charset {
            self.flush();
            self.undecoded_charset = charset;
        }
        self.undecoded.extend_from_slice(bytes);
    }

    fn flush(&mut self) {
        if !self.undecoded.is_empty() {
            self.document.content.push_str(&charset::decode(self.undecoded_charset, &self.undecoded));
            self.undecoded.clear();
        }
    }
}

/// From the number after `\fcharset`.
fn font_code_page(font_charset: u16) -> Option<u16> {
    Some(match font_charset {
        0 => 1252,
        77 => 10000,
        128 => 932,
        129 => 949,
        134 => 936,
        136 => 950,
        161 => 1253,
        162 => 1254,
        163 => 1258,
        177 => 1255,
        178 => 1256,
        186 => 1257,
        204 => 1251,
        222 => 874,
        238 => 1250,
        _ => return None,
    })
}

#[cfg(test)]
mod tests;
