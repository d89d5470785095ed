//! One pass over plain text, which notes its lines and where its pictures stood.
//!
//! Outlook writes `[cid:…]` in a picture's place, or its description in brackets. Gmail writes `[image: name]`.

use std::ops::Range;

use super::{
    outline::{Outline, split_quote_marks},
    shapes::{ends_in_colon, lines_of},
};
use crate::{
    html::{references::has_scheme, text::unescape},
    mime::offset_in,
};

const LONGEST_MARKER: usize = 200;
/// On one line.
const MOST_MARKERS: usize = 16;

pub struct Marker<'t> {
    /// What stands between the brackets.
    pub label: &'t str,
    /// Outlook writes the target of a link after it, in angle brackets.
    pub is_linked: bool,
    /// Its index in the outline.
    pub line: usize,
}

pub fn read(text: &str) -> (Outline<'_>, Vec<Marker<'_>>) {
    let (mut outline, mut markers) = (Outline::for_text(text), Vec::new());
    let mut is_quote_indented = false;
    for line in lines_of(text) {
        if outline.is_full() {
            break;
        }
        let source = offset_in(text, line)..offset_in(text, line) + line.len();
        let (depth, words) = split_quote_marks(line.trim_start());
        // Outlook for Mac starts its attribution with a byte order mark, and indents the quote by four spaces.
        let indent = usize::from(is_quote_indented && line.starts_with("    "));
        is_quote_indented |= line.starts_with('\u{feff}') && ends_in_colon(line);
        let found = if memchr::memchr(b'[', words.as_bytes()).is_some() { markers_in(words) } else { Vec::new() };
        let starts_with_picture = found.first().is_some_and(|&(label, _)| offset_in(words, label) == 1);
        // A description in brackets may as well be a person's note, such as `[snip]`, so it stays text too.
        let is_only_pictures = starts_with_picture && is_sure(found[0].0) && is_all_bracketed(words);
        if !starts_with_picture {
            add_line(&mut outline, line, source.clone(), indent);
        }
        for (label, is_linked) in found {
            markers.push(Marker { label, is_linked, line: outline.add_picture(source.clone(), depth + indent) });
        }
        if starts_with_picture && !is_only_pictures {
            add_line(&mut outline, line, source, indent);
        }
    }
    (outline, markers)
}

fn add_line(outline: &mut Outline<'_>, line: &str, source: Range<usize>, depth: usize) {
    // QQ Mail leaves the entities of its HTML in the text, quote marks included.
    let has_entities =
        memchr::memchr(b'&', line.as_bytes()).is_some() && (line.contains("&gt;") || line.contains("&nbsp;"));
    outline.add_text(&if has_entities { unescape(line) } else { line.into() }, source);
    outline.open.follows_blank |= !outline.has_open_text();
    outline.end_line(depth);
}

fn is_all_bracketed(text: &str) -> bool {
    text.split([']', '>']).all(|piece| piece.trim_start().chars().next().is_none_or(|c| matches!(c, '[' | '<' | '|')))
}

fn is_sure(label: &str) -> bool {
    has_scheme(label, "cid:") || label.starts_with("image: ")
}

/// The label of each, and whether it is a link.
fn markers_in(text: &str) -> Vec<(&str, bool)> {
    let mut markers = Vec::new();
    for open in memchr::memchr_iter(b'[', text.as_bytes()).take(MOST_MARKERS) {
        let inside = &text[open + 1..];
        let Some(close) = inside.bytes().take(LONGEST_MARKER).position(|byte| matches!(byte, b'[' | b']')) else {
            continue;
        };
        let (label, Some(after)) = (&inside[..close], inside[close..].strip_prefix(']')) else { continue };
        let stands_alone =
            (open == 0 || !markers.is_empty()) && after.trim_start().chars().next().is_none_or(|c| "<[".contains(c));
        if is_sure(label) || stands_alone {
            markers.push((label, after.trim_start().starts_with("<http")));
        }
    }
    markers
}
