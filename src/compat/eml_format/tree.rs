//! The [`Mail`] that `parse` and `read` work on: from a message, or from the object that `parse` gave.

use super::{body::InputForm, header_object};
use crate::{
    error::Result,
    formats::input,
    mail::{self, BodyRule, Mail, Reading, Workspace},
    mime::{
        Quirks,
        headers::starts_with_field,
        lines,
        part::{MimePart, PartKind, PartTree},
        split::root_headers,
    },
    warning::{Warning, WarningCode},
};

pub const READING: Reading = Reading {
    quirks: Quirks { repair_missing_blank_line: true, repair_text_type: true, ..Quirks::NONE },
    body_rule: BodyRule { only_attachment_is_attached: true, ..BodyRule::PLAIN },
    ..Reading::PLAIN
};

/// A part of the object from `parse`.
pub struct GivenPart<'a> {
    /// Names and values in turn.
    pub headers: &'a [String],
    /// `None` if it has parts, or no body.
    pub body: Option<&'a [u8]>,
    pub form: InputForm,
    pub depth: usize,
    pub is_incomplete: bool,
}

pub fn of_input<'a>(workspace: &'a Workspace<'a>, headers_only: bool) -> Result<Mail<'a>> {
    if headers_only {
        return mail::read_headers(workspace, READING);
    }
    let mut mail = mail::read(workspace, READING)?;
    warn_of_unread(&mut mail);
    Ok(mail)
}

/// `nodes` are depth first. Each becomes the part at the same index; which is whose child does not matter to `read`.
pub fn of_nodes<'a>(workspace: &'a Workspace<'a>, nodes: &[GivenPart<'a>]) -> Result<Mail<'a>> {
    let part = |node: &GivenPart<'a>| {
        workspace.budget.add_part()?;
        workspace.budget.check_depth(node.depth)?;
        let block: String = node.headers.chunks_exact(2).map(|pair| header_object::line(&pair[0], &pair[1])).collect();
        let headed = root_headers(workspace.keep_owned(block.into_bytes()), READING.quirks, &workspace.budget)?;
        let GivenPart { body, depth, is_incomplete, .. } = *node;
        Ok(MimePart { body: body.unwrap_or_default(), has_body: body.is_some(), depth, is_incomplete, ..headed })
    };
    let parts = nodes.iter().map(part).collect::<Result<_>>()?;
    mail::read_tree(workspace, PartTree { parts, warnings: Vec::new() }, READING)
}

/// What the original prints when `verbose` is set.
#[derive(Debug)]
pub enum TraceEvent {
    /// The boundary before a part of a multipart.
    Boundary(String),
    /// The Content-Type of a multipart that has no boundary.
    MissingBoundary(String),
}

pub fn trace(tree: &PartTree<'_>) -> Vec<TraceEvent> {
    let mut events = Vec::new();
    for part in &tree.parts {
        events.extend(boundary_before(tree, part).map(|boundary| TraceEvent::Boundary(boundary.to_owned())));
        if part.kind == PartKind::Multipart && part.has_body && part.boundary.is_none() {
            events.push(TraceEvent::MissingBoundary(part.header("content-type").unwrap_or_default()));
        }
    }
    events
}

pub fn boundary_before<'t>(tree: &'t PartTree<'_>, part: &MimePart<'_>) -> Option<&'t str> {
    tree.parent(part)?.boundary.as_deref()
}

fn warn_of_unread(mail: &mut Mail<'_>) {
    if !input::is_mail(mail.raw) {
        // eml-format accepts any text, so warn only if a body follows lines that are not headers.
        let root = mail.tree().root();
        if root.has_body && !root.header_block.is_empty() && !starts_with_field(mail.raw) {
            mail.warnings.push(Warning::not_email());
        }
        return;
    }
    if mail.tree().parts.iter().any(has_content_in_headers) {
        let why = "Some content was skipped, as no blank line parts it from the headers before it.";
        mail.warnings.push(WarningCode::PartWithoutBody.warn(why));
    }
}

fn has_content_in_headers(part: &MimePart<'_>) -> bool {
    let mut lines = lines(part.header_block).skip(1);
    match (part.has_body, part.kind) {
        (true, PartKind::Leaf) => false,
        (true, _) => lines.any(|line| line.starts_with(b"--")),
        (false, _) => lines.any(|line| line[0].is_ascii_graphic() && !starts_with_field(line)),
    }
}
