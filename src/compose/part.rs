//! The parts of a message that is to be written, and the order in which they appear in it.
//!
//! A tree is a flat list with its root last, in which a part names its children by their indexes, all lower than its
//! own. So parts can share a child, but cannot form a cycle.

use std::borrow::Cow;

use super::header::Header;

#[derive(Debug)]
pub struct ComposePart<'a> {
    pub headers: Vec<Header>,
    pub content: PartContent<'a>,
}

#[derive(Debug)]
pub enum PartContent<'a> {
    /// Gets the message's line ends, unless a header declares it binary.
    Text(Cow<'a, str>),
    /// Written exactly as it is.
    Verbatim(&'a [u8]),
    /// Written in base64, with no line end after the last line.
    Base64(&'a [u8]),
    /// Written in base64, with a line end after every line, so that it can end a message.
    Base64Lines(Cow<'a, [u8]>),
    /// A whole part, headers included, from the `compile` method of an object that is not ours.
    Compiled(&'a str),
    /// An attached message, by the index of its root.
    Message(usize),
    Multipart {
        boundary: String,
        /// We chose the boundary and the caller did not, so it may be replaced after a clash.
        picked: bool,
        branches: Vec<usize>,
    },
}

/// What [`walk`] meets next in the message. Each string is a boundary.
pub enum WalkEvent<'a> {
    /// Its headers and its own content. Its children follow as further events.
    Part(&'a ComposePart<'a>),
    BranchStart(&'a str),
    BranchEnd,
    MultipartEnd(&'a str),
}

/// The tree from its first line to its last. It does not recurse, so depth costs no stack.
pub fn walk<'a>(parts: &'a [ComposePart<'a>]) -> impl Iterator<Item = WalkEvent<'a>> {
    let mut pending = Vec::from_iter(parts.last().map(WalkEvent::Part));
    std::iter::from_fn(move || {
        let event = pending.pop()?;
        let WalkEvent::Part(part) = event else { return Some(event) };
        match &part.content {
            PartContent::Message(root) => pending.push(WalkEvent::Part(&parts[*root])),
            PartContent::Multipart { boundary, branches, .. } => {
                pending.push(WalkEvent::MultipartEnd(boundary));
                for &branch in branches.iter().rev() {
                    pending.extend([
                        WalkEvent::BranchEnd,
                        WalkEvent::Part(&parts[branch]),
                        WalkEvent::BranchStart(boundary),
                    ]);
                }
            }
            _ => {}
        }
        Some(event)
    })
}
