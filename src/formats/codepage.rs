//! Windows code pages, and text in them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;

use crate::pace;

/// `None` also for US-ASCII, which says nothing about the 8-bit text that is labelled with it.
pub fn encoding(codepage: u32) -> Option<&'static Encoding> {
    Some(match codepage {
        866 => IBM866,
        932 => SHIFT_JIS,
        936 | 20936 | 51936 | 54936 => GB18030,
        949 | 51949 => EUC_KR,
        950 => BIG5,
        10000 => MACINTOSH,
        10007 => X_MAC_CYRILLIC,
        20866 => KOI8_R,
        21866 => KOI8_U,
        20932 | 51932 => EUC_JP,
        38598 => ISO_8859_8_I,
        50220..=50222 => ISO_2022_JP,
        65001 => UTF_8,
        874 | 1250..=1258 => Encoding::for_label(format!("windows-{codepage}").as_bytes())?,
        28591..=28606 => Encoding::for_label(format!("iso-8859-{}", codepage - 28590).as_bytes())?,
        _ => return None,
    })
}

/// The code page in which Windows keeps the text of mail that travels in `internet_codepage`.
pub fn windows_counterpart(internet_codepage: u32) -> Option<&'static Encoding> {
    encoding(match internet_codepage {
        20932 | 50220..=50222 | 51932 => 932,
        50225 => 949,
        52936 => 936,
        28592 => 1250,
        866 | 20866 | 21866 | 28595 => 1251,
        28591 | 28605 => 1252,
        28597 => 1253,
        28599 => 1254,
        28598 | 38598 => 1255,
        28596 => 1256,
        28594 | 28603 => 1257,
        65001 => return None,
        other => other,
    })
}

/// The code page of a Windows locale. `None` for Western ones, which people of every language run.
pub fn of_locale(locale: u32) -> Option<&'static Encoding> {
    encoding(match (locale & 0x3ff, locale) {
        (0x04, 0x0804 | 0x1004) => 936,
        (0x04, _) => 950,
        (0x11, _) => 932,
        (0x12, _) => 949,
        (0x1e, _) => 874,
        (0x02 | 0x19 | 0x22 | 0x23 | 0x2f | 0x3f, _) | (_, 0x0c1a | 0x1c1a | 0x281a) => 1251,
        (0x05 | 0x0e | 0x15 | 0x18 | 0x1a | 0x1b | 0x1c | 0x24, _) => 1250,
        (0x08, _) => 1253,
        (0x1f, _) => 1254,
        (0x0d, _) => 1255,
        (0x01 | 0x20 | 0x29, _) => 1256,
        (0x25..=0x27, _) => 1257,
        (0x2a, _) => 1258,
        _ => return None,
    })
}

/// Guesses the encoding where none is given.
pub fn decode(bytes: &[u8], encoding: Option<&'static Encoding>) -> String {
    let mut text = String::new();
    decode_onto(bytes, encoding.unwrap_or_else(|| guess(bytes)), &mut text);
    text
}

pub fn decode_onto(bytes: &[u8], encoding: &'static Encoding, text: &mut String) {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut left = bytes.len();
    for stride in pace::strides(bytes) {
        left -= stride.len();
        // A string of its own, because the decoder touches all the spare capacity of the one that it is given.
        let mut piece = String::with_capacity(decoder.max_utf8_buffer_length(stride.len()).unwrap_or_default());
        let _ = decoder.decode_to_string(stride, &mut piece, left == 0);
        text.push_str(&piece);
    }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 4096;
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let sample = &bytes[Encoding::ascii_valid_up_to(bytes).saturating_sub(16)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample[..sample.len().min(SAMPLE)], sample.len() <= SAMPLE);
    detector.guess(None, Utf8Detection::Allow)
}
