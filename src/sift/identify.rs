//! The type of a file whose declared one says nothing, and a name for a file that has none.

use crate::{
    compat::extractor::filters::classic_extension,
    mime::{
        media_type::{self, OCTET_STREAM},
        names,
        part::Part,
        transfer::Encoding,
    },
};

/// As far as `infer` looks for the entries that tell an Office file from any other ZIP.
pub const SNIFF_BYTES: usize = 8 << 10;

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

/// A part with no Content-Type is text by default, but its bytes may say otherwise.
pub fn is_untyped_file(part: &Part<'_>) -> bool {
    let sniffed = || infer::get(&part.encoding.decode_start(part.body, SNIFF_BYTES));
    part.content_type.is_none()
        && part.encoding == Encoding::Base64
        && sniffed().is_some_and(|found| found.matcher_type() != infer::MatcherType::Text)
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
    match infer::get(start) {
        Some(found) if by_name.is_none() || !is_shared(&found) => found.mime_type(),
        _ if by_name.is_none() && start.starts_with(b"BEGIN:VCALENDAR") => "text/calendar",
        _ => by_name.unwrap_or(OCTET_STREAM),
    }
}

/// `hint` is a subject or the like, from which a better stem than "attachment" can be made.
pub fn invent_name(content_type: &str, content: &[u8], hint: Option<&str>) -> String {
    const LONGEST_STEM: usize = 100;
    let sniffed = || infer::get(&content[..content.len().min(SNIFF_BYTES)]).map(|found| found.extension());
    let (stem, extension) = match content_type {
        "message/rfc822" | "message/global" => ("message", "eml"),
        "text/calendar" | "application/ics" => ("invite", "ics"),
        "text/vcard" | "text/x-vcard" | "text/directory" => ("contact", "vcf"),
        "application/ms-tnef" | "application/vnd.ms-tnef" => ("winmail", "dat"),
        "application/pkcs7-mime" | "application/x-pkcs7-mime" => ("smime", "p7m"),
        "application/vnd.ms-outlook" => ("message", "msg"),
        "text/html" => ("attachment", "html"),
        _ => {
            let listed = classic_extension(content_type).map(|extension| &extension[1..]);
            let fallback = if content_type.starts_with("text/") { "txt" } else { "bin" };
            let extension =
                listed.or_else(sniffed).or_else(|| media_type::any_extension(content_type)).unwrap_or(fallback);
            (if content_type.starts_with("image/") { "image" } else { "attachment" }, extension)
        }
    };
    let stem = hint.map(str::trim).filter(|hint| !hint.is_empty()).unwrap_or(stem);
    names::portable(&format!("{}.{extension}", stem[..stem.floor_char_boundary(LONGEST_STEM)].trim_matches(['.', ' '])))
}
