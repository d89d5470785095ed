//! The parts that `parse` and `read` work on: from a message, or from the object that `parse` gave.

use super::header_object;
use crate::{
    error::Result,
    formats::{input, mbox},
    limits::Budget,
    mime::{
        Dialect,
        headers::starts_with_field,
        part::{Kind, Message, Part},
        split::{root_headers, split},
    },
    value::{Value, some},
    warning::{Code, Warning, add_multiple_messages},
};

/// What a body was before it became bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Bytes,
    /// A JavaScript string, now in UTF-8.
    String,
}

/// A part, with what only the whole message can tell about it.
pub struct Piece<'a> {
    pub part: Part<'a>,
    pub form: Form,
    pub has_children: bool,
    pub incomplete: bool,
}

impl Piece<'_> {
    /// A multipart that has content, but no parts.
    pub fn is_unsplit(&self) -> bool {
        self.part.kind == Kind::Multipart && !self.has_children && !self.part.body.trim_ascii().is_empty()
    }
}

pub struct Source<'a> {
    /// Depth first, the root first.
    pub pieces: Vec<Piece<'a>>,
    pub warnings: Vec<Warning>,
}

/// A part of the object from `parse`.
pub struct Node<'a> {
    /// From [`header_block`].
    pub header_block: &'a [u8],
    /// `None` if it has parts, or no body.
    pub body: Option<(&'a [u8], Form)>,
    pub depth: usize,
    pub incomplete: bool,
}

/// The headers of a [`Node`], from names and values in turn.
pub fn header_block(flat: &[String]) -> Vec<u8> {
    flat.chunks_exact(2).flat_map(|pair| header_object::line(&pair[0], &pair[1]).into_bytes()).collect()
}

impl<'a> Source<'a> {
    pub fn of_input(input: &'a input::Input<'_>, form: Form, headers_only: bool, budget: &Budget) -> Result<Self> {
        let raw = &*input.bytes;
        let mut source = Self::of_message(
            if headers_only {
                Message { parts: vec![root_headers(raw, Dialect::Plain, budget)?], warnings: Vec::new() }
            } else {
                split(raw, Dialect::Plain, budget, 0)?
            },
            form,
        );
        source.warnings.extend(input.warning.clone());
        if !headers_only {
            source.warn_of_unread(raw);
        }
        Ok(source)
    }

    pub fn of_message(mut message: Message<'a>, form: Form) -> Self {
        message.warnings.extend(message.missing_content_warning());
        let incomplete: Vec<_> = message.parts.iter().map(|part| part.is_incomplete(&message)).collect();
        let mut pieces: Vec<Piece<'a>> = Vec::with_capacity(incomplete.len());
        for (part, incomplete) in message.parts.into_iter().zip(incomplete) {
            if let Some(parent) = part.parent {
                pieces[parent].has_children = true;
            }
            pieces.push(Piece { part, form, has_children: false, incomplete });
        }
        Self { pieces, warnings: message.warnings }
    }

    pub fn of_nodes(nodes: impl Iterator<Item = Node<'a>>, budget: &Budget) -> Result<Self> {
        let piece = |node: Node<'a>| {
            budget.add_part()?;
            budget.check_depth(node.depth)?;
            let mut part = root_headers(node.header_block, Dialect::Plain, budget)?;
            let (body, form) = node.body.unwrap_or((&[], Form::Bytes));
            (part.body, part.has_body, part.depth) = (body, node.body.is_some(), node.depth);
            Ok(Piece { part, form, has_children: false, incomplete: node.incomplete })
        };
        Ok(Self { pieces: nodes.map(piece).collect::<Result<_>>()?, warnings: Vec::new() })
    }

    /// What the original prints when `verbose` is set: `{ boundary }` for each part of a multipart, and
    /// `{ contentType }` for each multipart that has no boundary.
    pub fn trace(&self) -> Value {
        let mut events = Vec::new();
        for Piece { part, .. } in &self.pieces {
            if let Some(boundary) = self.boundary_before(part) {
                events.push(Value::object([("boundary", some(boundary))]));
            }
            if part.kind == Kind::Multipart && part.has_body && part.boundary.is_none() {
                events.push(Value::object([("contentType", some(part.header("content-type").unwrap_or_default()))]));
            }
        }
        Value::Array(events)
    }

    pub fn boundary_before(&self, part: &Part<'_>) -> Option<&str> {
        self.pieces[part.parent?].part.boundary.as_deref()
    }

    fn warn_of_unread(&mut self, raw: &[u8]) {
        if !input::is_mail(raw) {
            // The original is content with any text, so only a body that follows no headers is worth a word.
            let root = &self.pieces[0].part;
            if root.has_body && !root.header_block.is_empty() && !starts_with_field(raw) {
                let why = "The input is not an e-mail message, as it has no mail headers.";
                self.warnings.push(Code::NotEmail.warn(why));
            }
            return;
        }
        if self.pieces.iter().any(|piece| has_content_in_headers(&piece.part)) {
            let why = "Some content was skipped, as no blank line parts it from the headers before it.";
            self.warnings.push(Code::PartWithoutBody.warn(why));
        }
        if mbox::messages(raw).nth(1).is_some() {
            let why = "The input is an mbox, and was read as one message. extractMailbox reads each message.";
            add_multiple_messages(&mut self.warnings, why);
        }
    }
}

fn has_content_in_headers(part: &Part<'_>) -> bool {
    if part.has_body && part.kind == Kind::Leaf {
        return false;
    }
    let mut lines = part.header_block.split(|&byte| byte == b'\n').skip(1);
    if part.has_body {
        return lines.any(|line| line.starts_with(b"--"));
    }
    lines.any(|line| line.first().is_some_and(u8::is_ascii_graphic) && !starts_with_field(line))
}

/// `None` if there are none.
pub fn warnings_value(warnings: Vec<Warning>) -> Option<Value> {
    let value = |Warning { code, message }| Value::object([("code", some(code.as_str())), ("message", some(message))]);
    (!warnings.is_empty()).then(|| Value::array(warnings.into_iter().map(value)))
}
