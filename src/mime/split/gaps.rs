//! Finds the headers that a stray blank line has cut off from the others.

use memchr::memmem;

use crate::mime::{
    base64_text::is_base64,
    headers::{fields, starts_with_field},
    part::MimePart,
    text::{head, lines, starts_with_ignore_case},
    transfer::Encoding,
};

/// How far below the blank line more headers are looked for.
pub const MAX_LOOKAHEAD: usize = 16 << 10;
/// How many bytes of blank lines a gap may have.
const WIDEST_GAP: usize = 16;

/// A part has each of these once, so a second one belongs to something that its body quotes.
const SINGLE_FIELDS: [&str; 5] =
    ["content-type", "content-transfer-encoding", "content-disposition", "from", "subject"];
/// How many of [`SINGLE_FIELDS`], from the first, are MIME fields.
const MIME_FIELDS: usize = 3;

/// A fast prefilter: whether `body` starts like more headers. Very few bodies do.
pub fn may_hold_headers(part: &MimePart<'_>, body: &[u8]) -> bool {
    let text = &body[head(body, WIDEST_GAP).iter().take_while(|byte| byte.is_ascii_whitespace()).count()..];
    let holds_headers = part.media_type.starts_with("message/") || part.media_type.ends_with("-headers");
    let is_field = match part.content_type {
        Some(_) => starts_with_ignore_case(text, b"content-") || starts_with_ignore_case(text, b"mime-version"),
        None => starts_with_field(text),
    };
    !holds_headers && (is_field || (ends_in_semicolon(part.header_block) && starts_with_parameter(text)))
}

/// A file may start with `key=value` too, so only the parameters that matter count.
fn starts_with_parameter(text: &[u8]) -> bool {
    ["name=", "name*", "filename=", "filename*", "boundary=", "charset="]
        .iter()
        .any(|name| starts_with_ignore_case(text, name.as_bytes()))
}

fn ends_in_semicolon(headers: &[u8]) -> bool {
    headers.trim_ascii_end().ends_with(b";")
}

/// The length of the headers at the start of `body`: without, and with, the blank line after them.
pub fn recoverable_headers(part: &MimePart<'_>, body: &[u8]) -> Option<(usize, usize)> {
    let single = |name: &[u8]| SINGLE_FIELDS.iter().position(|known| known.as_bytes().eq_ignore_ascii_case(name));
    let mut seen = [false; SINGLE_FIELDS.len()];
    part.fields().filter_map(|field| single(field.name)).for_each(|index| seen[index] = true);

    let (mut found, mut at, mut adds_to_mime) = (None, 0, false);
    let (mut follows_semicolon, mut follows_gap) = (ends_in_semicolon(part.header_block), true);
    for line in lines(head(body, MAX_LOOKAHEAD)) {
        let is_gap = line.trim_ascii().is_empty();
        if is_gap {
            if std::mem::take(&mut adds_to_mime) {
                found = Some((at, at + line.len()));
            }
        } else if follows_semicolon && starts_with_parameter(line.trim_ascii_start()) {
            adds_to_mime |= follows_gap;
        } else if starts_with_field(line) && !line.starts_with(b"--") {
            // Once the part has its type, what follows a gap is more likely its content.
            if follows_gap && found.is_some() && seen[0] && !starts_with_ignore_case(line, b"content-") {
                break;
            }
            if let Some(index) = fields(line).next().and_then(|field| single(field.name)) {
                if std::mem::replace(&mut seen[index], true) {
                    break;
                }
                adds_to_mime |= index < MIME_FIELDS;
            }
        } else if follows_gap || !matches!(line, [b' ' | b'\t', ..]) {
            break;
        }
        follows_semicolon = if is_gap { follows_semicolon } else { ends_in_semicolon(line) };
        (follows_gap, at) = (is_gap, at + line.len());
    }
    found
}

/// Whether `body` is what the `recovered` headers declare. If not, they are content that only looks like headers.
pub fn body_matches_recovered_headers(original: &MimePart<'_>, recovered: &MimePart<'_>, body: &[u8]) -> bool {
    let (body, is_file) = (head(body, MAX_LOOKAHEAD), original.filename().is_some());
    match recovered.type_param("boundary") {
        _ if ends_in_semicolon(original.header_block) => true,
        Some(boundary) => !is_file && memmem::find(body, format!("--{boundary}").as_bytes()).is_some(),
        None if recovered.encoding == Encoding::Base64 => {
            is_base64(&body[..memmem::find(body, b"\n--").unwrap_or(body.len())])
        }
        None => !is_file && (recovered.filename().is_some() || recovered.encoding == Encoding::QuotedPrintable),
    }
}
