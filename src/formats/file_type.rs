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

/// IANA's top-level types, and one that chemists use.
const TOP_LEVEL_TYPES: [&str; 11] =
    ["application", "image", "text", "message", "multipart", "audio", "video", "font", "model", "haptics", "chemical"];

/// Whether a declared type has the wrong syntax, or a top-level type that does not exist.
pub fn is_malformed(declared: &str) -> bool {
    let is_token = |text: &str| {
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(&byte))
    };
    let exists = |kind: &str| TOP_LEVEL_TYPES.contains(&kind) || (kind.starts_with("x-") && is_token(kind));
    !declared.split_once('/').is_some_and(|(kind, subtype)| exists(kind) && is_token(subtype))
}

/// Whether a declared type is malformed, or one of those that senders put on any file.
pub fn says_nothing(declared: &str) -> bool {
    let subtype = declared.split_once('/').unwrap_or_default().1;
    is_malformed(declared)
        || subtype.starts_with("octet")
        || matches!(subtype.trim_start_matches("x-"), "binary" | "unknown" | "download" | "force-download")
}

/// Whether it starts with PDF's header. A few stray bytes may come first, but further in it is a PDF inside another file.
pub fn is_pdf(start: &[u8]) -> bool {
    memchr::memmem::find(head(start.trim_ascii_start(), 16), b"%PDF").is_some()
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
        .filter(|found| found.extension() != "pdf" || is_pdf(start))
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
    // A camera's raw files are built on TIFF, and many programs' documents on the compound file.
    let is_loose = |found: &infer::Type| {
        found.matcher_type() != infer::MatcherType::Text
            && !start.starts_with(b"PK")
            && (is_shared(found) || matches!(found.extension(), "tif" | "ico" | "ttf"))
    };
    match format_of(start) {
        Some(found) if by_name.is_none() && is_loose(&found) && name.is_some_and(names_unknown_format) => OCTET_STREAM,
        Some(found) if by_name.is_none() || !is_shared(&found) => found.mime_type(),
        _ if by_name.is_none() && start.starts_with(b"BEGIN:VCALENDAR") => "text/calendar",
        _ => by_name.unwrap_or(OCTET_STREAM),
    }
}

/// Whether it ends in what looks like the extension of a format, though of none that the table of types has.
fn names_unknown_format(name: &str) -> bool {
    let extension = name.rsplit_once('.').unwrap_or_default().1.to_ascii_lowercase();
    (2..=4).contains(&extension.len())
        && extension.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && extension.bytes().any(|byte| byte.is_ascii_alphabetic())
        && !matches!(extension.as_str(), "dat" | "tmp" | "att")
        && media_type::from_name(&extension).is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loose_signature_relabels_nothing() {
        let tiff = &b"II*\0\x08\0\0\0\0\0\0\0"[..];
        let holds_pdf = [&[1; 512][..], b"%PDF-1.7\n"].concat();
        for (name, start, expected) in [
            ("a.dng", tiff, OCTET_STREAM),
            ("a.NEF", tiff, OCTET_STREAM),
            ("fax.001", tiff, "image/tiff"),
            ("fax.dat", tiff, "image/tiff"),
            ("fax.jpg", tiff, "image/tiff"),
            ("a.tar", &holds_pdf, "application/x-tar"),
            ("a", &holds_pdf, OCTET_STREAM),
            ("a.pdf", &holds_pdf, "application/pdf"),
            ("a.xyzq", b"\r\n%PDF-1.7\n", "application/pdf"),
        ] {
            assert_eq!(content_type(Some(name), start), expected, "{name}");
        }
    }
}
