//! `parse`: the structure of a message, with nothing decoded.

use super::{
    body::{InputForm, PartBody},
    header_object::HeaderObject,
    options::EmlOptions,
    tree::{self, TraceEvent},
};
use crate::{
    error::Result,
    mail::{Mail, Workspace},
    mime::part::{MimePart, PartKind},
    warning::Warning,
};

#[derive(Debug)]
pub struct ParsedEml {
    /// A flat list, depth first, which JavaScript nests.
    pub parts: Vec<ParsedPart>,
    pub warnings: Vec<Warning>,
    pub trace: Option<Vec<TraceEvent>>,
}

#[derive(Debug)]
pub struct ParsedPart {
    /// An index into [`ParsedEml::parts`].
    pub parent: Option<usize>,
    /// The boundary of the multipart that it is in.
    pub boundary: Option<String>,
    pub headers: HeaderObject,
    pub body: ParsedBody,
    /// The body as it was sent, where `body` does not hold all that `read` needs.
    pub raw: Option<RawBody>,
    pub is_incomplete: bool,
}

#[derive(Debug)]
pub enum ParsedBody {
    /// No blank line ends the headers.
    Absent,
    Text(String),
    Parts,
}

/// An undecoded body: bytes if the input was bytes, and else a string.
#[derive(Debug)]
pub enum RawBody {
    Bytes(Vec<u8>),
    String(String),
}

pub fn parse(input: &[u8], options: &EmlOptions) -> Result<ParsedEml> {
    let workspace = Workspace::new(input, options.limits);
    let mail = tree::of_input(&workspace, options.headers_only)?;
    let parts =
        mail.tree().parts.iter().map(|part| parsed_part(&mail, part, options.input_form)).collect::<Result<_>>()?;
    Ok(ParsedEml { parts, trace: options.is_verbose.then(|| tree::trace(mail.tree())), warnings: mail.warnings })
}

fn parsed_part(mail: &Mail<'_>, part: &MimePart<'_>, form: InputForm) -> Result<ParsedPart> {
    let (body, needs_raw) = if !part.has_body {
        (ParsedBody::Absent, part.is_unsplit())
    } else if part.has_children || (part.kind == PartKind::Multipart && part.boundary.is_some()) {
        (ParsedBody::Parts, part.is_unsplit())
    } else {
        let (text, is_faithful) = PartBody { part, form }.as_string();
        (ParsedBody::Text(text), !is_faithful)
    };
    Ok(ParsedPart {
        parent: part.parent,
        boundary: tree::boundary_before(mail.tree(), part).map(str::to_owned),
        headers: HeaderObject::of(part.fields(), part.header_block.len(), mail.budget())?,
        body,
        raw: needs_raw.then(|| match form {
            InputForm::Bytes => RawBody::Bytes(part.body.to_vec()),
            InputForm::String => RawBody::String(String::from_utf8_lossy(part.body).into_owned()),
        }),
        is_incomplete: part.is_incomplete,
    })
}
