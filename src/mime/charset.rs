//! Bytes to text. [`decode`] does it for headers, names and bodies, given the charset that a label or a code page names.
//!
//! Results are always owned: a `str` that borrowed the caller's input could stop being UTF-8.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encodify::utf7;
use encoding_rs::{CoderResult, Decoder, Encoding, mem::decode_latin1};
use oem_cp::code_table::DECODING_TABLE_CP_MAP as DOS_TABLES;

use super::bom;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    /// The default of mail, which senders put on any text. It says no more than a missing label does.
    Ascii,
    Utf8,
    Utf7,
    Iso2022Jp,
    /// Little-endian, unless a byte order mark says otherwise.
    Utf16,
    Utf16Le,
    Utf16Be,
    /// The byte order is detected from the first character.
    Utf32,
    Utf32Le,
    Utf32Be,
    /// A DOS code page, by its number.
    Dos(u16),
    /// A legacy encoding of the WHATWG Encoding Standard.
    Legacy(&'static Encoding),
}

impl Charset {
    pub const WINDOWS_1252: Self = Self::Legacy(encoding_rs::WINDOWS_1252);
}

/// `None` for a label that is unknown, or that browsers refuse to decode.
pub fn lookup(label: &str) -> Option<Charset> {
    by_whatwg_label(label).or_else(|| by_whatwg_label(&label.replace('_', "-"))).or_else(|| by_loose_label(label))
}

fn by_whatwg_label(label: &str) -> Option<Charset> {
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
    Some(match encoding.name() {
        "UTF-8" => Charset::Utf8,
        "windows-1252"
            if ["us-ascii", "ascii", "ansi_x3.4-1968"].iter().any(|it| label.trim().eq_ignore_ascii_case(it)) =>
        {
            Charset::Ascii
        }
        "ISO-2022-JP" => Charset::Iso2022Jp,
        "UTF-16BE" => Charset::Utf16Be,
        "UTF-16LE" if label.trim().eq_ignore_ascii_case("utf-16le") => Charset::Utf16Le,
        // The standard's other labels for it, such as `utf-16` and `unicode`, name no byte order.
        "UTF-16LE" => Charset::Utf16,
        _ => Charset::Legacy(encoding),
    })
}

/// Compares only letters and digits, as senders spell `cp1252` also `CP-1252`, `win_1252` and `x-windows-1252`.
/// It also knows the IANA and iconv aliases that the WHATWG standard lacks.
fn by_loose_label(label: &str) -> Option<Charset> {
    const CODE_PAGE_PREFIXES: [&str; 10] = ["", "cp", "windows", "win", "ansi", "ms", "dos", "oem", "ibm", "pcp"];
    // IANA names may end in a year, as in `ISO_8859-16:2001`.
    let name: String = letters_and_digits(label.split(':').next()?).collect();
    let name = name.strip_prefix('x').unwrap_or(&name);
    // Most registered charsets have an alias of `cs` and their name without its punctuation.
    let name = name.strip_prefix("cs").unwrap_or(name);
    let code_page = match name {
        "usascii" | "ansix341968" | "ansix341986" | "iso646us" => return Some(Charset::Ascii),
        "utf7" | "unicode11utf7" | "unicode20utf7" | "cp65000" => return Some(Charset::Utf7),
        "utf16" => return Some(Charset::Utf16),
        "utf16le" => return Some(Charset::Utf16Le),
        "utf16be" => return Some(Charset::Utf16Be),
        "utf32" | "ucs4" | "iso10646ucs4" => return Some(Charset::Utf32),
        "utf32le" | "ucs4le" => return Some(Charset::Utf32Le),
        "utf32be" | "ucs4be" => return Some(Charset::Utf32Be),
        "pc8codepage437" => 437,
        "pc775baltic" => 775,
        "pc850multilingual" => 850,
        "pc862latinhebrew" => 862,
        "cpgr" => 869,
        "tis620" => 874,
        "windows31j" | "ms31j" | "mskanji" => 932,
        "euccn" | "gb231280" => 936,
        "uhc" | "ksc56011989" => 949,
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
        "koi8u" => 21866,
        "elot928" | "suneugreek" => 28597,
        "latin7" => 28603,
        "latin8" | "l8" | "isoceltic" | "isoir199" => 28604,
        "latin9" => 28605,
        "latin10" | "l10" | "isoir226" | "iso885916" => 28606,
        "eucjp" | "extendedunixcodepackedformatforjapanese" => 51932,
        _ => {
            let numbered = |prefix: &&str| by_code_page(name.strip_prefix(prefix)?.parse().ok()?);
            let named = by_whatwg_label(name).or_else(|| by_whatwg_label(&format!("cs{name}")));
            return named.or_else(|| CODE_PAGE_PREFIXES.iter().find_map(numbered));
        }
    };
    by_code_page(code_page)
}

/// In lower case, from the first 64 characters only: no real label is longer.
fn letters_and_digits(label: &str) -> impl Iterator<Item = char> {
    label.chars().take(64).filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase())
}

/// The charset of 8-bit text in a Windows code page. `None` also for US-ASCII and UTF-16, which Outlook names where it
/// does not know.
pub fn by_code_page(number: u32) -> Option<Charset> {
    Some(Charset::Legacy(match number {
        65001 => return Some(Charset::Utf8),
        874 | 1250..=1258 => return by_whatwg_label(&format!("windows-{number}")),
        28591..=28606 => return by_whatwg_label(&format!("iso-8859-{}", number - 28590)),
        932 => encoding_rs::SHIFT_JIS,
        936 | 20936 | 51936 | 54936 => encoding_rs::GB18030,
        949 | 51949 => encoding_rs::EUC_KR,
        950 => encoding_rs::BIG5,
        10000 => encoding_rs::MACINTOSH,
        10007 | 10017 => encoding_rs::X_MAC_CYRILLIC,
        20866 => encoding_rs::KOI8_R,
        21866 => encoding_rs::KOI8_U,
        20932 | 51932 => encoding_rs::EUC_JP,
        38598 => encoding_rs::ISO_8859_8,
        50220..=50222 => return Some(Charset::Iso2022Jp),
        _ => return u16::try_from(number).ok().filter(|number| DOS_TABLES.contains_key(number)).map(Charset::Dos),
    }))
}

/// The text of `bytes`. Where no charset is declared, it is detected. Bytes that the charset does not have become U+FFFD.
pub fn decode<'a>(declared: impl Into<Option<Charset>>, bytes: impl Into<Cow<'a, [u8]>>) -> String {
    let bytes = bytes.into();
    match (actual(declared.into(), &bytes), bytes) {
        (Charset::Utf8, Cow::Owned(bytes)) => {
            String::from_utf8(bytes).unwrap_or_else(|error| decode_utf8(error.as_bytes()))
        }
        (charset, bytes) => decode_as(charset, &bytes),
    }
}

/// Whether [`decode`] gives all of the text that `bytes` hold under `label`.
pub fn is_decodable(label: Option<&str>, bytes: &[u8]) -> bool {
    let declared = label.and_then(lookup);
    let is_unknown = declared.is_none() && label.is_some();
    match actual(declared, bytes) {
        Charset::Utf8 => str::from_utf8(bytes).is_ok_and(|text| !(is_unknown && has_shifts(text))),
        Charset::Utf7 => utf7::MAIL.decode(bytes).is_ok(),
        charset => {
            !is_mislabelled_utf8(charset, bytes) && !decode_as(charset, bytes).contains(char::REPLACEMENT_CHARACTER)
        }
    }
}

/// Whether `bytes` are UTF-8, which `charset` would turn into other letters with no error.
fn is_mislabelled_utf8(charset: Charset, bytes: &[u8]) -> bool {
    /// Fewer bytes of a charset that has two for each character may be valid UTF-8 by chance.
    const TELLING_BYTES: usize = 8;
    let high_bytes = || bytes.iter().filter(|byte| !byte.is_ascii()).count();
    str::from_utf8(bytes).is_ok()
        && match charset {
            Charset::Legacy(encoding) if !encoding.is_single_byte() => high_bytes() >= TELLING_BYTES,
            Charset::Legacy(_) | Charset::Dos(_) => !bytes.is_ascii(),
            // In UTF-16, a space has a zero byte.
            Charset::Utf16 | Charset::Utf16Le | Charset::Utf16Be => {
                bytes.len() >= TELLING_BYTES && bytes.contains(&b' ') && !bytes.contains(&0)
            }
            _ => false,
        }
}

/// A prefilter for [`is_decodable`], for a false label that leaves no mark in the `text` that it gave.
pub fn may_be_mislabelled(declared: Charset, text: &str) -> bool {
    const SAMPLE_BYTES: usize = 32;
    match declared {
        Charset::Ascii | Charset::Utf8 | Charset::Iso2022Jp => false,
        Charset::Legacy(encoding) => {
            let rest = &text[Encoding::ascii_valid_up_to(text.as_bytes())..];
            Encoding::utf8_valid_up_to(&encoding.encode(&rest[..rest.floor_char_boundary(SAMPLE_BYTES)]).0) > 0
        }
        _ => true,
    }
}

/// The charset of a message's body as the label of raw 8-bit text in its headers, if that text fits it.
pub fn if_fitting(encoding: &'static Encoding, bytes: &[u8]) -> Option<Charset> {
    // Latin-1 is many programs' default whatever the script, and none of its languages has four accents in a row.
    let is_other_script =
        || encoding == encoding_rs::WINDOWS_1252 && bytes.windows(4).any(|run| run.iter().all(|&byte| byte >= 0xc0));
    let fits = || !decode_as(Charset::Legacy(encoding), bytes).contains(char::REPLACEMENT_CHARACTER);
    (!is_mostly_utf8(bytes) && !is_other_script() && fits()).then_some(Charset::Legacy(encoding))
}

/// A prefilter for [`is_decodable`], on what [`decode`] gave.
pub fn may_be_garbled(text: &str) -> bool {
    memchr::memmem::find(text.as_bytes(), "\u{fffd}".as_bytes()).is_some() || has_shifts(text)
}

/// Whether it has the marks with which ISO 2022 and HZ shift out of ASCII.
fn has_shifts(text: &str) -> bool {
    let bytes = text.as_bytes();
    memchr::memchr3_iter(0x0e, 0x1b, b'~', bytes)
        .any(|at| matches!(bytes[at..], [0x0e, ..] | [0x1b, b'$', ..] | [b'~', b'{', ..]))
}

/// The declared charset, unless the bytes cannot be in it: a 7-bit charset has no 8-bit bytes, and only ISO-2022-JP
/// shifts to kanji.
fn actual(declared: Option<Charset>, bytes: &[u8]) -> Charset {
    let shifts_to_kanji =
        || memchr::memchr_iter(0x1b, bytes).any(|at| matches!(bytes[at + 1..], [b'$', b'B' | b'@', ..]));
    match declared {
        Some(wide @ (Charset::Utf16 | Charset::Utf16Le | Charset::Utf16Be)) => wide,
        Some(wide @ (Charset::Utf32 | Charset::Utf32Le | Charset::Utf32Be)) => wide,
        _ if shifts_to_kanji() && (declared == Some(Charset::Iso2022Jp) || bytes.is_ascii()) => Charset::Iso2022Jp,
        Some(Charset::Utf7 | Charset::Iso2022Jp) if !bytes.is_ascii() => detect(bytes),
        None | Some(Charset::Ascii) => detect(bytes),
        Some(charset) => charset,
    }
}

/// Whether nearly all of what is not ASCII is valid UTF-8, as it also is in text that was cut short or gained a footer.
pub fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let rest = &bytes[Encoding::ascii_valid_up_to(bytes)..];
    // A few characters of a legacy charset are valid UTF-8 by chance, so an invalid byte weighs as much as two valid characters.
    let balance = |chunk: std::str::Utf8Chunk<'_>| {
        chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count() as i64 - 2 * chunk.invalid().len() as i64
    };
    Encoding::utf8_valid_up_to(rest) == rest.len() || rest.utf8_chunks().map(balance).sum::<i64>() >= 0
}

fn detect(bytes: &[u8]) -> Charset {
    const SAMPLE_BYTES: usize = 4096;
    if is_mostly_utf8(bytes) {
        return Charset::Utf8;
    }
    if bom::utf16_encoding(bytes).is_some() {
        return Charset::Utf16;
    }
    // The detector is slow, so it sees only a sample, from just before the first byte that is not ASCII.
    let rest = &bytes[Encoding::ascii_valid_up_to(bytes).saturating_sub(64)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&without_signs(&rest[..rest.len().min(SAMPLE_BYTES)]), rest.len() <= SAMPLE_BYTES);
    Charset::Legacy(detector.guess(None, Utf8Detection::Deny))
}

/// Blanks the likes of `£5`, `5 µm` and `m³`, which the detector would count as letters of another charset. Its one hint,
/// a Western domain, does not serve: that rules out Polish and Turkish altogether.
fn without_signs(sample: &[u8]) -> Vec<u8> {
    let byte_at = |at: usize| sample.get(at).copied().unwrap_or(b' ');
    let is_sign = |at: usize| match (byte_at(at.wrapping_sub(1)), sample[at], byte_at(at + 1)) {
        (0x80.., _, _) | (_, ..=0xa0 | 0xc0.., _) | (_, _, 0x80..) => false,
        (_, _, b'0'..=b'9') | (b'm', 0xb2 | 0xb3, ..b'@') => true,
        // From `@` on, the next byte may be the second of a character.
        (before, byte, after) => !before.is_ascii_alphabetic() && (after < b'@' || matches!(byte, 0xb0 | 0xb5)),
    };
    (0..sample.len()).map(|at| if is_sign(at) { b' ' } else { sample[at] }).collect()
}

fn decode_as(charset: Charset, bytes: &[u8]) -> String {
    match charset {
        Charset::Ascii | Charset::Utf8 => decode_utf8(bytes),
        Charset::Utf7 => utf7::MAIL.lenient().decode_lossy(bytes),
        Charset::Utf16 => {
            transcode(bom::utf16_encoding(bytes).unwrap_or(encoding_rs::UTF_16LE).new_decoder_with_bom_removal(), bytes)
        }
        Charset::Utf16Le => transcode(encoding_rs::UTF_16LE.new_decoder_with_bom_removal(), bytes),
        Charset::Utf16Be => transcode(encoding_rs::UTF_16BE.new_decoder_with_bom_removal(), bytes),
        // A character's highest byte is always zero, and its lowest seldom is.
        Charset::Utf32 if bytes.first() == Some(&0) && !matches!(bytes, [0, _, 0, 0, ..]) => {
            decode_as(Charset::Utf32Be, bytes)
        }
        Charset::Utf32 | Charset::Utf32Le => decode_utf32(bytes, u32::from_le_bytes),
        Charset::Utf32Be => decode_utf32(bytes, u32::from_be_bytes),
        Charset::Dos(number) => DOS_TABLES.get(&number).map(|it| it.decode_string_lossy(bytes)).unwrap_or_default(),
        Charset::Iso2022Jp => transcode(encoding_rs::ISO_2022_JP.new_decoder(), &without_redundant_escapes(bytes)),
        Charset::Legacy(encoding) if encoding.is_ascii_compatible() && bytes.is_ascii() => decode_utf8(bytes),
        Charset::Legacy(encoding) if encoding.name().starts_with("windows-") => {
            replace_c1_controls(transcode(encoding.new_decoder_without_bom_handling(), bytes))
        }
        // In a single-byte charset, the bytes of a byte order mark are letters.
        Charset::Legacy(encoding) if encoding.is_single_byte() => {
            transcode(encoding.new_decoder_without_bom_handling(), bytes)
        }
        Charset::Legacy(encoding) => transcode(encoding.new_decoder(), bytes),
    }
}

/// Each word, section or flowed line of ISO-2022-JP shifts back to ASCII at its end. Once they are joined, two shifts
/// stand in a row, which is an error to a browser's decoder.
fn without_redundant_escapes(mut bytes: &[u8]) -> Vec<u8> {
    let mut kept = Vec::with_capacity(bytes.len());
    while let Some((&byte, rest)) = bytes.split_first() {
        if let [0x1b, b'(' | b'$', _, 0x1b, ..] = bytes {
            bytes = &bytes[3..];
        } else {
            kept.push(byte);
            bytes = rest;
        }
    }
    kept
}

fn decode_utf8(bytes: &[u8]) -> String {
    // encoding_rs validates with SIMD, which the standard library does not.
    let valid = encoding_rs::UTF_8.decode_without_bom_handling_and_without_replacement(bytes);
    valid.unwrap_or_else(|| String::from_utf8_lossy(bytes)).into_owned()
}

/// Goes through a small buffer, because `Encoding::decode` allocates and touches up to three times the input's size.
fn transcode(mut decoder: Decoder, mut bytes: &[u8]) -> String {
    const BUFFER_BYTES: usize = 16 << 10;
    let mut buffer = String::with_capacity(bytes.len().min(BUFFER_BYTES) + 16);
    let mut text = String::with_capacity(bytes.len() + bytes.len() / 8);
    loop {
        let (result, bytes_read, _) = decoder.decode_to_string(bytes, &mut buffer, true);
        text.push_str(&buffer);
        if result == CoderResult::InputEmpty {
            return text;
        }
        buffer.clear();
        bytes = &bytes[bytes_read..];
    }
}

/// encoding_rs decodes the unassigned bytes of Windows code pages as C1 control characters, as browsers do. The
/// packages that we replace give U+FFFD, which is also safer in a terminal.
fn replace_c1_controls(text: String) -> String {
    let is_c1 = |c: char| matches!(c, '\u{80}'..='\u{9f}');
    // In UTF-8, each of them starts with this byte.
    let has_c1 = memchr::memchr_iter(0xc2, text.as_bytes()).any(|offset| text[offset..].starts_with(is_c1));
    if has_c1 { text.replace(is_c1, "\u{fffd}") } else { text }
}

fn decode_utf32(bytes: &[u8], read_unit: fn([u8; 4]) -> u32) -> String {
    let characters = bytes.chunks(4).map(|unit| char::from_u32(read_unit(unit.try_into().ok()?)));
    characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).skip_while(|&c| c == '\u{feff}').collect()
}

/// Not for reading text, but for where a package that we replace makes a string with one character for each byte.
pub fn utf8_or_latin1(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| decode_latin1(error.as_bytes()).into_owned())
}

#[cfg(test)]
mod tests;
