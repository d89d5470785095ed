//! What a sender must have meant, where a boundary or a blank line is wrong.

use crate::mime::{headers::starts_with_field, part::Part, starts_with_ignore_case, transfer::Encoding};

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

fn is_header(line: &[u8]) -> bool {
    matches!(line, [b' ' | b'\t', ..]) || starts_with_field(line)
}

/// A header block up to its first line that is no header, and the rest.
pub fn leading_headers(block: &[u8]) -> (&[u8], &[u8]) {
    block.split_at(lines(block).take_while(|line| is_header(line)).map(<[u8]>::len).sum())
}

/// The boundary of the first line that looks like a delimiter and has a part's headers after it.
pub fn guess_boundary(body: &[u8]) -> Option<String> {
    const PREAMBLE: usize = 16 << 10;
    const HEADERS: usize = 8;
    let mut lines = lines(&body[..body.len().min(PREAMBLE)]);
    while let Some(line) = lines.next() {
        if let Some(boundary) = line.trim_ascii_end().strip_prefix(b"--").filter(|boundary| !boundary.is_empty())
            && lines
                .clone()
                .take(HEADERS)
                .take_while(|next| is_header(next))
                .any(|next| starts_with_ignore_case(next, b"content-"))
        {
            return String::from_utf8(boundary.to_vec()).ok();
        }
    }
    None
}

/// Where in its header block the content of a part starts, if the blank line before it is missing.
pub fn content_start(part: &Part<'_>, is_root: bool) -> Option<usize> {
    let (headers, rest) = leading_headers(part.header_block);
    let first = lines(rest).next()?.trim_ascii_end();
    if let Some(boundary) = part.type_param("boundary") {
        return (first.strip_prefix(b"--") == Some(boundary.trim_end().as_bytes())).then_some(headers.len());
    }
    // A header that was folded with no indent also leaves a line that is no header.
    let last = lines(headers).last()?.trim_ascii_end();
    let is_open = last.ends_with(b";") || last.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    if is_open || lines(rest).any(|line| starts_with_ignore_case(line, b"content-")) {
        return None;
    }
    let is_content = match part.encoding {
        Encoding::Base64 => {
            first.len().is_multiple_of(4)
                && first.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte))
        }
        _ => !is_root && lines(rest).nth(1).is_some_and(|line| !is_header(line)),
    };
    is_content.then_some(headers.len())
}
