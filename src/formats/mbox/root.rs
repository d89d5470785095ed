//! What the outermost part of a message says about where the message ends.

use memchr::memmem;

use super::separator::without_separator;
use crate::{
    limits::{Budget, Limits},
    mime::{Quirks, lines, part::MimePart, split::root_headers, tail},
};

pub fn root_of(entry: &[u8]) -> Option<MimePart<'_>> {
    root_headers(without_separator(entry), Quirks::NONE, &Budget::new(Limits::default())).ok()
}

pub fn boundary_of(root: &MimePart<'_>) -> Option<String> {
    root.type_param("boundary").map(|boundary| boundary.trim_end().to_owned()).filter(|boundary| !boundary.is_empty())
}

pub fn root_boundary(entry: &[u8]) -> Option<String> {
    boundary_of(&root_of(entry)?)
}

/// With the line break before it.
pub fn closing_delimiter(entry: &[u8]) -> Option<String> {
    root_boundary(entry).map(|boundary| format!("\n--{boundary}--"))
}

/// The lines before the first blank one.
pub fn header_block(message: &[u8]) -> &[u8] {
    &message[..lines(message).take_while(|line| !matches!(*line, b"\n" | b"\r\n")).map(<[u8]>::len).sum()]
}

/// Where each delimiter line of `boundary` starts, and whether it is the closing one.
pub fn delimiters<'a>(bytes: &'a [u8], boundary: &'a str) -> impl Iterator<Item = (usize, bool)> {
    let mut end = 0;
    lines(bytes).filter_map(move |line| {
        end += line.len();
        let after = line.strip_prefix(b"--")?.strip_prefix(boundary.as_bytes())?.trim_ascii_end();
        matches!(after, b"" | b"--").then_some((end - line.len(), !after.is_empty()))
    })
}

/// Whether `bytes` has the boundary as the value of a parameter.
pub fn is_declared(bytes: &[u8], boundary: &str) -> bool {
    memmem::find_iter(bytes, boundary).any(|at| {
        let before = tail(&bytes[..at], 32).trim_ascii_end();
        let before = before.strip_suffix(b"\"").unwrap_or(before).trim_ascii_end().strip_suffix(b"=");
        before.is_some_and(|name| tail(name.trim_ascii_end(), 8).eq_ignore_ascii_case(b"boundary"))
    })
}
