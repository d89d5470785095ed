//! Finds where the pictures stood in a body of plain text, for mail whose HTML was taken out on the way.
//!
//! Outlook writes `[cid:…]` in a picture's place, or its description in brackets. Gmail writes `[image: name]`.

use std::collections::HashSet;

use super::{
    outline::{MOST_PIECES, Outline},
    surroundings,
    targets::Targets,
    usage::{Context, Use},
};
use crate::{error::Result, html::references::has_scheme};

const LONGEST_MARKER: usize = 200;
/// On one line.
const MOST_MARKERS: usize = 16;

struct Marker<'t> {
    /// What stands between the brackets.
    label: &'t str,
    /// Outlook writes the target of a link after it, in angle brackets.
    is_linked: bool,
    target: Option<usize>,
}

/// Adds the uses that `text` makes of `targets`. `pictures` has the targets of each inline picture, in order.
pub fn read_text(text: &str, context: Context<'_>, targets: &mut Targets<'_>, pictures: &[&[usize]]) -> Result<()> {
    let mut lines: Vec<_> = text.lines().take(MOST_PIECES).map(|line| split_line(line, targets)).collect();
    pair_descriptions(lines.iter_mut().flat_map(|(_, _, markers)| markers).collect(), pictures);

    let (mut outline, mut last_depth) = (Outline::new(), 0);
    for (depth, words, markers) in lines {
        if depth > last_depth {
            outline.start_quote();
        } else if depth < last_depth {
            outline.end_quote(depth > 0);
        }
        last_depth = depth;
        outline.add_text(words);
        outline.end_line();
        for Marker { label, is_linked, target } in markers {
            let alt = if has_scheme(label, "cid:") { "" } else { label.trim_start_matches("image: ") };
            let found = || Use { alt: alt.to_owned(), in_link: is_linked, ..Use::default() };
            outline.add_picture(target.and_then(|target| targets.add(target, found())), true);
        }
    }
    surroundings::describe_all(&outline, context, targets)
}

/// How deeply a line is quoted, its words before any marker, and its markers.
fn split_line<'t>(line: &'t str, targets: &mut Targets<'_>) -> (usize, &'t str, Vec<Marker<'t>>) {
    let text = line.trim_start_matches(['>', ' ']);
    let depth = line[..line.len() - text.len()].matches('>').count();
    let (mut words, mut markers) = (text, Vec::new());
    for open in memchr::memchr_iter(b'[', text.as_bytes()).take(MOST_MARKERS) {
        let inside = &text[open + 1..];
        let Some(close) = inside.bytes().take(LONGEST_MARKER).position(|byte| matches!(byte, b'[' | b']')) else {
            continue;
        };
        let (label, Some(after)) = (&inside[..close], inside[close..].strip_prefix(']')) else { continue };
        let name = label.strip_prefix("image: ");
        let stands_alone =
            (open == 0 || !markers.is_empty()) && after.trim_start().chars().next().is_none_or(|c| "<[".contains(c));
        if has_scheme(label, "cid:") || name.is_some() || stands_alone {
            words = if markers.is_empty() { &text[..open] } else { words };
            let target = targets.resolve(name.unwrap_or(label), "");
            markers.push(Marker { label, is_linked: after.trim_start().starts_with("<http"), target });
        }
    }
    (depth, words, markers)
}

/// A description names no part. But if there are as many as pictures without a marker, they come in the same order.
fn pair_descriptions(mut markers: Vec<&mut Marker<'_>>, pictures: &[&[usize]]) {
    let named: HashSet<_> = markers.iter().filter_map(|marker| marker.target).collect();
    let unnamed: Vec<_> = pictures.iter().filter(|own| !own.iter().any(|target| named.contains(target))).collect();
    markers.retain(|marker| marker.target.is_none() && !has_scheme(marker.label, "cid:"));
    if markers.len() == unnamed.len() {
        markers.into_iter().zip(unnamed).for_each(|(marker, own)| marker.target = own.first().copied());
    }
}
