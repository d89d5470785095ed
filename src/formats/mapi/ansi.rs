//! The charset of an Outlook item's 8-bit ("ANSI") strings, for items that only hint at it.

use crate::mime::charset::{Charset, by_code_page};

/// The charset of 8-bit strings, where it is known.
pub type Ansi = Option<Charset>;

/// The code page in which Windows keeps the text of mail that travels in `internet_code_page`.
pub fn windows_counterpart(internet_code_page: u32) -> Ansi {
    by_code_page(match internet_code_page {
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
        // DOS code pages and UTF-8 have no single counterpart.
        437..=869 | 65001 => return None,
        other => other,
    })
}

/// The code page of a Windows locale. `None` for Western ones, which people of every language run.
pub fn of_locale(locale: u32) -> Ansi {
    // The low bits are the language, and the others its region or script (MS-LCID).
    let language = locale & 0x3ff;
    by_code_page(match (language, locale) {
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
