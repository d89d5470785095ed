//! The media type of a file whose declared one says nothing.

use crate::mime::{
    head,
    media_type::{self, OCTET_STREAM},
};

/// As far as `infer` looks for the entries that tell an Office file from any other ZIP.
pub const SNIFF_BYTES: usize = 8 << 10;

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

/// Whether it starts with the signature of a format that is not text.
pub fn is_binary(start: &[u8]) -> bool {
    infer::get(head(start, SNIFF_BYTES)).is_some_and(|found| found.matcher_type() != infer::MatcherType::Text)
}

/// The usual extension of the format that it starts like.
pub fn extension(start: &[u8]) -> Option<&'static str> {
    infer::get(head(start, SNIFF_BYTES)).map(|found| found.extension())
}

/// By the first bytes, but by the name where many formats share those bytes or they are not known.
pub fn content_type(name: Option<&str>, start: &[u8]) -> &'static str {
    let by_name =
        name.filter(|name| name.contains('.')).and_then(media_type::from_name).filter(|&found| found != OCTET_STREAM);
    let is_shared = |found: &infer::Type| {
        found.matcher_type() == infer::MatcherType::Text
            || start.starts_with(b"PK")
            || start.starts_with(b"\xd0\xcf\x11\xe0")
            // Two letters, with which a text may start too.
            || matches!(found.extension(), "exe" | "dll" | "bmp" | "ps" | "der")
    };
    match infer::get(head(start, SNIFF_BYTES)) {
        Some(found) if by_name.is_none() || !is_shared(&found) => found.mime_type(),
        _ if by_name.is_none() && start.starts_with(b"BEGIN:VCALENDAR") => "text/calendar",
        _ => by_name.unwrap_or(OCTET_STREAM),
    }
}
