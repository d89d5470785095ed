//! Bytes to text: charsets by label or by Windows code page, and a guess for text that names neither.
//!
//! Results are always owned: a `str` that borrowed the caller's input could stop being UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use mail_parser::Charset as Web;
use oem_cp::code_table::DECODING_TABLE_CP_MAP as DOS_TABLES;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Utf8,
    /// The byte order is told from the text.
    Utf32,
    Utf32Le,
    Utf32Be,
    /// By the number of its code page.
    Dos(u16),
    /// Any other that mail-parser decodes, which are about those of web browsers.
    Web(Web),
}

impl Charset {
    pub const UTF_7: Self = Self::Web(Web::Utf7);
    pub const UTF_16LE: Self = Self::Web(Web::Utf16Le);
    pub const WINDOWS_1252: Self = Self::Web(Web::Windows1252);
}

/// `None` for a label that is unknown, or that browsers refuse to decode.
pub fn lookup(label: &str) -> Option<Charset> {
    by_standard_label(label.trim()).or_else(|| by_loose_label(label))
}

fn by_standard_label(label: &str) -> Option<Charset> {
    match Web::from_label(label.as_bytes())? {
        Web::Utf8 => Some(Charset::Utf8),
        Web::Replacement => None,
        other => Some(Charset::Web(other)),
    }
}

/// Goes by the letters and digits alone, as senders spell `cp1252` also `CP-1252`, `win_1252` and `x-windows-1252`.
fn by_loose_label(label: &str) -> Option<Charset> {
    const BEFORE_CODE_PAGE: [&str; 12] =
        ["", "cp", "windows", "cswindows", "win", "ansi", "ms", "dos", "oem", "ibm", "csibm", "cspcp"];
    let name: String = letters_and_digits(label).collect();
    let name = name.strip_prefix('x').unwrap_or(&name);
    let code_page = match name {
        "utf32" | "csutf32" | "ucs4" | "csucs4" | "iso10646ucs4" => return Some(Charset::Utf32),
        "utf32le" | "csutf32le" | "ucs4le" => return Some(Charset::Utf32Le),
        "utf32be" | "csutf32be" | "ucs4be" => return Some(Charset::Utf32Be),
        "cspc8codepage437" => 437,
        "cspc775baltic" => 775,
        "cspc862latinhebrew" => 862,
        "cpgr" => 869,
        "windows31j" | "cswindows31j" | "ms31j" | "mskanji" => 932,
        "euccn" | "gb231280" => 936,
        "big5hkscs" => 950,
        "msee" => 1250,
        "mscyrl" => 1251,
        "msansi" => 1252,
        "msgreek" => 1253,
        "msturk" => 1254,
        "mshebr" => 1255,
        "msarab" => 1256,
        "winbaltrim" => 1257,
        "macroman" => 10000,
        "maccyrillic" | "macukraine" | "macukrainian" => 10007,
        "latin7" => 28603,
        "latin9" => 28605,
        "eucjp" => 51932,
        _ => {
            let numbered = |prefix: &&str| by_code_page(name.strip_prefix(prefix)?.parse().ok()?);
            // Most registered charsets have an alias of `cs` and their name without its punctuation.
            let named = by_standard_label(name).or_else(|| by_standard_label(&format!("cs{name}")));
            return named.or_else(|| BEFORE_CODE_PAGE.iter().find_map(numbered));
        }
    };
    by_code_page(code_page)
}

/// In lower case, and no more than a label has.
fn letters_and_digits(label: &str) -> impl Iterator<Item = char> {
    label.chars().take(64).filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase())
}

/// The charset of 8-bit text in a Windows code page. `None` also for US-ASCII and UTF-16, which Outlook names where it
/// does not know.
pub fn by_code_page(number: u32) -> Option<Charset> {
    Some(Charset::Web(match number {
        65001 => return Some(Charset::Utf8),
        874 | 1250..=1258 => return by_standard_label(&format!("windows-{number}")),
        28591..=28606 => return by_standard_label(&format!("iso-8859-{}", number - 28590)),
        932 => Web::ShiftJis,
        936 | 20936 | 51936 | 54936 => Web::Gb18030,
        949 | 51949 => Web::EucKr,
        950 => Web::Big5,
        10000 => Web::Macintosh,
        10007 | 10017 => Web::XMacCyrillic,
        20866 => Web::Koi8R,
        21866 => Web::Koi8U,
        20932 | 51932 => Web::EucJp,
        38598 => Web::Iso8859_8,
        50220..=50222 => Web::Iso2022Jp,
        _ => return u16::try_from(number).ok().filter(|number| DOS_TABLES.contains_key(number)).map(Charset::Dos),
    }))
}

/// For encoded words and parameters. An unknown charset, and UTF-7, are read as UTF-8.
pub fn decode_header(label: &str, bytes: &[u8]) -> String {
    let charset = lookup(label).filter(|&charset| charset != Charset::Web(Web::Utf7)).unwrap_or_default();
    if charset == Charset::Web(Web::Iso2022Jp) {
        // The charset has seven bits, and email-attachment-extractor drops a byte that has eight.
        return decode(charset, &bytes.iter().copied().filter(u8::is_ascii).collect::<Vec<_>>());
    }
    let text = decode(charset, bytes);
    match text.strip_prefix('\u{feff}') {
        Some(rest) if charset != Charset::Utf8 => rest.to_owned(),
        _ => text,
    }
}

/// The same, but UTF-7 is decoded.
pub fn decode_name(label: &str, bytes: &[u8]) -> String {
    if lookup(label) == Some(Charset::UTF_7) { decode(Charset::UTF_7, bytes) } else { decode_header(label, bytes) }
}

pub fn decode_body(label: Option<&str>, bytes: &[u8]) -> String {
    decode(of_body(label), bytes)
}

/// The text, if `bytes` are ISO-2022-JP. That has seven bits, so its senders often name no charset, or US-ASCII.
pub fn decode_if_jis(bytes: &[u8]) -> Option<String> {
    let shifts_to_kanji = |at: usize| matches!(bytes[at + 1..], [b'$', b'B' | b'@', ..]);
    let is_jis = memchr::memchr_iter(0x1b, bytes).any(shifts_to_kanji) && bytes.is_ascii();
    is_jis.then(|| decode(Charset::Web(Web::Iso2022Jp), bytes))
}

/// In a body, a missing, ASCII or unknown charset is read as UTF-8.
pub fn of_body(label: Option<&str>) -> Charset {
    let is_ascii = |label: &&str| ["ascii", "usascii"].iter().any(|name| letters_and_digits(label).eq(name.chars()));
    label.filter(|label| !is_ascii(label)).and_then(lookup).unwrap_or_default()
}

/// Bytes that the charset does not have become U+FFFD.
pub fn decode(charset: Charset, bytes: &[u8]) -> String {
    match charset {
        Charset::Utf8 => decode(Charset::Web(Web::Utf8), bytes),
        // A character's highest byte is always zero, and its lowest seldom is.
        Charset::Utf32 if bytes.first() == Some(&0) && !matches!(bytes, [0, _, 0, 0, ..]) => {
            decode(Charset::Utf32Be, bytes)
        }
        Charset::Utf32 | Charset::Utf32Le => decode_utf32(bytes, u32::from_le_bytes),
        Charset::Utf32Be => decode_utf32(bytes, u32::from_be_bytes),
        Charset::Dos(number) => DOS_TABLES.get(&number).map(|it| it.decode_string_lossy(bytes)).unwrap_or_default(),
        Charset::Web(charset) => {
            let mut text = String::with_capacity(bytes.len());
            charset.decode_append(bytes, &mut text);
            text
        }
    }
}

fn decode_utf32(bytes: &[u8], read_unit: fn([u8; 4]) -> u32) -> String {
    let characters = bytes.chunks(4).map(|unit| char::from_u32(read_unit(unit.try_into().ok()?)));
    characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).skip_while(|&c| c == '\u{feff}').collect()
}

pub fn utf8_or_latin1(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}

/// For text that names no charset: UTF-8 if it is valid, else the likeliest charset.
pub fn utf8_or_guess(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| decode(guess(error.as_bytes()), error.as_bytes()))
}

/// The detector is slow, so it sees only a sample, from just before the first byte that is not ASCII.
fn guess(bytes: &[u8]) -> Charset {
    const SAMPLE_BYTES: usize = 4096;
    let rest = &bytes[bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(64)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&rest[..rest.len().min(SAMPLE_BYTES)], rest.len() <= SAMPLE_BYTES);
    lookup(detector.guess(None, Utf8Detection::Allow).name()).unwrap_or(Charset::WINDOWS_1252)
}

#[cfg(test)]
mod tests;
