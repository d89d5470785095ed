//! Heuristics that repair a wrong boundary, or a missing blank line after the headers.

use crate::{
    error::Result,
    limits::{Budget, Work},
    mime::{
        base64::is_all_symbols,
        headers::{fields, starts_with_field},
        part::MimePart,
        text::{head, lines, starts_with_ignore_case},
        transfer::Encoding,
    },
};

pub fn is_header(line: &[u8]) -> bool {
    matches!(line, [b' ' | b'\t', ..]) || starts_with_field(line)
}

/// Whether `bytes` starts with the header block of a message, and not that of a part.
pub fn starts_message(bytes: &[u8]) -> bool {
    const LONGEST_BLOCK: usize = 128 << 10;
    let bytes = head(bytes, LONGEST_BLOCK).trim_ascii_start();
    let block =
        &bytes[..lines(bytes).take_while(|line| is_header(line) && !line.starts_with(b"--")).map(<[u8]>::len).sum()];
    let has = |name: &str| fields(block).any(|field| field.is(name));
    has("from") && ["to", "subject", "date", "message-id", "received", "content-type"].into_iter().any(has)
}

/// The boundary of the first line that looks like a delimiter and has a part's headers after it.
pub fn guess_boundary(body: &[u8], budget: &Budget) -> Result<Option<String>> {
    const PREAMBLE: usize = 16 << 10;
    const HEADERS: usize = 8;
    let preamble = head(body, PREAMBLE);
    budget.spend(Work::Parse, preamble.len())?;
    let mut lines = lines(preamble);
    while let Some(line) = lines.next() {
        if let Some(boundary) = line.trim_ascii_end().strip_prefix(b"--").filter(|boundary| !boundary.is_empty())
            && lines
                .clone()
                .take(HEADERS)
                .take_while(|next| is_header(next))
                .any(|next| starts_with_ignore_case(next, b"content-"))
        {
            return Ok(String::from_utf8(boundary.to_vec()).ok());
        }
    }
    Ok(None)
}

/// Whether the content of a part starts at `line`, with no blank line before it.
///
/// `line` is the offset in the header block of the first line that is not a header. If a blank line ends the block,
/// that line may just be junk among the headers, so it has to look like content.
pub fn starts_content(part: &MimePart<'_>, line: usize, is_root: bool, ends_in_blank_line: bool) -> bool {
    let (headers, rest) = part.header_block.split_at(line);
    let first = lines(rest).next().unwrap_or_default().trim_ascii_end();
    if !ends_in_blank_line && !is_root {
        return true;
    }
    if let Some(boundary) = part.type_param("boundary") {
        return first.strip_prefix(b"--") == Some(boundary.trim_end().as_bytes());
    }
    // A header that was folded with no indent also leaves a line that is no header.
    let Some(last) = lines(headers).last().map(<[u8]>::trim_ascii_end) else { return false };
    let is_unfinished = last.ends_with(b";") || last.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    if is_unfinished || lines(rest).any(|line| starts_with_ignore_case(line, b"content-")) {
        return false;
    }
    match part.encoding {
        Encoding::Base64 => first.len().is_multiple_of(4) && is_all_symbols(first),
        _ => !is_root && lines(rest).nth(1).is_some_and(|line| !is_header(line)),
    }
}
