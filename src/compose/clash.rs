//! Makes sure that no text inside a multipart reads as one of its delimiters.

use std::{cell::LazyCell, collections::HashSet};

use sha2::{Digest, Sha256};

use super::{
    boundary::{self, EnclosingBoundaries},
    checks::excerpt,
    lines::Eol,
    part::{ComposePart, PartContent, WalkEvent, walk},
};
use crate::error::{Error, ErrorCode, Result};

/// If content clashes with a boundary, replaces the generated boundaries. Fails if a clash remains.
pub fn avoid(parts: &mut [ComposePart]) -> Result<()> {
    check(parts).or_else(|error| if repick_boundaries(parts) { check(parts) } else { Err(error) })
}

fn check(parts: &[ComposePart]) -> Result<()> {
    let mut enclosing = EnclosingBoundaries::default();
    for event in walk(parts) {
        match event {
            WalkEvent::Part(part) => {
                check_part(part, &enclosing)?;
                if let PartContent::Multipart { boundary, .. } = &part.content {
                    enclosing.enter(boundary);
                }
            }
            WalkEvent::MultipartEnd(boundary) => enclosing.leave(boundary),
            WalkEvent::BranchStart(_) | WalkEvent::BranchEnd => {}
        }
    }
    Ok(())
}

fn check_part(part: &ComposePart, enclosing: &EnclosingBoundaries) -> Result<()> {
    let refuse = |what, boundary: Option<&str>| boundary.map_or(Ok(()), |boundary| Err(clash_error(what, boundary)));
    let delimited_in = |text: &str| enclosing.delimiters(text).next().map(|(boundary, _)| boundary);
    for header in part.headers.iter().filter(|header| header.name.starts_with("--")) {
        refuse("A header name", delimited_in(&header.pieces(Eol::Lf).collect::<String>()))?;
    }
    match &part.content {
        PartContent::Text(text) => refuse("A body", delimited_in(text)),
        PartContent::Verbatim(bytes) => refuse("A body", delimited_in(&String::from_utf8_lossy(bytes))),
        PartContent::Compiled(text) => refuse("The text of a branch", clash_in_compiled(text, enclosing)),
        PartContent::Multipart { boundary, .. } => refuse("A nested multipart", enclosing.clash(boundary)),
        PartContent::Base64(_) | PartContent::Base64Lines(_) | PartContent::Message(_) => Ok(()),
    }
}

/// The boundary that a compiled branch clashes with. The delimiters of multiparts that it declares itself are allowed,
/// unless they equal an enclosing one.
fn clash_in_compiled<'a>(text: &str, enclosing: &EnclosingBoundaries<'a>) -> Option<&'a str> {
    let declared = LazyCell::new(|| {
        text.split("boundary=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect::<HashSet<_>>()
    });
    enclosing.delimiters(text).find_map(|(outer, line)| {
        let own = declared.get(line).or_else(|| declared.get(line.strip_suffix("--")?));
        own.is_none_or(|inner| enclosing.clash(inner).is_some()).then_some(outer)
    })
}

/// Replaces every picked boundary, for a message that quotes an earlier form of itself. The new ones come from a hash
/// of the content, so the content cannot hold them, and the same tree still gives the same text. False if no
/// boundary was picked.
fn repick_boundaries(parts: &mut [ComposePart]) -> bool {
    let mut hash = Sha256::new();
    for part in parts.iter() {
        match &part.content {
            PartContent::Text(text) => hash.update(text.as_bytes()),
            PartContent::Compiled(text) => hash.update(text),
            PartContent::Multipart { boundary, .. } => hash.update(boundary),
            _ => {}
        }
    }
    let mut changed = false;
    for ComposePart { headers, content } in parts {
        if let PartContent::Multipart { boundary, picked: true, .. } = content {
            let new = boundary::from_digest(&hash.clone().chain_update(&boundary).finalize());
            for header in headers.iter_mut().filter(|header| header.is("Content-Type")) {
                header.value = header.value.replace(boundary.as_str(), &new);
            }
            *boundary = new;
            changed = true;
        }
    }
    changed
}

fn clash_error(what: &str, boundary: &str) -> Error {
    let boundary = excerpt(boundary);
    let message = format!("{what} holds a delimiter of the boundary {boundary} around it; choose another boundary");
    ErrorCode::MimeBoundaryClash.error(message)
}
