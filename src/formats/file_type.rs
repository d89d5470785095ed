//! The media type of a file whose declared one is generic or wrong, sniffed from its bytes and name.

use crate::mime::{
    bom, head,
    media_type::{self, OCTET_STREAM},
};

/// As far as `infer` looks for the entries that tell an Office file from any other ZIP.
pub const SNIFF_BYTES: usize = 8 << 10;

/// How many bytes [`is_text`] examines.
pub const GLANCE_BYTES: usize = 128;

/// The signatures that are printable, and yet too long for a text to start with by chance.
const PRINTABLE_SIGNATURES: [&[u8]; 5] = [b"%PDF-", b"GIF87a", b"GIF89a", b"{\\rtf", b"%!PS"];

/// Whether a declared type is malformed, or one of those that senders put on any file.
pub fn says_nothing(declared: &str) -> bool {
    let is_token = |text: &str| {
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(&byte))
    };
    let Some((_, subtype)) = declared.split_once('/').filter(|(kind, subtype)| is_token(kind) && is_token(subtype))
    else {
        return true;
    };
    subtype.starts_with("octet")
        || matches!(subtype.trim_start_matches("x-"), "binary" | "unknown" | "download" | "force-download")
}

/// Whether it has none of the control bytes that binary formats have near their start.
pub fn is_text(start: &[u8]) -> bool {
    let is_control = |byte: &u8| matches!(byte, 0..=8 | 0x0e..=0x1a | 0x1c..=0x1f);
    bom::utf16_encoding(start).is_some() || !head(start, GLANCE_BYTES).iter().any(is_control)
}

/// Whether it starts with the signature of a format that is not text.
pub fn is_binary(start: &[u8]) -> bool {
    let is_markup = start.starts_with(b"{\\rtf") || start.starts_with(b"%!PS");
    !is_markup && may_be_binary(start) && format_of(start).is_some_and(|found| !is_weak(&found))
}

fn may_be_binary(start: &[u8]) -> bool {
    !is_text(start) || PRINTABLE_SIGNATURES.iter().any(|signature| start.starts_with(signature))
}

/// `GIFT LIST` starts as a GIF does, and `MAC address` as a sound file. Text is in neither format.
fn format_of(start: &[u8]) -> Option<infer::Type> {
    infer::get(head(start, SNIFF_BYTES))
        .filter(|found| found.matcher_type() == infer::MatcherType::Text || may_be_binary(start.trim_ascii_start()))
}

/// Whether the match is unreliable: text, or a two-byte signature that other data may start with too.
fn is_weak(found: &infer::Type) -> bool {
    found.matcher_type() == infer::MatcherType::Text || matches!(found.extension(), "exe" | "dll" | "ps" | "der")
}

/// The usual extension of the format that it starts like.
pub fn extension(start: &[u8]) -> Option<&'static str> {
    format_of(start).map(|found| found.extension())
}

/// By the first bytes, but by the name where many formats share those bytes or they are not known.
pub fn content_type(name: Option<&str>, start: &[u8]) -> &'static str {
    let by_name =
        name.filter(|name| name.contains('.')).and_then(media_type::from_name).filter(|&found| found != OCTET_STREAM);
    let is_shared = |found: &infer::Type| {
        is_weak(found)
            || found.extension() == "bmp"
            || start.starts_with(b"PK")
            || start.starts_with(b"\xd0\xcf\x11\xe0")
    };
    match format_of(start) {
        Some(found) if by_name.is_none() || !is_shared(&found) => found.mime_type(),
        _ if by_name.is_none() && start.starts_with(b"BEGIN:VCALENDAR") => "text/calendar",
        _ => by_name.unwrap_or(OCTET_STREAM),
    }
}
