//! Makes a whole MIME message of a `.partial.emlx`, whose file parts have their headers but no content.

use std::ops::Range;

use memchr::memmem;

use super::attachments::DetachedFiles;
use crate::{
    compose::lines::Eol,
    error::Result,
    formats::{detect::detect, input},
    limits::Budget,
    mime::{
        Quirks,
        headers::{fields, written_fields},
        part::{MimePart, PartKind, PartTree},
        split::split,
        transfer::Encoding,
    },
};

/// The header that marks a part whose content was taken out.
const STUB_FIELD: &str = "X-Apple-Content-Length";

/// The message, or one that is attached to it.
struct NumberedMessage<'a> {
    bytes: &'a [u8],
    /// What the numbers of its parts start with, such as `2.`.
    prefix: String,
    depth: usize,
    /// Those of the multiparts around it.
    boundaries: Vec<String>,
}

/// The message without the framing of an `.emlx`, and with each file that is found back in its part. The other bytes
/// stay as they are, so a part whose file is missing is still a stub.
pub fn restore(emlx: &[u8], files: &DetachedFiles, budget: &Budget) -> Result<Vec<u8>> {
    let raw = &*input::normalize_text(emlx, detect(emlx), budget)?;
    let (mut filled, mut length) = (Vec::new(), raw.len());
    let mut messages = vec![NumberedMessage { bytes: raw, prefix: String::new(), depth: 0, boundaries: Vec::new() }];
    while let Some(NumberedMessage { bytes, prefix, depth, boundaries }) = messages.pop() {
        let tree = split(bytes, Quirks::REPAIR, budget, depth)?;
        let parts = tree.parts.iter().zip(part_numbers(&tree, &prefix));
        for (part, number) in parts.filter(|(part, _)| part.kind == PartKind::Leaf) {
            let around = || tree.ancestors(part).filter_map(|parent| parent.boundary.as_ref()).chain(&boundaries);
            if part.is_stored_elsewhere() && part.body.trim_ascii().is_empty() {
                if let Some(content) = files.read(&number, part.filename().as_deref(), length, budget)? {
                    let range = stub_range(raw, part);
                    let is_copied = is_plain_message(part) && survives_unencoded(&content, around());
                    let replacement = filled_part(part, &content, is_copied, range.end < raw.len());
                    length += replacement.len();
                    filled.push((range, replacement));
                }
            } else if is_plain_message(part) && memmem::find(part.body, STUB_FIELD.as_bytes()).is_some() {
                let (prefix, boundaries) = (number + ".", around().cloned().collect());
                messages.push(NumberedMessage { bytes: part.body, prefix, depth: part.depth + 1, boundaries });
            }
        }
    }
    filled.sort_unstable_by_key(|(range, _)| range.start);
    let (mut whole, mut copied) = (Vec::with_capacity(length), 0);
    for (range, replacement) in filled {
        whole.extend_from_slice(&raw[copied..range.start]);
        whole.extend(replacement);
        copied = range.end;
    }
    whole.extend_from_slice(&raw[copied..]);
    Ok(whole)
}

/// As IMAP numbers them (RFC 3501, 6.4.5): a multipart at the root has no number, and any other root is part 1.
fn part_numbers(tree: &PartTree<'_>, prefix: &str) -> Vec<String> {
    let (mut numbers, mut child_counts) = (Vec::<String>::new(), vec![0; tree.parts.len()]);
    for part in &tree.parts {
        numbers.push(match part.parent {
            None => format!("{prefix}1"),
            Some(parent) => {
                child_counts[parent] += 1;
                let count = child_counts[parent];
                if parent == 0 { format!("{prefix}{count}") } else { format!("{}.{count}", numbers[parent]) }
            }
        });
    }
    numbers
}

fn is_plain_message(part: &MimePart<'_>) -> bool {
    part.media_type.starts_with("message/") && part.encoding == Encoding::Identity
}

/// A delimiter in it would end its part, and a last CR would be taken for a part of the delimiter.
fn survives_unencoded<'b>(content: &[u8], mut boundaries: impl Iterator<Item = &'b String>) -> bool {
    !content.ends_with(b"\r") && boundaries.all(|it| memmem::find(content, format!("--{it}").as_bytes()).is_none())
}

/// The headers of a stub in `raw`, and the line ends up to the next delimiter.
fn stub_range(raw: &[u8], stub: &MimePart<'_>) -> Range<usize> {
    let start = stub.header_block.as_ptr().addr() - raw.as_ptr().addr();
    start..raw.len() - raw[start + stub.header_block.len()..].trim_ascii_start().len()
}

/// Base64 keeps any bytes as they are. But a message may not be encoded (RFC 2046, 5.2.1), so where it can
/// be, it `is_copied`.
fn filled_part(stub: &MimePart<'_>, content: &[u8], is_copied: bool, precedes_delimiter: bool) -> Vec<u8> {
    let eol = if stub.header_block.ends_with(b"\r\n") { Eol::CrLf } else { Eol::Lf };
    let needs_label = !is_copied && stub.encoding != Encoding::Base64;
    let is_dropped = |line: &&[u8]| {
        fields(line).any(|field| field.is(STUB_FIELD) || (needs_label && field.is("content-transfer-encoding")))
    };
    let label = needs_label.then_some(&b"Content-Transfer-Encoding: base64"[..]);
    let lines = written_fields(stub.header_block).filter(|line| !is_dropped(line)).chain(label).chain([&[][..]]);
    let mut part = lines.flat_map(|line| [line, eol.as_str().as_bytes()]).collect::<Vec<_>>().concat();
    if is_copied {
        part.extend_from_slice(content);
    } else {
        let mut encoded = String::new();
        eol.push_base64(content, &mut encoded);
        part.extend_from_slice(encoded.as_bytes());
    }
    if precedes_delimiter || !is_copied {
        part.extend_from_slice(eol.as_str().as_bytes());
    }
    part
}
